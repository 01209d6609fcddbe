#include "runtime/run.h"

#include "runtime/call.h"
#include "runtime/display.h"
#include "runtime/scheduler.h"

// S1: all items are elaborated before the first statement runs.
static bool evaluate_constants(Vm *vm) {
    for (const Stmt *stmt = vm->unit.top->body->block.statements; stmt; stmt = stmt->next) {
        if (!stmt->item || stmt->item->kind != ITEM_CONST)
            continue;
        release(vm, constant_value(vm, routine_of(vm, stmt->item->function)));
        if (has_failed(vm))
            return false;
    }
    return true;
}

static Value run_main(Vm *vm) {
    const Function *entry = vm->unit.main ? vm->unit.main : vm->unit.top;
    Value result =
        evaluate_constants(vm) ? call_routine(vm, routine_of(vm, entry), NULL, 0, true) : FAILED;
    // Showing the result is work for the script too: a small value may unfold into a huge text.
    vm->result_text = display_buffer(vm);
    if (!is_unwinding(result) && (!vm->is_late || refuel(vm)) &&
        write_value(vm, &display_notation, result, &vm->result_text))
        return result;

    if (vm->error.start == NO_SPAN.start) {
        vm->error.start = entry->span.start;
        vm->error.end = entry->span.end;
    }
    locate(&vm->error, vm->unit.source, &FIRST_POSITION);
    buffer_free(&vm->result_text);
    release(vm, result);
    return UNIT;
}

void run_program(Vm *vm) {
    Scheduler scheduler;
    start_scheduler(&scheduler);
    vm->scheduler = &scheduler;
    start_budgets(vm);
    vm->result = run_main(vm);
    for (uint32_t i = 0; i < vm->unit.function_count; i++)
        store(vm, &vm->program.routines[i].value, UNSET);
    clear_handles(vm);
    vm->scheduler = NULL;
    vm->deadline = NCS_UNLIMITED;
}
