// Building lists, tuples, maps, structs and variants, and reading their parts (manual 5, 12, 13).
#include "runtime/map.h"
#include "runtime/node.h"
#include "syntax/syntax.h"

// The items are evaluated in source order. Each goes to the position in its `position`.
static Value eval_object(const Node *node, Frame *frame) {
    Value whole = new_object(frame->vm, node->object.kind, node->object.shape, node->object.count);
    if (is_unwinding(whole))
        return blame(node, frame, whole);
    Value *items = whole.object->items;
    for (const Node *item = node->right; item; item = item->next) {
        Value value = items[item->position] = fetch(item, frame);
        if (is_unwinding(value)) {
            for (; item; item = item->next)
                items[item->position] = UNIT;
            release(frame->vm, whole);
            return value;
        }
    }
    return whole;
}

static Node *new_object_node(Preparer *p, const Expr *expr, NcsKind kind, Shape *shape,
                             uint32_t count) {
    Node *node = new_node(p, expr, eval_object);
    node->object.kind = kind;
    node->object.shape = shape;
    node->object.count = count;
    return node;
}

static Node *prepare_positional(Preparer *p, Node *node, const Expr *items) {
    const Shape *shape = node->object.shape;
    const Node **tail = &node->right;
    for (uint32_t i = 0; items; items = items->next, i++) {
        const Type *type = shape ? shape->fields[i].type : NULL;
        Node *item = prepare_annotated(p, items, type);
        item->position = i;
        tail = chain(tail, item);
    }
    return node;
}

Node *prepare_sequence(Preparer *p, const Expr *expr) {
    NcsKind kind = expr->kind == EXPR_TUPLE && p->unit->profile->tuples ? NCS_TUPLE : NCS_LIST;
    Node *node = new_object_node(p, expr, kind, NULL, expr->list.count);
    return prepare_positional(p, node, expr->list.items);
}

Node *prepare_variant(Preparer *p, const Expr *call, Shape *shape) {
    Node *node = new_object_node(p, call, NCS_ENUM, shape, shape->count);
    return prepare_positional(p, node, call->call.arguments);
}

// The declared shape, if the literal gives exactly its fields.
static Shape *matching_shape(Preparer *p, const Expr *expr) {
    const Path *path = expr->record.path;
    const Variant *declared = path->target == TARGET_STRUCT    ? path->item->variants
                              : path->target == TARGET_VARIANT ? path->variant
                                                               : NULL;
    if (!declared || declared->count != expr->record.count)
        return NULL;
    for (const FieldInit *field = expr->record.fields; field; field = field->next)
        if (!find_field(p->unit, declared, field->name))
            return NULL;
    return declared_shape(p, declared);
}

// Without nominal types, a literal has the fields that it gives (manual 12, 13).
static Shape *literal_shape(Preparer *p, const Expr *expr) {
    const Path *path = expr->record.path;
    Shape *shape = path->module ? fixed_shape(p, path->module, path->name, expr->record.count)
                                : fixed_shape(p, path->name, NULL, expr->record.count);
    Field *next = shape->fields;
    for (const FieldInit *field = expr->record.fields; field; field = field->next)
        (next++)->name = name_string(p, field->name);
    sort_fields(p, shape);
    return shape;
}

Node *prepare_record(Preparer *p, const Expr *expr) {
    Shape *shape = matching_shape(p, expr);
    if (!shape && p->unit->profile->nominal_types)
        return prepare_undefined(p, expr, expr->record.path);
    if (!shape)
        shape = literal_shape(p, expr);
    Node *node =
        new_object_node(p, expr, shape->variant ? NCS_ENUM : NCS_STRUCT, shape, shape->count);
    const Node **tail = &node->right;
    for (const FieldInit *field = expr->record.fields; field; field = field->next) {
        int64_t position = field_index(shape, name_string(p, field->name));
        Node *item = prepare_annotated(p, field->value, shape->fields[position].type);
        item->position = (uint32_t)position;
        tail = chain(tail, item);
    }
    return node;
}

static Value eval_map(const Node *node, Frame *frame) {
    Vm *vm = frame->vm;
    Operands parts;
    Value map = eval_operands(node->right, frame, &parts);
    if (is_unwinding(map))
        return located(node, frame, map);
    map = new_map(vm);
    for (size_t i = 0; i < parts.count && !is_unwinding(map); i += 2) {
        Value *place = map_place(vm, &map, parts.values[i]);
        if (place)
            store(vm, place, retain(parts.values[i + 1]));
        else
            store(vm, &map, FAILED);
    }
    drop_operands(vm, &parts);
    return located(node, frame, map);
}

