// Maps (manual 5.2), in order of key. A map is an object whose one item is a weight-balanced
// tree of objects, so a copy shares all but the path that it changes.
#pragma once

#include "runtime/vm.h"

Value new_map(Vm *vm);
size_t map_count(Value map);
// The key at a position, followed by its value.
const Value *map_entry(Value map, size_t index);

// Each of these fails with Type for a value that cannot be a key.

// The key's value, or NULL. Ask has_failed after a NULL.
const Value *map_find(Vm *vm, Value map, Value key);
// The place of the key's value, unshared; KIND_UNSET there means that the key is new. NULL on
// failure.
Value *map_place(Vm *vm, Value *map, Value key);
// The removed value, KIND_UNSET if there was none, or FAILED.
Value map_remove(Vm *vm, Value *map, Value key);
