// The operators on values (manual 8, 30).
#pragma once

#include "runtime/node.h"

// The operation on two Ints. False if it is an error.
static ALWAYS_INLINE bool int_operation(Operator op, int64_t a, int64_t b, int64_t *result) {
    switch (op) {
    case OP_ADD:
        return !__builtin_add_overflow(a, b, result);
    case OP_SUBTRACT:
        return !__builtin_sub_overflow(a, b, result);
    case OP_MULTIPLY:
        return !__builtin_mul_overflow(a, b, result);
    case OP_DIVIDE:
    case OP_REMAINDER:
        if (b == 0 || (b == -1 && a == INT64_MIN))
            return false;
        *result = op == OP_DIVIDE ? a / b : a % b;
        return true;
    case OP_EQUAL:
    case OP_NOT_EQUAL:
        *result = (a == b) == (op == OP_EQUAL);
        return true;
    case OP_LESS:
    case OP_GREATER_EQUAL:
        *result = (a < b) == (op == OP_LESS);
        return true;
    default:
        *result = (a > b) == (op == OP_GREATER);
        return true;
    }
}

// Any binary operator but `&&` and `||`. Takes both operands, and passes on one that unwinds.
Value apply_operator(Vm *vm, Operator op, Value a, Value b);

// How a specialised node gets an operand.
typedef enum {
    FROM_NODE,
    FROM_LOCAL,
    FROM_INT, // a literal
    SOURCE_COUNT,
} Source;

// The source that `node` can use for its right operand, which this notes in `node`.
Source specialise_right(Node *node);

// Borrowed from a local; owned from a node.
static ALWAYS_INLINE Value right_operand(const Node *node, Frame *frame, Source source) {
    if (source == FROM_INT)
        return int_value(node->constant.integer);
    return source == FROM_LOCAL ? frame->slots[node->right_slot] : eval(node->right, frame);
}

// The operators that assignment has a compound form of.
#define EACH_ARITHMETIC(DO)                                                                        \
    DO(OP_ADD) DO(OP_SUBTRACT) DO(OP_MULTIPLY) DO(OP_DIVIDE) DO(OP_REMAINDER)
