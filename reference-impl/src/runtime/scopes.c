// `scope`, `spawn` and `.await` (manual 17, NCIP-030 S5).
#include <alloca.h>

#include "runtime/call.h"
#include "runtime/scheduler.h"

// What awaiting gives for a task's value: a Result as it is, and anything else in `Ok`.
static Value as_result(Vm *vm, Value value) {
    return is_result(vm, value) ? retain(value) : ok_of(vm, retain(value));
}

static Value collect_results(Vm *vm, const Scope *scope) {
    Value results = new_object(vm, NCS_LIST, NULL, 0);
    for (Link *link = scope->tasks.next; link != &scope->tasks && !is_unwinding(results);
         link = link->next) {
        Value value = handle_of(OWNER_OF(link, Task, sibling))->items[0];
        if (!spend(vm, 1) || !list_push(vm, &results, as_result(vm, value)))
            store(vm, &results, FAILED);
    }
    return results;
}

// Reaching the end joins the tasks; leaving early cancels them.
static Value eval_scope(const Node *node, Frame *frame) {
    Vm *vm = frame->vm;
    Task *self = vm->scheduler->current;
    Scope scope = {.collects = node->expr->task.collects, .owner = self, .outer = self->scope};
    link_init(&scope.tasks);
    link_init(&scope.joiner);
    self->scope = &scope;

    Value value = eval(node->left, frame);
    if (!is_unwinding(value)) {
        Value joined = join_scope(vm, &scope);
        if (is_unwinding(joined))
            store(vm, &value, joined);
        else if (scope.collects)
            store(vm, &value, collect_results(vm, &scope));
    }
    close_scope(vm, &scope);
    self->scope = scope.outer;
    return located(node, frame, value);
}

Node *prepare_scope(Preparer *p, const Expr *expr) {
    if (!p->unit->profile->concurrency)
        return prepare(p, expr->task.body);
    Node *node = new_node(p, expr, eval_scope);
    node->left = prepare(p, expr->task.body);
    return node;
}

// The task runs in a frame like its spawner's, with copies of the locals that it uses.
static Value run_spawned(Task *task) {
    const Node *spawn = task->spawn;
    Frame *frame = alloca(spawn->routine->frame_bytes);
    memset(frame, 0, spawn->routine->frame_bytes);
    frame->vm = task->vm;
    Value *captured = handle_of(task)->items;
    const Value *next = captured->object->items;
    for (const Capture *capture = spawn->expr->task.captures; capture; capture = capture->next)
        frame->slots[capture->local->slot] = retain(*next++);
    store(task->vm, captured, UNIT);

    Value result = catch_return(frame, run_node(spawn->left, frame));
    release_all(task->vm, frame->slots, spawn->routine->slot_count);
    return result;
}

static Value capture_locals(const Node *node, Frame *frame) {
    Value list = new_object(frame->vm, NCS_LIST, NULL, 0);
    for (const Capture *capture = node->expr->task.captures; capture && !is_unwinding(list);
         capture = capture->next)
        if (!list_push(frame->vm, &list, retain(frame->slots[capture->local->slot])))
            store(frame->vm, &list, FAILED);
    return list;
}

// A task that has no scope of its own spawns into the one that it belongs to.
static Value eval_spawn(const Node *node, Frame *frame) {
    Vm *vm = frame->vm;
    const Task *self = vm->scheduler->current;
    Scope *scope = self->scope ? self->scope : self->home;
    if (!scope)
        return blame(node, frame, fail(vm, NCS_TYPE, "type error: `spawn` outside a `scope`"));
    Value captured = capture_locals(node, frame);
    Value handle = is_unwinding(captured) ? FAILED : new_task(vm, scope);
    if (is_unwinding(handle)) {
        release(vm, captured);
        return blame(node, frame, FAILED);
    }
    handle.object->items[0] = captured;
    Task *task = handle_state(handle);
    task->body = run_spawned;
    task->spawn = node;
    task->stack_bytes = node->routine->stack_bytes;
    return handle;
}

Node *prepare_spawn(Preparer *p, const Expr *expr) {
    if (!p->unit->profile->concurrency)
        return prepare(p, expr->task.body);
    Node *node = new_node(p, expr, eval_spawn);
    node->routine = routine_of(p->vm, p->function);
    p->cost += node->routine->slot_count / SLOTS_PER_STEP;
    bool was_in_task = p->in_task;
    p->in_task = true;
    node->left = prepare_charged(p, expr->task.body);
    p->in_task = was_in_task;
    return node;
}

static Value await_task(Vm *vm, Value handle) {
    if (handle.kind != NCS_TASK)
        return fail(vm, NCS_TYPE, "type error: cannot await %s", kind_name(handle));
    Task *task = handle_state(handle);
    while (task->state == TASK_RUNNING) {
        Value outcome = wait_among(vm, &task->waiters);
        if (is_unwinding(outcome))
            return outcome;
    }
    if (task->state == TASK_CANCELLED)
        return fail(vm, NCS_TYPE, "type error: cannot await a cancelled task");
    return as_result(vm, handle.object->items[0]);
}

// Without concurrency, `spawn` has already given the value itself.
static Value eval_await(const Node *node, Frame *frame) {
    Vm *vm = frame->vm;
    Value awaited = eval(node->left, frame);
    if (is_unwinding(awaited))
        return awaited;
    Value result = vm->profile->concurrency ? await_task(vm, awaited) : as_result(vm, awaited);
    release(vm, awaited);
    return located(node, frame, result);
}

Node *prepare_await(Preparer *p, const Expr *expr) {
    Node *node = new_node(p, expr, eval_await);
    node->left = prepare(p, expr->unary.operand);
    return node;
}
