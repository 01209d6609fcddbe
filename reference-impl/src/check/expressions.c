// The type of an expression, and of the literals of lists, tuples and maps (manual 5.2, 16).
#include "check/checker.h"

void record_fit(Checker *checker, Expr *expr, Fit fit) {
    expr->is_proven = fit == FIT_SURE;
    if (fit == FIT_DOUBTFUL)
        remember_expr(checker, &checker->doubtful, expr);
    else if (fit != FIT_SURE)
        leave_to_run_time(checker);
}

static bool is_simple_key(Checker *checker, const Ty *type) {
    if (type->kind == TY_ANY || type->kind == TY_GENERIC || type->kind == TY_ERROR) {
        leave_to_run_time(checker);
        return true;
    }
    return type->kind == TY_NEVER || type->kind == TY_BOOL || type->kind == TY_INT ||
           type->kind == TY_CHAR || type->kind == TY_STRING;
}

void check_map_key(Checker *checker, Span span, const Ty *key) {
    bool is_valid = key->kind == TY_TUPLE || is_simple_key(checker, key);
    for (uint32_t i = 0; is_valid && i < key->count; i++)
        is_valid = is_simple_key(checker, key->parts[i]);
    if (!is_valid)
        complain_of_types(checker, NCS_E_TYPE, span,
                          "a map key is a Bool, Int, Char, String or a tuple of those, not `%s`",
                          key, NULL);
}

static const Ty *check_list(Checker *checker, const Expr *expr, const Ty *wanted) {
    const Ty *wanted_element = ty_part_if(wanted, TY_LIST, 0);
    const Ty *element = simple(checker, TY_NEVER);
    for (Expr *item = expr->list.items; item; item = item->next)
        element = ty_join(&checker->types, element, check_expr(checker, item, wanted_element));
    return ty_wrap(&checker->types, TY_LIST, element);
}

static const Ty *check_tuple(Checker *checker, const Expr *expr, const Ty *wanted) {
    if (wanted && wanted->count != expr->list.count)
        wanted = NULL;
    const Ty **parts = SCRATCH(&checker->scratch, const Ty *, expr->list.count);
    uint32_t count = 0;
    for (Expr *item = expr->list.items; item; item = item->next, count++)
        parts[count] = check_expr(checker, item, ty_part_if(wanted, TY_TUPLE, count));
    return ty_make(&checker->types, TY_TUPLE, NULL, parts, count);
}

static const Ty *check_map(Checker *checker, const Expr *expr, const Ty *wanted) {
    const Ty *keys = simple(checker, TY_NEVER), *values = keys;
    for (Expr *item = expr->list.items; item; item = item->next->next) {
        const Ty *key = check_expr(checker, item, ty_part_if(wanted, TY_MAP, 0));
        check_map_key(checker, item->span, key);
        keys = ty_join(&checker->types, keys, key);
        const Ty *value = check_expr(checker, item->next, ty_part_if(wanted, TY_MAP, 1));
        values = ty_join(&checker->types, values, value);
    }
    return ty_pair(&checker->types, TY_MAP, keys, values);
}

// `wanted` goes down only into the expressions whose value is made of their parts' values.
static const Ty *infer(Checker *checker, Expr *expr, const Ty *wanted) {
    switch (expr->kind) {
    case EXPR_LITERAL:
        return ty_of_literal(&checker->types, &expr->literal);
    case EXPR_PATH:
        return check_path(checker, expr);
    case EXPR_LIST:
        return check_list(checker, expr, wanted);
    case EXPR_TUPLE:
        return check_tuple(checker, expr, wanted);
    case EXPR_MAP:
        return check_map(checker, expr, wanted);
    case EXPR_STRUCT:
        return check_struct_literal(checker, expr, wanted);
    case EXPR_UNARY:
        return check_unary(checker, expr);
    case EXPR_BINARY:
        return check_binary(checker, expr);
    case EXPR_ASSIGN:
        return check_assignment(checker, expr);
    case EXPR_CALL:
        return check_call(checker, expr, wanted);
    case EXPR_METHOD:
        return check_method(checker, expr);
    case EXPR_FIELD:
    case EXPR_INDEX:
        return check_place(checker, expr)->type;
    case EXPR_TRY:
        return check_question(checker, expr);
    case EXPR_AWAIT:
        return check_await(checker, expr);
    case EXPR_BLOCK:
        return check_block(checker, expr, wanted);
    case EXPR_IF:
        return check_if(checker, expr, wanted);
    case EXPR_MATCH:
        return check_match(checker, expr, wanted);
    case EXPR_LOOP:
    case EXPR_WHILE:
    case EXPR_FOR:
        return check_loop(checker, expr, wanted);
    case EXPR_SCOPE:
        return check_scope(checker, expr, wanted);
    case EXPR_SPAWN:
        return check_spawn(checker, expr);
    default:
        return check_jump(checker, expr);
    }
}

static const char *mismatch_message(const Expr *expr) {
    if (expr->kind == EXPR_BLOCK && !expr->block.tail)
        return "expected `%s`, found `%s`: this block ends without a value";
    return "expected `%s`, found `%s`";
}

// Releases the scratch memory that the expression's check took.
const Ty *check_expr(Checker *checker, Expr *expr, const Ty *wanted) {
    ScratchMark mark = checker->scratch.top;
    expr->is_proven = false; // an earlier walk may have known too little
    const Ty *type = infer(checker, expr, wanted);
    checker->scratch.top = mark;
    checker->has_diverged |= type == simple(checker, TY_NEVER);
    if (wanted && ty_fit(&checker->types, type, wanted) == FIT_NO)
        return complain_of_types(checker, NCS_E_TYPE, expr->span, mismatch_message(expr), wanted,
                                 type);
    return type;
}

const Ty *check_operand(Checker *checker, Expr *expr, const Ty *wanted) {
    const Ty *type = check_expr(checker, expr, wanted);
    if (ty_fit(&checker->types, type, wanted) == FIT_UNKNOWN)
        leave_to_run_time(checker);
    return type;
}

void check_each(Checker *checker, Expr *expr) {
    for (; expr; expr = expr->next)
        check_expr(checker, expr, NULL);
}
