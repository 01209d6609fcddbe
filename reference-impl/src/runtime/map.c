#include "runtime/map.h"

// The items of a tree's node. An empty tree is Unit. A node has the sizes of both its children,
// so that a change reads no node beside its path.
enum {
    KEY,
    VALUE,
    LEFT,
    RIGHT,
    LEFT_SIZE,
    RIGHT_SIZE,
    NODE_ITEMS
};

// Hirai and Yamamoto's balance: no side outweighs the other more than DELTA times.
#define DELTA 3
#define GAMMA 2

static Value *part(Value tree, int which) {
    return &tree.object->items[which];
}

static int opposite(int side) {
    return LEFT + RIGHT - side;
}

static size_t side_size(Value tree, int side) {
    return (size_t)part(tree, side - LEFT + LEFT_SIZE)->integer;
}

static size_t size_of(Value tree) {
    return tree.kind == NCS_UNIT ? 0 : side_size(tree, LEFT) + 1 + side_size(tree, RIGHT);
}

static size_t weight(Value tree, int side) {
    return side_size(tree, side) + 1;
}

static void update_size(Value tree, int side) {
    *part(tree, side - LEFT + LEFT_SIZE) = int_value((int64_t)size_of(*part(tree, side)));
}

Value new_map(Vm *vm) {
    return object_of(vm, NCS_MAP, NULL, &UNIT, 1);
}

size_t map_count(Value map) {
    return size_of(map.object->items[0]);
}

const Value *map_entry(Value map, size_t index) {
    for (Value tree = map.object->items[0];;) {
        size_t before = side_size(tree, LEFT);
        if (index == before)
            return part(tree, KEY);
        tree = *part(tree, index < before ? LEFT : RIGHT);
        if (index > before)
            index -= before + 1;
    }
}

static bool is_simple_key(Value key) {
    return key.kind == NCS_BOOL || key.kind == NCS_INT || key.kind == NCS_CHAR ||
           key.kind == NCS_STRING;
}

static bool require_key(Vm *vm, Value key) {
    bool is_tuple = key.kind == NCS_TUPLE;
    for (size_t i = 0; i < (is_tuple ? key.header->count : 1) && spend(vm, 1); i++) {
        Value simple = is_tuple ? key.object->items[i] : key;
        if (!is_simple_key(simple))
            fail(vm, NCS_TYPE, "type error: a map's key cannot hold %s", kind_name(simple));
    }
    return !has_failed(vm);
}

static int compare_numbers(int64_t a, int64_t b) {
    return (a > b) - (a < b);
}

// Keys of different kinds go in the order of NcsKind.
static int compare_keys(Vm *vm, Value a, Value b) {
    spend(vm, 1);
    if (a.kind != b.kind)
        return compare_numbers(a.kind, b.kind);
    if (a.kind == NCS_STRING)
        return compare_texts(vm, string_text(a.string), string_text(b.string));
    if (a.kind != NCS_TUPLE)
        return compare_numbers(a.integer, b.integer);
    for (size_t i = 0; i < a.header->count && i < b.header->count; i++) {
        int order = compare_keys(vm, a.object->items[i], b.object->items[i]);
        if (order != 0)
            return order;
    }
    return compare_numbers(a.header->count, b.header->count);
}

const Value *map_find(Vm *vm, Value map, Value key) {
    if (!require_key(vm, key))
        return NULL;
    for (Value tree = map.object->items[0]; tree.kind != NCS_UNIT;) {
        int order = compare_keys(vm, key, *part(tree, KEY));
        if (has_failed(vm))
            break;
        if (order == 0)
            return part(tree, VALUE);
        tree = *part(tree, order < 0 ? LEFT : RIGHT);
    }
    return NULL;
}

// Lifts the child on `side` into the place of `*tree`.
static bool rotate(Vm *vm, Value *tree, int side) {
    if (!make_unique(vm, tree) || !make_unique(vm, part(*tree, side)))
        return false;
    Value parent = *tree;
    Value child = *part(parent, side);
    *part(parent, side) = *part(child, opposite(side));
    *part(child, opposite(side)) = parent;
    update_size(parent, side);
    update_size(child, opposite(side));
    *tree = child;
    return true;
}

// After one entry came or went on `side` of `*tree`, which is unshared.
static bool rebalance(Vm *vm, Value *tree, int side) {
    update_size(*tree, side);
    int heavy = weight(*tree, LEFT) > weight(*tree, RIGHT) ? LEFT : RIGHT;
    int light = opposite(heavy);
    if (weight(*tree, heavy) <= DELTA * weight(*tree, light))
        return true;
    Value *child = part(*tree, heavy);
    if (weight(*child, light) >= GAMMA * weight(*child, heavy) && !rotate(vm, child, light))
        return false;
    return rotate(vm, tree, heavy);
}

// Rotations relink unshared nodes without moving them, so the place stays good.
static Value *place_in(Vm *vm, Value *tree, Value key) {
    if (tree->kind == NCS_UNIT) {
        Value items[NODE_ITEMS] = {retain(key), UNSET, UNIT, UNIT, int_value(0), int_value(0)};
        Value leaf = object_of(vm, NCS_TUPLE, NULL, items, NODE_ITEMS);
        if (is_unwinding(leaf))
            return NULL;
        *tree = leaf;
        return part(leaf, VALUE);
    }
    int order = compare_keys(vm, key, *part(*tree, KEY));
    if (has_failed(vm) || !make_unique(vm, tree))
        return NULL;
    if (order == 0)
        return part(*tree, VALUE);
    int side = order < 0 ? LEFT : RIGHT;
    Value *place = place_in(vm, part(*tree, side), key);
    return place && rebalance(vm, tree, side) ? place : NULL;
}

Value *map_place(Vm *vm, Value *map, Value key) {
    if (!require_key(vm, key) || !make_unique(vm, map))
        return NULL;
    return place_in(vm, map->object->items, key);
}

// Gives the first entry of `*tree` to the node `heir`, and drops the node that had it.
static bool move_first(Vm *vm, Value *tree, Value heir) {
    if (!make_unique(vm, tree))
        return false;
    if (part(*tree, LEFT)->kind != NCS_UNIT)
        return move_first(vm, part(*tree, LEFT), heir) && rebalance(vm, tree, LEFT);
    store(vm, part(heir, KEY), retain(*part(*tree, KEY)));
    store(vm, part(heir, VALUE), retain(*part(*tree, VALUE)));
    store(vm, tree, retain(*part(*tree, RIGHT)));
    return true;
}

// `*tree` has the key.
static bool remove_from(Vm *vm, Value *tree, Value key) {
    int order = compare_keys(vm, key, *part(*tree, KEY));
    if (has_failed(vm) || !make_unique(vm, tree))
        return false;
    int side = order < 0 ? LEFT : RIGHT;
    if (order != 0)
        return remove_from(vm, part(*tree, side), key) && rebalance(vm, tree, side);
    if (part(*tree, RIGHT)->kind != NCS_UNIT)
        return move_first(vm, part(*tree, RIGHT), *tree) && rebalance(vm, tree, RIGHT);
    store(vm, tree, retain(*part(*tree, LEFT)));
    return true;
}

Value map_remove(Vm *vm, Value *map, Value key) {
    const Value *found = map_find(vm, *map, key);
    if (!found)
        return has_failed(vm) ? FAILED : UNSET;
    Value removed = retain(*found);
    if (!make_unique(vm, map) || !remove_from(vm, map->object->items, key))
        store(vm, &removed, FAILED);
    return removed;
}
