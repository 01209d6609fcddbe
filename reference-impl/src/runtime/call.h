// Functions (manual 9), and everything else that can be called.
#pragma once

#include "runtime/node.h"

// The stack that evaluating may use for each level of Function.height.
#define EVAL_FRAME_BYTES (512 * STACK_SCALE)

// A call costs one more step for this many locals.
#define SLOTS_PER_STEP 8

// A prepared function, constant or top level.
struct Routine {
    const Node *body;
    uint32_t slot_count;
    size_t frame_bytes;
    size_t stack_bytes; // all that one call of it needs, the margin included
    const Function *function;
    // A constant's value: KIND_UNSET before it is evaluated and KIND_UNWINDING meanwhile.
    Value value;
    const struct Task *evaluator; // meanwhile
    Link waiters;                 // the other tasks that need it
};

typedef enum {
    CALLABLE_ROUTINE,
    CALLABLE_NATIVE,
    CALLABLE_VARIANT,
    CALLABLE_EFFECT,
    CALLABLE_CONVERSION,
} CallableKind;

// What a value of kind Function points to.
struct Callable {
    CallableKind kind;
    const Name *name;
    const void *identity; // the same for every mention of one function
    union {
        const Routine *routine;
        const struct Native *native;
        Shape *shape;
        const Path *effect;
        const Item *item;
    };
};

void prepare_routines(Preparer *p);

static inline Routine *routine_of(const Vm *vm, const Function *function) {
    return &vm->program.routines[function->id];
}

// Checks the count and, unless `is_proven`, the annotations, then runs the routine.
Value call_routine(Vm *vm, const Routine *routine, const Value *arguments, size_t count,
                   bool is_proven);
Value call_value(Vm *vm, Value callee, const Value *arguments, size_t count);
Value fail_arity(Vm *vm, const char *name, size_t expected, size_t count);
