// `==` (manual 4.2). It keeps its own stack, so values of any depth compare.
#include "runtime/call.h"
#include "runtime/memo.h"

typedef struct {
    Value a, b;
    size_t next, count;
} Pair;

static bool strings_equal(Vm *vm, const String *a, const String *b) {
    return a == b || (a->header.count == b->header.count &&
                      compare_texts(vm, string_text(a), string_text(b)) == 0);
}

static bool shapes_equal(Vm *vm, const Shape *a, const Shape *b) {
    if (a == b)
        return true;
    if (a->type != b->type || a->variant != b->variant || a->count != b->count ||
        a->is_named != b->is_named)
        return false;
    for (size_t i = 0; a->is_named && i < a->count; i++)
        if (!spend(vm, 1) || !strings_equal(vm, a->fields[i].name, b->fields[i].name))
            return false;
    return true;
}

// Whether they agree in everything but their items.
static bool outsides_equal(Vm *vm, Value a, Value b) {
    if (a.kind != b.kind)
        return false;
    switch (a.kind) {
    case NCS_UNIT:
        return true;
    case NCS_BOOL:
    case NCS_INT:
    case NCS_CHAR:
        return a.integer == b.integer;
    case NCS_FLOAT:
        return a.real == b.real;
    case NCS_FUNCTION:
        return a.callable->identity == b.callable->identity;
    case NCS_STRING:
        return strings_equal(vm, a.string, b.string);
    case NCS_STRUCT:
    case NCS_ENUM:
        return (a.kind == NCS_ENUM || vm->profile->struct_equality) &&
               shapes_equal(vm, a.object->shape, b.object->shape);
    default:
        return has_items(a) ? item_count(a) == item_count(b) : a.object == b.object;
    }
}

static bool is_shared(const Pair *pair) {
    return pair->a.header->references > 1 || pair->b.header->references > 1;
}

// One object is not always equal to itself: it may hold a NaN.
static bool items_equal(Vm *vm, Pair pair, Buffer *outer, Memo *memo) {
    while (spend(vm, 1)) {
        if (pair.next == pair.count) {
            if (outer->length == 0)
                return true;
            if (is_shared(&pair) && !memo_add(vm, memo, pair.a.object, (uintptr_t)pair.b.object))
                return false;
            buffer_pop(outer, &pair, sizeof pair);
            continue;
        }
        Value a = *item_at(pair.a, pair.next);
        Value b = *item_at(pair.b, pair.next++);
        if (!outsides_equal(vm, a, b))
            return false;
        if (!has_items(a) || memo_has(memo, a.object, (uintptr_t)b.object))
            continue;
        if (!buffer_add(outer, &pair, sizeof pair))
            fail_memory(vm);
        pair = (Pair){a, b, 0, item_count(a)};
    }
    return false;
}

Value values_equal(Vm *vm, Value a, Value b) {
    bool equal = outsides_equal(vm, a, b);
    if (equal && has_items(a)) {
        Buffer outer = work_buffer(vm);
        Memo memo = {0};
        equal = items_equal(vm, (Pair){a, b, 0, item_count(a)}, &outer, &memo);
        memo_free(vm, &memo);
        buffer_free(&outer);
    }
    return has_failed(vm) ? FAILED : bool_value(equal);
}
