#include "runtime/operators.h"

#include <math.h>

static bool is_comparison(Operator op) {
    return op >= OP_EQUAL;
}

static Value apply_to_ints(Vm *vm, Operator op, int64_t a, int64_t b) {
    int64_t result;
    if (int_operation(op, a, b, &result))
        return is_comparison(op) ? bool_value(result) : int_value(result);
    if (b == 0)
        return fail(vm, NCS_ARITHMETIC, "arithmetic error: %s by zero",
                    op == OP_DIVIDE ? "division" : "modulo");
    return fail_overflow(vm, operator_spelling(op));
}

// Manual 8.2: IEEE-754, which never raises.
static Value apply_to_floats(Operator op, double a, double b) {
    switch (op) {
    case OP_ADD:
        return float_value(a + b);
    case OP_SUBTRACT:
        return float_value(a - b);
    case OP_MULTIPLY:
        return float_value(a * b);
    case OP_DIVIDE:
        return float_value(a / b);
    case OP_REMAINDER:
        return float_value(fmod(a, b));
    case OP_LESS:
        return bool_value(a < b);
    case OP_LESS_EQUAL:
        return bool_value(a <= b);
    case OP_GREATER:
        return bool_value(a > b);
    case OP_GREATER_EQUAL:
        return bool_value(a >= b);
    default:
        return bool_value((a == b) == (op == OP_EQUAL));
    }
}

Value apply_operator(Vm *vm, Operator op, Value a, Value b) {
    if (a.kind == NCS_INT && b.kind == NCS_INT)
        return apply_to_ints(vm, op, a.integer, b.integer);
    if (a.kind == NCS_FLOAT && b.kind == NCS_FLOAT)
        return apply_to_floats(op, a.real, b.real);

    Value result;
    if (is_unwinding(b)) {
        result = b;
    } else if (op == OP_EQUAL || op == OP_NOT_EQUAL) {
        result = values_equal(vm, a, b);
        if (op == OP_NOT_EQUAL && !is_unwinding(result))
            result.integer = !result.integer;
    } else if (op == OP_ADD && a.kind == NCS_STRING && b.kind == NCS_STRING) {
        result = string_concat(vm, a, b);
        a = UNIT;
    } else {
        result = fail(vm, NCS_TYPE, "type error: cannot apply `%s` to %s and %s",
                      operator_spelling(op), kind_name(a), kind_name(b));
    }
    release(vm, a);
    release(vm, b);
    return result;
}

static NO_INLINE Value finish_binary(const Node *node, Frame *frame, Value a, Value b) {
    return located(node, frame, apply_operator(frame->vm, node->expr->binary.op, a, b));
}

static NO_INLINE Value continue_binary(const Node *node, Frame *frame, Value a) {
    return is_unwinding(a) ? a : finish_binary(node, frame, a, fetch(node->right, frame));
}

// Two Ints are handled here, and all else by apply_operator. Each operator gets a copy of this
// for each source of its operands, in which the tests of `op`, `left` and `right` fold away.
static ALWAYS_INLINE Value eval_binary(const Node *node, Frame *frame, Operator op, Source left,
                                       Source right) {
    Value a = left == FROM_LOCAL ? frame->slots[node->slot] : eval(node->left, frame);
    if (UNLIKELY(a.kind != NCS_INT))
        return continue_binary(node, frame, left == FROM_LOCAL ? retain(a) : a);
    Value b = right_operand(node, frame, right);
    int64_t result;
    if (UNLIKELY(b.kind != NCS_INT || !int_operation(op, a.integer, b.integer, &result)))
        return finish_binary(node, frame, int_value(a.integer),
                             right == FROM_LOCAL ? retain(b) : b);
    return (Value){is_comparison(op) ? NCS_BOOL : NCS_INT, .integer = result};
}

#define EACH_OPERATOR(DO)                                                                          \
    EACH_ARITHMETIC(DO)                                                                            \
    DO(OP_EQUAL) DO(OP_NOT_EQUAL) DO(OP_LESS) DO(OP_LESS_EQUAL) DO(OP_GREATER) DO(OP_GREATER_EQUAL)

