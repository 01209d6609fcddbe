// Cooperative tasks (manual 17). One runs at a time, until it waits; the ready ones take turns
// first in, first out. `main` is a task too: it has no fiber, and runs the others while it waits.
#pragma once

#include "runtime/heap.h"
#include "runtime/node.h"

typedef struct Task Task;

// A `scope` that is running. It holds a reference to each of its tasks.
typedef struct Scope {
    Link tasks;  // in order of spawning; finished ones stay only if `collects`
    Link joiner; // its owner, while that waits for `running` to reach 0
    size_t running;
    bool collects;
    Task *owner;
    struct Scope *outer;
} Scope;

typedef enum {
    TASK_RUNNING, // or not yet started
    TASK_DONE,
    TASK_CANCELLED,
} TaskState;

// The state of a Task handle, whose item holds the captured locals and later the result.
struct Task {
    Link handle;
    Link queue;   // among the ready tasks, or those waiting for one thing
    Link sibling; // in `home`
    Link waiters;
    TaskState state;
    bool is_doomed;
    Scope *home;
    Scope *scope; // its innermost own
    Fiber *fiber;
    int64_t depth_room;
    Vm *vm;
    size_t stack_bytes;
    Value (*body)(Task *task);
    const Node *spawn;
};

typedef struct Scheduler {
    Task main;
    Task *current;
    Link ready;
    size_t running;
} Scheduler;

void start_scheduler(Scheduler *scheduler);

// A handle for a new task of `scope`, whose `body`, `spawn` and `stack_bytes` the caller sets.
Value new_task(Vm *vm, Scope *scope);

// Waits among `waiters` until woken, which may be early. Gives Unit, or what to unwind with.
Value wait_among(Vm *vm, Link *waiters);
void wake_first(Vm *vm, Link *waiters);
void wake_all(Vm *vm, Link *waiters);

// Waits for the scope's tasks to end. Gives Unit, or what to unwind with.
Value join_scope(Vm *vm, Scope *scope);
// Cancels the tasks that still run, waits for them to unwind, and lets go of all.
void close_scope(Vm *vm, Scope *scope);

static inline Value task_handle(Task *task) {
    return (Value){NCS_TASK, .object = handle_of(task)};
}
