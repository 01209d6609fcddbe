// Assignment (manual 7).
#include "runtime/operators.h"
#include "runtime/place.h"

static Value eval_set_local(const Node *node, Frame *frame) {
    Value value = eval(node->right, frame);
    if (is_unwinding(value))
        return value;
    store(frame->vm, &frame->slots[node->slot], value);
    return UNIT;
}

// Takes `value`, which may be unwinding. If `text` is a String, takes it and stores `text + value`:
// the place lets go of its old value first, so that the string can grow where it is. Not inlined,
// to keep its large frame out of the recursion.
static NO_INLINE Value store_at(const Node *node, Frame *frame, const Value *indices, Value value,
                                Value text) {
    Vm *vm = frame->vm;
    Instances room;
    Target target =
        is_unwinding(value) ? (Target){0} : open_place(node->place, frame, indices, true, &room);
    if (target.value && text.kind == NCS_STRING) {
        store(vm, target.value, UNIT);
        value = apply_operator(vm, OP_ADD, text, value);
    } else {
        release(vm, text);
    }
    if (is_unwinding(value))
        return value;
    if (!target.value || (target.bound.type && !require_within(vm, value, target.bound))) {
        release(vm, value);
        return FAILED;
    }
    store(vm, target.value, value);
    return UNIT;
}

static Value set_place(const Node *node, Frame *frame, const Value *indices) {
    return store_at(node, frame, indices, fetch(node->right, frame), UNIT);
}

// `value op a op b ...`, for the list of `operands`. Takes `value`.
static Value fold(Frame *frame, Operator op, Value value, const Node *operands) {
    for (; operands && !is_unwinding(value); operands = operands->next)
        value = apply_operator(frame->vm, op, value, fetch(operands, frame));
    return value;
}

// `s + a + b` as `s + (a + b)`, so that a loop of appends takes linear time. Takes `text`.
static Value append_to_place(const Node *node, Frame *frame, const Value *indices, Value text) {
    Value rest = fetch(node->right, frame);
    if (rest.kind != NCS_STRING)
        return apply_operator(frame->vm, OP_ADD, text, rest);
    return store_at(node, frame, indices, fold(frame, OP_ADD, rest, node->right->next), text);
}

// `x += e` is `x = x + e`, so the old value is read before `e` runs.
static Value update_place(const Node *node, Frame *frame, const Value *indices) {
    const Value *old = read_place(node->place, frame, indices);
    if (!old)
        return FAILED;
    Operator op = node->expr->binary.op;
    if (op == OP_ADD && old->kind == NCS_STRING)
        return append_to_place(node, frame, indices, retain(*old));
    return store_at(node, frame, indices, fold(frame, op, retain(*old), node->right), UNIT);
}

// The indices, then the right side, then the store.
static ALWAYS_INLINE Value eval_assign(const Node *node, Frame *frame, bool is_update) {
    Operands indices;
    Value result = eval_operands(node->place->indices, frame, &indices);
    if (!is_unwinding(result)) {
        result = (is_update ? update_place : set_place)(node, frame, indices.values);
        drop_operands(frame->vm, &indices);
    }
    return located(node, frame, result);
}

static Value eval_set(const Node *node, Frame *frame) {
    return eval_assign(node, frame, false);
}

static Value eval_update(const Node *node, Frame *frame) {
    return eval_assign(node, frame, true);
}

static NO_INLINE Value fail_update(const Node *node, Frame *frame, int64_t old, Value operand) {
    Operator op = node->expr->binary.op;
    return blame(node, frame, apply_operator(frame->vm, op, int_value(old), operand));
}

// An update of a local that holds an Int, copied as eval_binary is. `left` is the general node.
static ALWAYS_INLINE Value eval_int_update(const Node *node, Frame *frame, Operator op,
                                           Source source) {
    Value *local = &frame->slots[node->slot];
    if (UNLIKELY(local->kind != NCS_INT))
        return eval_update(node->left, frame);
    int64_t old = local->integer;
    Value operand = right_operand(node, frame, source);
    int64_t result;
    if (UNLIKELY(operand.kind != NCS_INT || !int_operation(op, old, operand.integer, &result)))
        return fail_update(node, frame, old, source == FROM_LOCAL ? retain(operand) : operand);
    if (source == FROM_NODE) // which may have assigned to the local
        store(frame->vm, local, int_value(result));
    else
        local->integer = result;
    return UNIT;
}