#define EACH_SOURCE(DO, op)                                                                        \
    DO(op, FROM_NODE, FROM_NODE)                                                                   \
    DO(op, FROM_NODE, FROM_LOCAL)                                                                  \
    DO(op, FROM_NODE, FROM_INT)                                                                    \
    DO(op, FROM_LOCAL, FROM_NODE) DO(op, FROM_LOCAL, FROM_LOCAL) DO(op, FROM_LOCAL, FROM_INT)

#define DEFINE_COPY(op, left, right)                                                               \
    static Value eval_##op##_##left##_##right(const Node *node, Frame *frame) {                    \
        return eval_binary(node, frame, op, left, right);                                          \
    }
#define LIST_COPY(op, left, right) [op][left][right] = eval_##op##_##left##_##right,
#define DEFINE_COPIES(op) EACH_SOURCE(DEFINE_COPY, op)
#define LIST_COPIES(op) EACH_SOURCE(LIST_COPY, op)

EACH_OPERATOR(DEFINE_COPIES)

static const Eval binary_copies[OP_AND][FROM_INT][SOURCE_COUNT] = {EACH_OPERATOR(LIST_COPIES)};

Source specialise_right(Node *node) {
    const Node *right = node->right;
    if (right->eval == eval_local) {
        node->right_slot = right->slot;
        return FROM_LOCAL;
    }
    if (right->eval != eval_constant || right->constant.kind != NCS_INT)
        return FROM_NODE;
    node->constant = right->constant;
    return FROM_INT;
}

// Manual 8.4: the right operand is evaluated only if the left is `undecided`.
static ALWAYS_INLINE Value eval_logical(const Node *node, Frame *frame, bool undecided) {
    const Node *operand = node->left;
    Value value = eval(operand, frame);
    if (value.kind == NCS_BOOL && value.integer == undecided)
        value = run_node(operand = node->right, frame);
    if (UNLIKELY(value.kind != NCS_BOOL))
        return not_a_condition(operand, frame, value, undecided ? "&&" : "||");
    return value;
}

static Value eval_and(const Node *node, Frame *frame) {
    return eval_logical(node, frame, true);
}

static Value eval_or(const Node *node, Frame *frame) {
    return eval_logical(node, frame, false);
}

Node *prepare_binary(Preparer *p, const Expr *expr) {
    Operator op = expr->binary.op;
    Node *node = new_node(p, expr, op == OP_AND ? eval_and : eval_or);
    node->left = prepare(p, expr->binary.left);
    if (op == OP_AND || op == OP_OR) {
        node->right = prepare_charged(p, expr->binary.right);
        return node;
    }
    node->right = prepare(p, expr->binary.right);
    node->slot = node->left->slot;
    Source left = node->left->eval == eval_local ? FROM_LOCAL : FROM_NODE;
    node->eval = binary_copies[op][left][specialise_right(node)];
    return node;
}

static Value wrong_operand(const Node *node, Frame *frame, Value value) {
    if (is_unwinding(value))
        return value;
    release(frame->vm, value);
    return blame(node, frame,
                 fail(frame->vm, NCS_TYPE, "type error: cannot apply `%s` to %s",
                      operator_spelling(node->expr->unary.op), kind_name(value)));
}

static Value eval_negate(const Node *node, Frame *frame) {
    Value value = fetch(node->left, frame);
    if (value.kind == NCS_FLOAT)
        return float_value(-value.real);
    if (value.kind != NCS_INT)
        return wrong_operand(node, frame, value);
    if (value.integer != INT64_MIN)
        return int_value(-value.integer);
    return frame->vm->profile->checked_negation ? blame(node, frame, fail_overflow(frame->vm, "-"))
                                                : value;
}

static Value eval_not(const Node *node, Frame *frame) {
    Value value = fetch(node->left, frame);
    return value.kind == NCS_BOOL ? bool_value(!value.integer) : wrong_operand(node, frame, value);
}

Node *prepare_unary(Preparer *p, const Expr *expr) {
    Node *node = new_node(p, expr, expr->unary.op == OP_NOT ? eval_not : eval_negate);
    node->left = prepare(p, expr->unary.operand);
    return node;
}
