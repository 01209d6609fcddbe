#include "base/stack.h"

#include <ucontext.h>

#if UNDER_ASAN
#include <sanitizer/asan_interface.h>
#include <sanitizer/common_interface_defs.h>
#endif

// ncs.h promises 192 KiB; the rest is for the frames above stack_enter.
#define HOST_ALLOWANCE ((UNDER_ASAN ? 352 : 176) * KIB)
#define MIN_SEGMENT (512 * KIB * STACK_SCALE)

// One side of a switch between stacks.
typedef struct {
    ucontext_t context;
    uintptr_t floor;
    const void *bottom; // the rest is for ASan, which must know what stack is in use
    size_t size;
    void *fake_stack;
} Side;

// It lies above its stack, which grows away from it.
struct Fiber {
    Stack *stack;
    char *base;
    size_t size;
    Side inside, outside;
    void (*body)(void *);
    void *argument;
};

static void begin_switch(void **fake_stack, const Side *to) {
#if UNDER_ASAN
    __sanitizer_start_switch_fiber(fake_stack, to->bottom, to->size);
#endif
    (void)fake_stack;
    (void)to;
}

static void end_switch(void *fake_stack, Side *from) {
#if UNDER_ASAN
    __sanitizer_finish_switch_fiber(fake_stack, &from->bottom, &from->size);
#endif
    (void)fake_stack;
    (void)from;
}

// Not swapcontext, about which ASan warns on standard error even when told of the switch.
static void switch_sides(Stack *stack, Side *from, Side *to) {
    volatile bool returned = false;
    from->floor = stack->floor;
    getcontext(&from->context);
    if (!returned) {
        returned = true;
        stack->floor = to->floor;
        begin_switch(&from->fake_stack, to);
        setcontext(&to->context);
    }
    end_switch(from->fake_stack, to);
}

// makecontext passes only ints, so the pointer comes in halves.
static void fiber_main(unsigned high, unsigned low) {
    Fiber *fiber = (Fiber *)(uintptr_t)((uint64_t)high << 32 | low);
    end_switch(NULL, &fiber->outside);
    fiber->body(fiber->argument);
    fiber->stack->floor = fiber->outside.floor;
    begin_switch(NULL, &fiber->outside);
    setcontext(&fiber->outside.context);
}

static void drop_spare(Stack *stack) {
    Fiber *fiber = stack->spare;
    if (!fiber)
        return;
    stack->spare = NULL;
    stack->total -= fiber->size;
    memory_free(stack->memory, fiber->base, fiber->size + sizeof(Fiber));
}

static Fiber *allocate_fiber(Stack *stack, size_t size) {
    Fiber *fiber = stack->spare;
    if (fiber && fiber->size == size) {
        stack->spare = NULL;
        return fiber;
    }
    drop_spare(stack);
    stack->hit_limit = size > stack->limit - stack->total;
    char *base = stack->hit_limit ? NULL : memory_alloc(stack->memory, size + sizeof(Fiber));
    if (!base)
        return NULL;
    stack->total += size;
    fiber = (Fiber *)(base + size);
    *fiber = (Fiber){.stack = stack, .base = base, .size = size};
    return fiber;
}

static void prepare_fiber(Fiber *fiber) {
    Side *inside = &fiber->inside;
    inside->floor = (uintptr_t)fiber->base;
    inside->bottom = fiber->base;
    inside->size = fiber->size;
    getcontext(&inside->context);
    inside->context.uc_stack = (stack_t){.ss_sp = fiber->base, .ss_size = fiber->size};
    inside->context.uc_link = NULL;
    uint64_t address = (uintptr_t)fiber;
    makecontext(&inside->context, (void (*)(void))fiber_main, 2, (unsigned)(address >> 32),
                (unsigned)address);
}

Fiber *fiber_new(Stack *stack, size_t bytes, void (*body)(void *), void *argument) {
    // The extra pages hold the frames between fiber_main and the code that asked.
    size_t page = 4 * KIB;
    Fiber *fiber = allocate_fiber(stack, (bytes / page + 3) * page);
    if (!fiber)
        return NULL;
    fiber->body = body;
    fiber->argument = argument;
    prepare_fiber(fiber);
    return fiber;
}

void fiber_resume(Fiber *fiber) {
    switch_sides(fiber->stack, &fiber->outside, &fiber->inside);
}

void fiber_suspend(Fiber *fiber) {
    switch_sides(fiber->stack, &fiber->inside, &fiber->outside);
}

void fiber_free(Fiber *fiber) {
#if UNDER_ASAN
    // fiber_main's frame never returned, so its red zones are still marked.
    ASAN_UNPOISON_MEMORY_REGION(fiber->base + fiber->size - 4 * KIB, 4 * KIB);
#endif
    drop_spare(fiber->stack);
    fiber->stack->spare = fiber;
}

bool stack_call(Stack *stack, size_t bytes, void (*body)(void *), void *argument) {
    if (stack_has_room(stack, bytes)) {
        body(argument);
        return true;
    }
    Fiber *fiber = fiber_new(stack, bytes + MIN_SEGMENT, body, argument);
    if (!fiber)
        return false;
    fiber_resume(fiber);
    fiber_free(fiber);
    return true;
}

void stack_enter(Stack *stack, size_t limit) {
    stack->floor = (uintptr_t)__builtin_frame_address(0) - HOST_ALLOWANCE;
    stack->limit = limit * STACK_SCALE;
}

void stack_leave(Stack *stack) {
    drop_spare(stack);
}
