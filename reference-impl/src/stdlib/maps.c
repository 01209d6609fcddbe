// The methods of maps.
#include "runtime/boundary.h"
#include "runtime/map.h"
#include "stdlib/library.h"

// Takes `value`, which is KIND_UNSET for none.
static Value optional(Vm *vm, Value value) {
    return value.kind == KIND_UNSET ? none(vm) : some_of(vm, value);
}

static Value method_get(Vm *vm, Target map, const Value *arguments) {
    const Value *found = map_find(vm, *map.value, arguments[0]);
    return has_failed(vm) ? FAILED : optional(vm, found ? retain(*found) : UNSET);
}

static Value method_contains_key(Vm *vm, Target map, const Value *arguments) {
    const Value *found = map_find(vm, *map.value, arguments[0]);
    return has_failed(vm) ? FAILED : bool_value(found != NULL);
}

static Value method_insert(Vm *vm, Target map, const Value *arguments) {
    if (!require_within(vm, arguments[0], key_bound(map.bound)) ||
        !require_within(vm, arguments[1], element_bound(map.bound)))
        return FAILED;
    Value *place = map_place(vm, map.value, arguments[0]);
    if (!place)
        return FAILED;
    Value old = *place;
    *place = retain(arguments[1]);
    return optional(vm, old);
}

static Value method_remove(Vm *vm, Target map, const Value *arguments) {
    return optional(vm, map_remove(vm, map.value, arguments[0]));
}

static Value method_keys(Vm *vm, Target map, const Value *arguments) {
    (void)arguments;
    size_t count = map_count(*map.value);
    Value keys = new_object(vm, NCS_LIST, NULL, count);
    for (size_t i = 0; i < count && !is_unwinding(keys); i++) {
        if (!spend(vm, 1)) {
            abandon_object(vm, keys, i);
            return FAILED;
        }
        keys.object->items[i] = retain(*map_entry(*map.value, i));
    }
    return keys;
}

const Method map_methods[] = {
    {"get", "M.", method_get, false},       {"contains_key", "M.", method_contains_key, false},
    {"insert", "M..", method_insert, true}, {"remove", "M.", method_remove, true},
    {"keys", "M", method_keys, false},      {0},
};
