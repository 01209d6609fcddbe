// The four budgets (manual 27) and the errors that end a run.
#include "runtime/vm.h"

// Steps between looks at the clock: a few milliseconds of the slowest steps.
#define FUEL_SLICE 4096

Value fail(Vm *vm, NcsCode code, const char *format, ...) {
    if (has_failed(vm))
        return FAILED;
    va_list arguments;
    va_start(arguments, format);
    describe(&vm->error, code, NO_SPAN, format, arguments);
    va_end(arguments);
    drain_fuel(vm);
    return FAILED;
}

static Value fail_time(Vm *vm) {
    return fail(vm, NCS_LIMIT_TIME, "resource limit exceeded: time");
}

Value fail_memory(Vm *vm) {
    // Past the deadline freeing waits, so it is time that ran out.
    return vm->is_late ? fail_time(vm)
                       : fail(vm, NCS_LIMIT_MEMORY, "resource limit exceeded: memory");
}

Value fail_depth(Vm *vm) {
    return fail(vm, NCS_LIMIT_CALL_DEPTH, "resource limit exceeded: call depth");
}

// Below its ceiling, the limit on stacks comes from the memory budget.
Value fail_stack(Vm *vm) {
    bool at_ceiling = vm->stack.hit_limit && vm->limits[NCS_MEMORY] >= MAX_STACK_BYTES;
    return at_ceiling ? fail_depth(vm) : fail_memory(vm);
}

Value fail_overflow(Vm *vm, const char *operation) {
    return fail(vm, NCS_ARITHMETIC, "arithmetic error: integer overflow in `%s`", operation);
}

uint64_t read_clock(const Vm *vm) {
    return vm->clock ? vm->clock(vm->clock_user) : 0;
}

uint64_t ncs_time_left(const NcsVm *vm) {
    if (vm->deadline == NCS_UNLIMITED)
        return NCS_UNLIMITED;
    uint64_t now = read_clock(vm);
    return now < vm->deadline ? vm->deadline - now : 0;
}

static uint64_t steps_spent(const Vm *vm) {
    return vm->fuel_given - (uint64_t)vm->fuel;
}

// The steps that a run was refused were never taken.
uint64_t ncs_steps(const NcsVm *vm) {
    return clamp_budget(steps_spent(vm), 0, vm->limits[NCS_STEPS]);
}

uint64_t ncs_live_bytes(const NcsVm *vm) {
    return vm->memory_limit - vm->memory_room;
}

void start_budgets(Vm *vm) {
    vm->fuel = 0;
    vm->fuel_given = vm->clocked_from = 0;
    vm->swept = 0;
    vm->memory_room = vm->memory_limit = clamp_budget(vm->limits[NCS_MEMORY], 0, MAX_LIVE_BYTES);
    vm->depth_room = (int64_t)clamp_budget(vm->limits[NCS_DEPTH], 0, MAX_CALL_DEPTH);
    // Loading is the script's doing too, and the host has waited for it.
    uint64_t start = read_clock(vm);
    for (size_t stage = 0; stage < NCS_STAGE_RUN; stage++)
        start -= vm->stage_micros[stage];
    if (!vm->clock || __builtin_add_overflow(start, vm->limits[NCS_DEADLINE_MICROS], &vm->deadline))
        vm->deadline = NCS_UNLIMITED;
}

void drain_fuel(Vm *vm) {
    vm->fuel_given = steps_spent(vm);
    vm->fuel = 0;
}

bool refuel(Vm *vm) {
    if (has_failed(vm)) {
        vm->fuel = 0; // what is asked for on the way out is no step of the script
        return false;
    }
    drain_fuel(vm);
    if (vm->fuel_given > vm->limits[NCS_STEPS])
        fail(vm, NCS_LIMIT_STEPS, "resource limit exceeded: steps");
    else if (ncs_time_left(vm) == 0)
        fail_time(vm);
    if (has_failed(vm))
        return false;
    size_t slice = clamp_budget(vm->limits[NCS_STEPS] - vm->fuel_given, 0, FUEL_SLICE);
    vm->fuel = (int64_t)slice;
    vm->fuel_given += slice;
    vm->clocked_from = vm->fuel_given;
    return true;
}

// A statement is charged before it runs, so a recursion can pay on its way down for much work on
// its way up. The way up therefore reads the clock as often as the way down did.
Value unless_overdue(Vm *vm, Value result, uint64_t fuel_at_call) {
    vm->clocked_from = fuel_at_call;
    if (!is_unwinding(result) && ncs_time_left(vm) == 0)
        store(vm, &result, fail_time(vm));
    return result;
}