// Also for the block `{}` where a map is expected.
Node *prepare_map(Preparer *p, const Expr *expr) {
    if (!p->unit->profile->maps)
        return prepare_error(p, expr, NCS_TYPE, "type error: map literals are not supported");
    Node *node = new_node(p, expr, eval_map);
    if (expr->kind == EXPR_MAP)
        node->right = prepare_each(p, expr->list.items);
    return node;
}

static NO_INLINE const Value *search_member(Vm *vm, Value whole, const Node *field) {
    int64_t index =
        whole.kind == NCS_STRUCT ? field_index(whole.object->shape, field->field.name) : -1;
    if (whole.kind != NCS_STRUCT)
        fail(vm, NCS_TYPE, "type error: %s has no fields", kind_name(whole));
    else if (index < 0)
        fail(vm, NCS_NO_FIELD, "no field `%.*s`", PRINTED(field->field.name));
    if (index < 0)
        return NULL;
    *field->field.hint = (uint32_t)index;
    return &whole.object->items[index];
}

static ALWAYS_INLINE const Value *member_of(Vm *vm, Value whole, const Node *field) {
    uint32_t hint = *field->field.hint;
    if (LIKELY(whole.kind == NCS_STRUCT && hint < whole.header->count &&
               whole.object->shape->fields[hint].name == field->field.name))
        return &whole.object->items[hint];
    return search_member(vm, whole, field);
}

const Value *find_member(Vm *vm, Value whole, const Node *field) {
    return member_of(vm, whole, field);
}

static NO_INLINE const Value *search_element(Vm *vm, Value whole, Value index) {
    if (whole.kind == NCS_MAP) {
        const Value *found = map_find(vm, whole, index);
        if (!found)
            fail(vm, NCS_INDEX_OUT_OF_BOUNDS, "index out of bounds: the map has no such key");
        return found;
    }
    if (whole.kind != NCS_LIST || index.kind != NCS_INT)
        fail(vm, NCS_TYPE, "type error: cannot index %s with %s", kind_name(whole),
             kind_name(index));
    else
        fail(vm, NCS_INDEX_OUT_OF_BOUNDS, "index out of bounds: %lld in a list of %u",
             (long long)index.integer, whole.header->count);
    return NULL;
}

static ALWAYS_INLINE const Value *element_of(Vm *vm, Value whole, Value index) {
    if (LIKELY(whole.kind == NCS_LIST && index.kind == NCS_INT &&
               (uint64_t)index.integer < whole.header->count))
        return &whole.object->items[index.integer];
    return search_element(vm, whole, index);
}

const Value *find_element(Vm *vm, Value whole, Value index) {
    return element_of(vm, whole, index);
}

static ALWAYS_INLINE Value read_part(const Node *node, const Frame *frame, const Value *part) {
    return LIKELY(part) ? retain(*part) : blame(node, frame, FAILED);
}

static Value eval_field(const Node *node, Frame *frame) {
    Value whole = eval(node->left, frame);
    if (is_unwinding(whole))
        return whole;
    Value part = read_part(node, frame, member_of(frame->vm, whole, node));
    release(frame->vm, whole);
    return part;
}

static Value eval_local_field(const Node *node, Frame *frame) {
    return read_part(node, frame, member_of(frame->vm, frame->slots[node->slot], node));
}

Node *prepare_field_name(Preparer *p, const Expr *expr) {
    Node *node = new_node(p, expr, eval_field);
    node->field.name = name_string(p, expr->call.name);
    node->field.hint = NEW(p->unit, uint32_t);
    p->cost += expr->call.name->length / BYTES_PER_STEP; // a search compares names
    return node;
}

Node *prepare_field(Preparer *p, const Expr *expr) {
    Node *node = prepare_field_name(p, expr);
    node->left = prepare(p, expr->call.subject);
    node->slot = node->left->slot;
    if (node->left->eval == eval_local)
        node->eval = eval_local_field;
    return node;
}

static Value eval_index(const Node *node, Frame *frame) {
    Value whole = fetch(node->left, frame);
    if (is_unwinding(whole))
        return whole;
    Value index = fetch(node->right, frame);
    Value part =
        is_unwinding(index) ? index : read_part(node, frame, element_of(frame->vm, whole, index));
    release(frame->vm, index);
    release(frame->vm, whole);
    return part;
}

static Value eval_local_index(const Node *node, Frame *frame) {
    Value index = frame->slots[node->right_slot];
    return read_part(node, frame, element_of(frame->vm, frame->slots[node->slot], index));
}

Node *prepare_index(Preparer *p, const Expr *expr) {
    Node *node = new_node(p, expr, eval_index);
    node->left = prepare(p, expr->binary.left);
    node->right = prepare(p, expr->binary.right);
    node->slot = node->left->slot;
    node->right_slot = node->right->slot;
    if (node->left->eval == eval_local && node->right->eval == eval_local)
        node->eval = eval_local_index;
    return node;
}
