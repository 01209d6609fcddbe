// Unary and binary operators (manual 8 and 30).
#include "check/checker.h"

static bool is_number(const Ty *type) {
    return type->kind == TY_INT || type->kind == TY_FLOAT;
}

const Ty *check_unary(Checker *checker, const Expr *expr) {
    if (expr->unary.op == OP_NOT) {
        check_operand(checker, expr->unary.operand, simple(checker, TY_BOOL));
        return simple(checker, TY_BOOL);
    }
    const Ty *type = check_expr(checker, expr->unary.operand, NULL);
    if (is_number(type))
        return type;
    return refuse_operand(checker, expr->span, "`-` needs an Int or a Float, not `%s`", type);
}

// Apart from its caller, whose frame must stay small.
__attribute__((noinline)) static const Ty *refuse_operands(Checker *checker, const Expr *expr,
                                                           const Ty *left, const Ty *right) {
    Phrase phrases[2] = {0};
    ty_describe(&phrases[0], left);
    ty_describe(&phrases[1], right);
    return complain(checker, NCS_E_TYPE, expr->span, "`%s` needs two Ints%s, not `%s` and `%s`",
                    operator_spelling(expr->binary.op),
                    expr->binary.op == OP_ADD ? ", two Floats or two Strings" : " or two Floats",
                    phrases[0].text, phrases[1].text);
}

// Also for the operands of an ordering, and for a compound assignment.
const Ty *check_arithmetic(Checker *checker, const Expr *expr, const Ty *left, const Ty *right) {
    if (left->kind == TY_ANY || right->kind == TY_ANY)
        return leave_to_run_time(checker);
    if (left->kind == TY_NEVER || right->kind == TY_NEVER)
        return left->kind == TY_NEVER ? left : right;
    bool is_valid = is_number(left) || (expr->binary.op == OP_ADD && left->kind == TY_STRING);
    if (!is_valid || left->kind != right->kind)
        return refuse_operands(checker, expr, left, right);
    return left->is_doubtful ? right : left;
}

const Ty *check_binary(Checker *checker, const Expr *expr) {
    Operator op = expr->binary.op;
    const Ty *boolean = simple(checker, TY_BOOL);
    if (op == OP_AND || op == OP_OR) {
        check_operand(checker, expr->binary.left, boolean);
        bool had_diverged = checker->has_diverged;
        check_operand(checker, expr->binary.right, boolean);
        checker->has_diverged = had_diverged;
        return boolean;
    }
    const Ty *left = check_expr(checker, expr->binary.left, NULL);
    const Ty *right = check_expr(checker, expr->binary.right, NULL);
    if (op == OP_EQUAL || op == OP_NOT_EQUAL)
        return boolean;
    const Ty *type = check_arithmetic(checker, expr, left, right);
    return op >= OP_LESS && op <= OP_GREATER_EQUAL ? boolean : type;
}
