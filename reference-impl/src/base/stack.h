// Native stacks from the allocator. Recursive code says how much stack it needs and gets it, so
// the depth of a script never depends on the size of the host's thread. Tasks run on them too.
#pragma once

#include "base/ceilings.h"
#include "base/memory.h"

// ASan's frames are several times larger.
#define STACK_SCALE (UNDER_ASAN ? 4 : 1)

// Kept free for code whose recursion has a small fixed bound, and for the host's callbacks.
#define STACK_MARGIN (64 * KIB * STACK_SCALE)

typedef struct Fiber Fiber;

typedef struct {
    const Memory *memory;
    uintptr_t floor;     // the lowest address that the running code may use
    size_t total, limit; // bytes of all fibers
    Fiber *spare;        // the last one freed, for a loop that calls across a stack's end
    bool hit_limit;      // the last failure was `limit`, not the allocator
} Stack;

// Marks the caller's frame as the place where the library was entered.
void stack_enter(Stack *stack, size_t limit);
void stack_leave(Stack *stack);

static inline bool stack_has_room(const Stack *stack, size_t bytes) {
    return (uintptr_t)__builtin_frame_address(0) >= stack->floor + bytes;
}

// Calls `body` with at least `bytes` of stack. False if that cannot be had.
bool stack_call(Stack *stack, size_t bytes, void (*body)(void *), void *argument);

// A stack of at least `bytes` on which `body` will run, or NULL.
Fiber *fiber_new(Stack *stack, size_t bytes, void (*body)(void *), void *argument);
// Runs `fiber` until its body returns or calls fiber_suspend.
void fiber_resume(Fiber *fiber);
void fiber_suspend(Fiber *fiber);
// Only for a fiber whose body has returned or never started.
void fiber_free(Fiber *fiber);
