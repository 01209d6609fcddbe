// The `collections` module (manual 21).
#include "stdlib/library.h"

static int64_t length_of(Value list) {
    return list.header->count;
}

static Value element(Vm *vm, Value list, int64_t index) {
    if (index < 0 || index >= length_of(list))
        return none(vm);
    return some_of(vm, retain(list.object->items[index]));
}

// The position of the first equal element, or -1. Ask has_failed after.
static int64_t search(Vm *vm, Value list, Value wanted) {
    for (int64_t i = 0; i < length_of(list) && spend(vm, 1); i++) {
        Value equal = values_equal(vm, list.object->items[i], wanted);
        if (is_unwinding(equal) || equal.integer)
            return i;
    }
    return -1;
}

static Value list_len(Vm *vm, const Value *arguments) {
    (void)vm;
    return int_value(length_of(arguments[0]));
}

static Value list_is_empty(Vm *vm, const Value *arguments) {
    (void)vm;
    return bool_value(length_of(arguments[0]) == 0);
}

static Value list_get(Vm *vm, const Value *arguments) {
    return element(vm, arguments[0], arguments[1].integer);
}

static Value list_first(Vm *vm, const Value *arguments) {
    return element(vm, arguments[0], 0);
}

static Value list_last(Vm *vm, const Value *arguments) {
    return element(vm, arguments[0], length_of(arguments[0]) - 1);
}

static Value list_contains(Vm *vm, const Value *arguments) {
    int64_t index = search(vm, arguments[0], arguments[1]);
    return has_failed(vm) ? FAILED : bool_value(index >= 0);
}

static Value list_index_of(Vm *vm, const Value *arguments) {
    int64_t index = search(vm, arguments[0], arguments[1]);
    if (has_failed(vm))
        return FAILED;
    return index < 0 ? none(vm) : some_of(vm, int_value(index));
}

static Value list_reverse(Vm *vm, const Value *arguments) {
    size_t count = arguments[0].header->count;
    return list_of(vm, arguments[0].object->items + (count ? count - 1 : 0), count, -1);
}

static Value list_concat(Vm *vm, const Value *arguments) {
    const Object *first = arguments[0].object;
    const Object *second = arguments[1].object;
    Value list = new_object(vm, NCS_LIST, NULL, (size_t)first->header.count + second->header.count);
    if (is_unwinding(list))
        return FAILED;
    size_t filled = copy_items(vm, list.object->items, first->items, first->header.count, 1);
    if (!has_failed(vm))
        filled +=
            copy_items(vm, list.object->items + filled, second->items, second->header.count, 1);
    if (!has_failed(vm))
        return list;
    abandon_object(vm, list, filled);
    return FAILED;
}

static int64_t clamp(int64_t index, int64_t least, int64_t most) {
    return index < least ? least : index > most ? most : index;
}

static Value list_slice(Vm *vm, const Value *arguments) {
    int64_t start = clamp(arguments[1].integer, 0, length_of(arguments[0]));
    int64_t end = clamp(arguments[2].integer, start, length_of(arguments[0]));
    return list_of(vm, arguments[0].object->items + start, (size_t)(end - start), 1);
}

const Native collections_module[] = {
    {"len", "L", list_len},
    {"is_empty", "L", list_is_empty},
    {"get", "LI", list_get},
    {"first", "L", list_first},
    {"last", "L", list_last},
    {"contains", "L.", list_contains},
    {"index_of", "L.", list_index_of},
    {"reverse", "L", list_reverse},
    {"concat", "LL", list_concat},
    {"slice", "LII", list_slice},
    {0},
};
