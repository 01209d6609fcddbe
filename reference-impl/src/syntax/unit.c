#include "syntax/unit.h"

#include "base/sort.h"

typedef struct {
    Unit *unit;
    void (*pass)(Unit *, void *);
    void *argument;
} PassCall;

PRINTF_LIKE(2) static void set_out_of_memory(Unit *unit, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    describe(&unit->fatal, NCS_LIMIT_MEMORY, NO_SPAN, format, arguments);
    va_end(arguments);
}

void *unit_alloc(Unit *unit, size_t size) {
    void *block = arena_alloc(&unit->arena, size);
    if (!block) {
        set_out_of_memory(unit, "resource limit exceeded: no memory to load the script");
        longjmp(*unit->escape, 1);
    }
    return block;
}

void reject(Unit *unit, NcsCode code, Span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    describe(&unit->fatal, code, span, format, arguments);
    va_end(arguments);
    longjmp(*unit->escape, 1);
}

void report(Unit *unit, NcsCode code, Span span, const char *format, ...) {
    if (unit->diagnostic_count == MAX_DIAGNOSTICS) {
        if (code == NCS_W_CAP_UNUSED)
            return;
        reject(unit, code, span, "more than %d diagnostics; the rest are not shown",
               MAX_DIAGNOSTICS);
    }
    // The second half is scratch for sorting.
    if (!unit->diagnostics)
        unit->diagnostics = NEW_ARRAY(unit, NcsDiagnostic *, 2 * MAX_DIAGNOSTICS);
    NcsDiagnostic *diagnostic = NEW(unit, NcsDiagnostic);
    va_list arguments;
    va_start(arguments, format);
    describe(diagnostic, code, span, format, arguments);
    va_end(arguments);
    unit->diagnostics[unit->diagnostic_count++] = diagnostic;
}

static int comes_first(void *context, const void *a, const void *b) {
    (void)context;
    return (*(NcsDiagnostic *const *)a)->start < (*(NcsDiagnostic *const *)b)->start;
}

void finish_diagnostics(Unit *unit) {
    if (unit->diagnostics)
        merge_sort(unit->diagnostics, unit->diagnostics + MAX_DIAGNOSTICS, unit->diagnostic_count,
                   sizeof *unit->diagnostics, comes_first, NULL);
    Position position = FIRST_POSITION;
    for (size_t i = 0; i < unit->diagnostic_count; i++)
        locate(unit->diagnostics[i], unit->source, &position);
    if (unit->fatal.kind)
        locate(&unit->fatal, unit->source, &FIRST_POSITION);
}

const NcsDiagnostic *first_error(const Unit *unit) {
    // A pass that ran out of memory may have missed an earlier error.
    if (unit->fatal.kind && unit->fatal.code == NCS_LIMIT_MEMORY)
        return &unit->fatal;
    for (size_t i = 0; i < unit->diagnostic_count; i++)
        if (!unit->diagnostics[i]->is_warning)
            return unit->diagnostics[i];
    return unit->fatal.kind ? &unit->fatal : NULL;
}

static void call_pass(void *argument) {
    const PassCall *call = argument;
    jmp_buf escape;
    call->unit->escape = &escape;
    if (setjmp(escape) == 0)
        call->pass(call->unit, call->argument);
    call->unit->escape = NULL;
}

bool run_pass_with_stack(Unit *unit, size_t bytes, void (*pass)(Unit *, void *), void *argument) {
    PassCall call = {unit, pass, argument};
    if (!stack_call(unit->stack, STACK_MARGIN + bytes, call_pass, &call))
        set_out_of_memory(unit, "resource limit exceeded: no stack to load the script");
    return !first_error(unit);
}

bool run_pass(Unit *unit, void (*pass)(Unit *, void *), void *argument) {
    return run_pass_with_stack(unit, (size_t)unit->height * PASS_FRAME_BYTES, pass, argument);
}