#define EACH_SOURCE(DO, op) DO(op, FROM_NODE) DO(op, FROM_LOCAL) DO(op, FROM_INT)
#define DEFINE_COPY(op, source)                                                                    \
    static Value eval_update_##op##_##source(const Node *node, Frame *frame) {                     \
        return eval_int_update(node, frame, op, source);                                           \
    }
#define LIST_COPY(op, source) [op][source] = eval_update_##op##_##source,
#define DEFINE_COPIES(op) EACH_SOURCE(DEFINE_COPY, op)
#define LIST_COPIES(op) EACH_SOURCE(LIST_COPY, op)

EACH_ARITHMETIC(DEFINE_COPIES)

static const Eval update_copies[OP_EQUAL][SOURCE_COUNT] = {EACH_ARITHMETIC(LIST_COPIES)};

// Whether both name one place, and reading it has no effects.
static bool same_place(const Expr *a, const Expr *b) {
    if (a->kind != b->kind)
        return false;
    switch (a->kind) {
    case EXPR_PATH:
        return a->path.target == TARGET_LOCAL && b->path.target == TARGET_LOCAL &&
               a->path.local == b->path.local;
    case EXPR_LITERAL:
        return a->literal.kind == LITERAL_INT && b->literal.kind == LITERAL_INT &&
               a->literal.integer == b->literal.integer;
    case EXPR_FIELD:
        return a->call.name == b->call.name && same_place(a->call.subject, b->call.subject);
    case EXPR_INDEX:
        return same_place(a->binary.right, b->binary.right) &&
               same_place(a->binary.left, b->binary.left);
    default:
        return false;
    }
}

static bool is_operation(const Expr *expr, Operator op) {
    return expr->kind == EXPR_BINARY && expr->binary.op == op;
}

// Whether `value` is `place op a op b ...`, which makes its assignment an update.
static bool starts_with_place(const Expr *value, const Expr *place) {
    if (value->kind != EXPR_BINARY || value->binary.op >= OP_EQUAL)
        return false;
    const Expr *first = value;
    while (is_operation(first, value->binary.op))
        first = first->binary.left;
    return same_place(first, place);
}

// The list `a, b ...` of such a value.
static const Node *prepare_operands(Preparer *p, const Expr *value) {
    const Node *operands = NULL;
    for (const Expr *link = value; is_operation(link, value->binary.op); link = link->binary.left) {
        Node *operand = prepare(p, link->binary.right);
        operand->next = operands;
        operands = operand;
    }
    return operands;
}

static Node *specialise_update(Preparer *p, Node *general) {
    if (general->place->steps || general->right->next)
        return general;
    Node *node = new_node(p, general->expr, NULL);
    node->left = general;
    node->right = general->right;
    node->slot = general->place->local->slot;
    node->eval = update_copies[general->expr->binary.op][specialise_right(node)];
    return node;
}

static Node *prepare_refusal(Preparer *p, const Expr *expr) {
    const Path *root = &place_root(expr->binary.left)->path;
    if (root->target == TARGET_UNKNOWN)
        return prepare_undefined(p, expr, root);
    return prepare_error(p, expr, NCS_TYPE,
                         "type error: only simple variable assignment is supported");
}

Node *prepare_assign(Preparer *p, const Expr *expr) {
    const Expr *target = expr->binary.left;
    const Expr *value = expr->binary.right;
    const Expr *root = place_root(target);
    if (root->path.target != TARGET_LOCAL ||
        (root != target && !p->unit->profile->place_assignment))
        return prepare_refusal(p, expr);

    bool is_spelled_out = expr->binary.op == OP_NONE && starts_with_place(value, target);
    bool is_update = is_spelled_out || expr->binary.op != OP_NONE;
    if (root == target && !is_update) {
        Node *node = new_node(p, expr, eval_set_local);
        node->slot = root->path.local->slot;
        node->right = prepare_annotated(p, value, root->path.local->annotation);
        return node;
    }

    const Node **unused;
    Place *place = prepare_place(p, target, &unused);
    place->is_checked = p->unit->profile->checked && !value->is_proven;
    Node *node = new_node(p, is_spelled_out ? value : expr, is_update ? eval_update : eval_set);
    node->place = place;
    node->right = is_spelled_out ? prepare_operands(p, value) : prepare(p, value);
    return is_update ? specialise_update(p, node) : node;
}
