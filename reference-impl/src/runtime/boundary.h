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

// The annotation on a part of a value whose own is `whole`. Any of them may be NULL.
const Type *element_type(const Type *whole); // of a list, or a map's value
const Type *key_type(const Type *whole);
const Type *field_type(const Type *whole, const Shape *shape, size_t index);
