// The gradual boundary (manual 16): a value that reaches an annotation is checked there.
#pragma once

#include "runtime/vm.h"

// In Program.type_kinds, a name that is no built-in type: it accepts anything.
#define ANY_KIND (-1)

// Whether the value fits, to any depth that the annotation describes. A NULL `type` accepts all.
// Also false if a budget ran out; ask has_failed.
bool fits(Vm *vm, Value value, const Type *type);
// The same, failing with Type.
bool require_fit(Vm *vm, Value value, const Type *type);

// Whether the value is of that struct or enum. An effect may fail with its family's error or with
// a denial, so the standard errors all count as one another.
bool is_of_item(Value value, const Item *item);

// What the type parameters mean inside a generic struct or enum.
typedef struct Instance {
    const Item *item;
    const Type *arguments;
    const struct Instance *outer; // in which `arguments` are read
    uintptr_t key;                // tells instances apart in a memo
    size_t reach;                 // the arguments here and in `outer`, which a look-up may pass
} Instance;

// What looking up a type parameter in `instance`, which may be NULL, adds to a step.
static inline size_t lookup_steps(const Instance *instance) {
    return instance ? instance->reach / 16 : 0;
}

// An annotation, and the instance in which it is read. A NULL `type` accepts all.
typedef struct {
    const Type *type;
    const Instance *instance;
} Bound;

bool require_within(Vm *vm, Value value, Bound bound);

// The bound on a part of a value whose own is `whole`.
Bound element_bound(Bound whole); // of a list, or a map's value
Bound key_bound(Bound whole);

// Room for the instances on the way to a place. Past them, type parameters accept all.
typedef struct {
    size_t count;
    Instance instances[8];
} Instances;

Bound field_bound(Bound whole, const Shape *shape, size_t index, Instances *room);
