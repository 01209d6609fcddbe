#include "runtime/scheduler.h"

// A switch between tasks costs about as much as this many steps.
#define SWITCH_STEPS 16
// Beyond what the task's own expression needs, so that its first calls stay on the same stack.
#define TASK_STACK_BYTES (16 * KIB * STACK_SCALE)

static void init_links(Task *task) {
    link_init(&task->queue);
    link_init(&task->sibling);
    link_init(&task->waiters);
}

void start_scheduler(Scheduler *scheduler) {
    *scheduler = (Scheduler){.current = &scheduler->main};
    init_links(&scheduler->main);
    link_init(&scheduler->ready);
}

static void wake(Vm *vm, Task *task) {
    link_append(&vm->scheduler->ready, &task->queue);
}

// Cancelling goes ahead of all else, so no code of the script runs while a scope is being left.
static void wake_ahead(Vm *vm, Task *task) {
    link_prepend(&vm->scheduler->ready, &task->queue);
}

void wake_first(Vm *vm, Link *waiters) {
    if (!is_alone(waiters))
        wake(vm, OWNER_OF(waiters->next, Task, queue));
}

void wake_all(Vm *vm, Link *waiters) {
    while (!is_alone(waiters))
        wake_first(vm, waiters);
}

Value new_task(Vm *vm, Scope *scope) {
    if (vm->scheduler->running == MAX_TASKS)
        return fail(vm, NCS_LIMIT_MEMORY, "resource limit exceeded: memory (more than %d tasks)",
                    MAX_TASKS);
    Value handle = new_handle(vm, NCS_TASK, sizeof(Task));
    if (is_unwinding(handle))
        return FAILED;
    Task *task = handle_state(handle);
    init_links(task);
    task->vm = vm;
    task->home = scope;
    task->depth_room = vm->depth_room;
    link_append(&scope->tasks, &task->sibling);
    scope->running++;
    vm->scheduler->running++;
    wake(vm, task);
    return retain(handle);
}

// Takes `result`.
static void record_result(Task *task, Value result) {
    task->state = is_unwinding(result) ? TASK_CANCELLED : TASK_DONE;
    store(task->vm, handle_of(task)->items, is_unwinding(result) ? UNIT : result);
}

static void task_main(void *argument) {
    Task *task = argument;
    record_result(task, task->body(task));
}

static void retire(Vm *vm, Task *task) {
    if (task->fiber)
        fiber_free(task->fiber);
    wake_all(vm, &task->waiters);
    vm->scheduler->running--;
    if (--task->home->running == 0 && task->is_doomed)
        wake_ahead(vm, task->home->owner);
    else if (task->home->running == 0)
        wake_first(vm, &task->home->joiner);
    if (!task->home->collects) {
        link_remove(&task->sibling);
        release(vm, task_handle(task));
    }
}

// A task gets its stack when it first runs, so only those that wait hold one.
static void run_task(Vm *vm, Task *task) {
    // It may have paid long ago for the work that it now goes on with.
    if (!task->is_doomed)
        refuel(vm);
    if (!task->fiber && !task->is_doomed && !has_failed(vm)) {
        task->fiber = fiber_new(&vm->stack, task->stack_bytes + TASK_STACK_BYTES, task_main, task);
        if (!task->fiber)
            fail_memory(vm);
    }
    if (task->fiber) {
        vm->scheduler->current = task;
        vm->depth_room = task->depth_room;
        fiber_resume(task->fiber);
    } else {
        record_result(task, FAILED);
    }
    if (task->state != TASK_RUNNING)
        retire(vm, task);
}

// `main` waits by running the others. It goes on when woken, or when the run has just failed.
static void run_others(Vm *vm) {
    Scheduler *scheduler = vm->scheduler;
    bool had_failed = has_failed(vm);
    while (had_failed == has_failed(vm)) {
        if (is_alone(&scheduler->ready)) {
            fail(vm, NCS_OTHER, "deadlock: every task is waiting");
            break;
        }
        Task *task = OWNER_OF(scheduler->ready.next, Task, queue);
        link_remove(&task->queue);
        if (task == &scheduler->main)
            break;
        run_task(vm, task);
    }
    link_remove(&scheduler->main.queue);
    scheduler->current = &scheduler->main;
}

static void suspend(Vm *vm, Link *waiters) {
    Task *self = vm->scheduler->current;
    link_append(waiters, &self->queue);
    self->depth_room = vm->depth_room;
    if (self->fiber)
        fiber_suspend(self->fiber);
    else
        run_others(vm);
    vm->depth_room = self->depth_room;
}

Value wait_among(Vm *vm, Link *waiters) {
    if (spend(vm, SWITCH_STEPS))
        suspend(vm, waiters);
    if (has_failed(vm))
        return FAILED;
    return vm->scheduler->current->is_doomed ? unwinding(SIGNAL_CANCEL) : UNIT;
}

Value join_scope(Vm *vm, Scope *scope) {
    Value outcome = UNIT;
    while (scope->running > 0 && !is_unwinding(outcome))
        outcome = wait_among(vm, &scope->joiner);
    return outcome;
}

void close_scope(Vm *vm, Scope *scope) {
    for (Link *link = scope->tasks.next; link != &scope->tasks; link = link->next) {
        Task *task = OWNER_OF(link, Task, sibling);
        task->is_doomed = true;
        if (task->state == TASK_RUNNING)
            wake_ahead(vm, task);
    }
    while (scope->running > 0)
        suspend(vm, &scope->joiner);
    while (!is_alone(&scope->tasks)) {
        Task *task = OWNER_OF(scope->tasks.next, Task, sibling);
        link_remove(&task->sibling);
        release(vm, task_handle(task));
    }
}
