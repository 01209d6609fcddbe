// Blocks, bindings, branches, loops and jumps (manual 6, 10 and 11). Jumps are Never (S13).
#include "check/checker.h"

typedef struct Loop {
    struct Loop *outer;
    const Expr *expr;
    const Ty *wanted; // or NULL
    const Ty *found;  // what its `break`s give
} Loop;

static void check_let(Checker *checker, const Stmt *let) {
    const Ty *declared =
        let->annotation ? ty_of_annotation(&checker->types, let->annotation) : NULL;
    const Ty *type = simple(checker, TY_NEVER);
    if (let->value)
        type = check_expr(checker, let->value, declared);
    if (let->value && declared)
        record_fit(checker, let->value, ty_fit(&checker->types, type, declared));
    check_pattern(checker, let->pattern, declared ? declared : type, declared != NULL);
}

const Ty *check_block(Checker *checker, Expr *expr, const Ty *wanted) {
    const Ty *never = simple(checker, TY_NEVER);
    expr->block.is_empty_map =
        wanted && wanted->kind == TY_MAP && !expr->block.statements && !expr->block.tail;
    if (expr->block.is_empty_map)
        return ty_pair(&checker->types, TY_MAP, never, never);

    bool had_diverged = checker->has_diverged;
    checker->has_diverged = false;
    for (const Stmt *statement = expr->block.statements; statement; statement = statement->next) {
        if (statement->kind == STMT_LET)
            check_let(checker, statement);
        else if (statement->kind == STMT_EXPR)
            check_expr(checker, statement->value, NULL);
    }
    const Ty *type = simple(checker, TY_UNIT);
    if (expr->block.tail)
        type = check_expr(checker, expr->block.tail, wanted);
    if (checker->has_diverged)
        type = never;
    checker->has_diverged |= had_diverged;
    return type;
}

// Checks code that may not run, so that its diverging says nothing of what follows.
static const Ty *check_branch(Checker *checker, Expr *expr, const Ty *wanted) {
    bool had_diverged = checker->has_diverged;
    const Ty *type = check_expr(checker, expr, wanted);
    checker->has_diverged = had_diverged;
    return type;
}

const Ty *check_if(Checker *checker, const Expr *expr, const Ty *wanted) {
    Types *types = &checker->types;
    check_operand(checker, expr->branch.condition, simple(checker, TY_BOOL));
    const Ty *otherwise = simple(checker, TY_UNIT);
    if (!expr->branch.otherwise && wanted && ty_fit(types, otherwise, wanted) == FIT_NO) {
        check_branch(checker, expr->branch.then, NULL);
        return complain_of_types(checker, NCS_E_TYPE, expr->span,
                                 "expected `%s`, but an `if` without `else` can give `Unit`",
                                 wanted, NULL);
    }
    const Ty *then = check_branch(checker, expr->branch.then, wanted);
    if (expr->branch.otherwise)
        otherwise = check_branch(checker, expr->branch.otherwise, wanted);
    return ty_join(types, then, otherwise);
}

const Ty *check_match(Checker *checker, Expr *expr, const Ty *wanted) {
    const Ty *subject = check_expr(checker, expr->match.subject, NULL);
    const Ty *type = simple(checker, TY_NEVER);
    bool had_diverged = checker->has_diverged, patterns_fit = true;
    for (const Arm *arm = expr->match.arms; arm; arm = arm->next) {
        size_t error_count = checker->error_count;
        check_pattern(checker, arm->pattern, subject, false);
        patterns_fit &= checker->error_count == error_count;
        if (arm->guard)
            check_operand(checker, arm->guard, simple(checker, TY_BOOL));
        type = ty_join(&checker->types, type, check_expr(checker, arm->body, wanted));
    }
    checker->has_diverged = had_diverged;
    if (patterns_fit)
        remember_expr(checker, &checker->matches, expr);
    return type;
}

static const Ty *check_collection(Checker *checker, Expr *expr) {
    Types *types = &checker->types;
    const Ty *type = check_expr(checker, expr, NULL);
    if (type->kind == TY_LIST)
        return ty_part(types, type, 0);
    if (type->kind == TY_MAP)
        return ty_inherit(types, ty_pair(types, TY_TUPLE, type->parts[0], type->parts[1]), type);
    return refuse_operand(checker, expr->span, "`for` needs a list or a map, not `%s`", type);
}

static bool is_literal_true(const Expr *expr) {
    return expr->kind == EXPR_LITERAL && expr->literal.kind == LITERAL_BOOL &&
           expr->literal.integer;
}

const Ty *check_loop(Checker *checker, const Expr *expr, const Ty *wanted) {
    Expr *head = expr->loop.head;
    Loop loop = {checker->loop, expr, NULL, simple(checker, TY_NEVER)};
    if (expr->kind == EXPR_LOOP)
        loop.wanted = wanted;
    else if (expr->kind == EXPR_FOR)
        check_pattern(checker, expr->loop.pattern, check_collection(checker, head), false);
    else
        check_operand(checker, head, simple(checker, TY_BOOL));

    checker->loop = &loop;
    check_branch(checker, expr->loop.body, NULL);
    checker->loop = loop.outer;
    bool is_endless =
        expr->kind == EXPR_LOOP || (expr->kind == EXPR_WHILE && is_literal_true(head));
    return is_endless ? loop.found : simple(checker, TY_UNIT);
}

void record_exit(Checker *checker, const Ty *type) {
    Exit *exit = checker->exit;
    if (exit->declared)
        exit->fit = weaker_fit(exit->fit, ty_fit(&checker->types, type, exit->declared));
    else
        exit->found = ty_join(&checker->types, exit->found, type);
}

// The value of a `break` or `return`.
static const Ty *check_carried(Checker *checker, const Expr *jump, const Ty *wanted) {
    if (jump->jump.value)
        return check_expr(checker, jump->jump.value, wanted);
    const Ty *unit = simple(checker, TY_UNIT);
    if (wanted && ty_fit(&checker->types, unit, wanted) == FIT_NO)
        return complain_of_types(checker, NCS_E_TYPE, jump->span,
                                 "expected `%s`, but this gives no value", wanted, NULL);
    return unit;
}

const Ty *check_jump(Checker *checker, const Expr *expr) {
    if (expr->kind == EXPR_RETURN)
        record_exit(checker, check_carried(checker, expr, checker->exit->declared));
    if (expr->kind == EXPR_BREAK) {
        Loop *loop = checker->loop;
        while (loop->expr != expr->jump.loop)
            loop = loop->outer;
        const Ty *type = check_carried(checker, expr, loop->wanted);
        if (loop->expr->kind != EXPR_LOOP)
            type = simple(checker, TY_UNIT);
        loop->found = ty_join(&checker->types, loop->found, type);
    }
    return simple(checker, TY_NEVER);
}
