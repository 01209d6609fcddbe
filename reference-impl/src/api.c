// ncs.h: the life of an interpreter, and the order of the phases.
#include "base/number.h"
#include "check/check.h"
#include "runtime/node.h"
#include "runtime/run.h"
#include "syntax/syntax.h"

const char *ncs_version(void) {
    return PROJECT_VERSION;
}

NcsVm *ncs_new(NcsProfile profile, NcsAllocator allocator, void *user) {
    Memory memory = memory_from(allocator, user);
    Vm *vm = memory_alloc(&memory, sizeof(Vm));
    if (!vm)
        return NULL;
    *vm = (Vm){
        .memory = memory,
        .profile = profile_for(profile),
        .limits = {NCS_UNLIMITED, NCS_UNLIMITED, NCS_UNLIMITED, NCS_UNLIMITED},
        .stack.memory = &vm->memory,
        .deadline = NCS_UNLIMITED,
        .output = {.memory = &vm->memory, .limit = MAX_CAPTURED_BYTES},
        .line_ends = {.memory = &vm->memory, .limit = MAX_CAPTURED_BYTES},
    };
    link_init(&vm->handles);
    return vm;
}

void ncs_drop_values(NcsVm *vm) {
    store(vm, &vm->result, UNIT);
    sweep(vm);
}

static void forget_run(Vm *vm) {
    ncs_drop_values(vm);
    buffer_free(&vm->result_text);
    buffer_free(&vm->output);
    buffer_free(&vm->line_ends);
    vm->error.kind = NULL;
    vm->fuel = 0;
    vm->fuel_given = 0;
}

void ncs_free(NcsVm *vm) {
    if (!vm)
        return;
    forget_run(vm);
    arena_free(&vm->unit.arena);
    Memory memory = vm->memory;
    while (vm->grants) {
        Grant *grant = vm->grants;
        vm->grants = grant->next;
        memory_free(&memory, grant, grant->size);
    }
    memory_free(&memory, vm, sizeof(Vm));
}

void ncs_set_limit(NcsVm *vm, NcsBudget budget, uint64_t limit) {
    if ((size_t)budget < COUNT_OF(vm->limits))
        vm->limits[budget] = limit;
}

void ncs_set_clock(NcsVm *vm, NcsClock clock, void *user) {
    vm->clock = clock;
    vm->clock_user = user;
}

void ncs_set_printer(NcsVm *vm, NcsPrinter printer, void *user) {
    vm->printer = printer;
    vm->printer_user = user;
}

void ncs_set_effects(NcsVm *vm, NcsRequirer require, NcsPerformer perform, void *user) {
    vm->require = require;
    vm->perform = perform;
    vm->effects_user = user;
}

bool ncs_grant(NcsVm *vm, const char *name, const char *scope, size_t scope_length) {
    size_t name_size = strlen(name) + 1;
    size_t size = sizeof(Grant) + name_size + (scope ? scope_length : 0);
    Grant *grant = memory_alloc(&vm->memory, size);
    if (!grant)
        return false;
    *grant = (Grant){.next = vm->grants, .size = size};
    grant->capability.name = memcpy(grant->bytes, name, name_size);
    if (scope)
        grant->capability.scope =
            (NcsText){memcpy(grant->bytes + name_size, scope, scope_length), scope_length};
    vm->grants = grant;
    return true;
}

bool ncs_grant_integer(NcsVm *vm, const char *name, int64_t scope) {
    char room[NUMBER_ROOM];
    NcsText digits = format_int(scope, room);
    if (!ncs_grant(vm, name, digits.bytes, digits.length))
        return false;
    vm->grants->capability.scope_is_integer = true;
    return true;
}

static void enter_library(Vm *vm) {
    stack_enter(&vm->stack, clamp_budget(vm->limits[NCS_MEMORY], MIN_STACK_BYTES, MAX_STACK_BYTES));
}

// `source` may belong to the old unit or its result, so those are freed last.
static bool begin_load(Vm *vm, const char *source, size_t length) {
    Arena old = vm->unit.arena;
    size_t limit = clamp_budget(vm->limits[NCS_MEMORY], MIN_PROGRAM_BYTES, MAX_PROGRAM_BYTES);
    vm->unit = (Unit){
        .profile = vm->profile,
        .stack = &vm->stack,
        .arena = {.memory = &vm->memory, .limit = limit},
    };
    vm->program = (Program){0};
    vm->is_loaded = false;
    memset(vm->stage_micros, 0, sizeof vm->stage_micros);
    enter_library(vm);
    bool is_text = read_source(&vm->unit, (NcsText){length ? source : "", length});
    forget_run(vm);
    arena_free(&old);
    return is_text;
}

static bool end_load(Vm *vm, bool succeeded) {
    stack_leave(&vm->stack);
    finish_diagnostics(&vm->unit);
    return succeeded;
}

static bool parse_stage(Vm *vm) {
    return parse_unit(&vm->unit) && resolve_unit(&vm->unit, vm->require, vm->effects_user);
}

static bool check_stage(Vm *vm) {
    return !vm->profile->checked || check_unit(&vm->unit);
}

static bool run_stage(Vm *vm) {
    run_program(vm);
    return !has_failed(vm);
}

static bool timed(Vm *vm, NcsStage stage, bool (*work)(Vm *)) {
    uint64_t start = read_clock(vm);
    bool succeeded = work(vm);
    vm->stage_micros[stage] = read_clock(vm) - start;
    return succeeded;
}

bool ncs_load(NcsVm *vm, const char *source, size_t length) {
    vm->is_loaded = begin_load(vm, source, length) && timed(vm, NCS_STAGE_PARSE, parse_stage) &&
                    timed(vm, NCS_STAGE_CHECK, check_stage) &&
                    timed(vm, NCS_STAGE_PREPARE, prepare_unit);
    return end_load(vm, vm->is_loaded);
}

bool ncs_load_header(NcsVm *vm, const char *source, size_t length) {
    return end_load(vm, begin_load(vm, source, length) && parse_header(&vm->unit));
}

bool ncs_run(NcsVm *vm) {
    forget_run(vm);
    if (!vm->is_loaded) {
        if (!first_error(&vm->unit)) {
            fail(vm, NCS_OTHER, "no script is loaded");
            locate(&vm->error, vm->unit.source, &FIRST_POSITION);
        }
        return false;
    }
    enter_library(vm);
    bool succeeded = timed(vm, NCS_STAGE_RUN, run_stage);
    stack_leave(&vm->stack);
    return succeeded;
}

bool ncs_eval(NcsVm *vm, const char *source, size_t length) {
    return ncs_load(vm, source, length) && ncs_run(vm);
}

static bool render(Vm *vm, NcsRendering rendering, Buffer *out) {
    Unit *unit = &vm->unit;
    bool rendered =
        rendering == NCS_RENDER_TOKENS
            ? render_tokens(unit, out)
            : parse_unit(unit) &&
                  (rendering == NCS_RENDER_AST ? render_ast : render_formatted)(unit, out);
    if (!out->failed)
        return rendered;
    fail_memory(vm);
    locate(&vm->error, unit->source, &FIRST_POSITION);
    return false;
}

bool ncs_render(NcsVm *vm, NcsRendering rendering, const char *source, size_t length,
                NcsText *text) {
    bool rendered = begin_load(vm, source, length);
    vm->result_text = (Buffer){.memory = &vm->memory, .limit = MAX_DISPLAY_BYTES};
    rendered = rendered && render(vm, rendering, &vm->result_text);
    *text = rendered ? buffer_text(&vm->result_text) : text_of("");
    return end_load(vm, rendered);
}
