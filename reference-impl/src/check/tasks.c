// Scopes, tasks and channels (NCIP-030 S5, manual 17). Whether a scope is running, or a task was
// cancelled, shows only at run time, and nothing there checks what a Task<T> or a channel holds.
#include "check/checker.h"

const Ty *check_scope(Checker *checker, const Expr *expr, const Ty *wanted) {
    if (!expr->task.collects)
        return check_expr(checker, expr->task.body, wanted);
    check_expr(checker, expr->task.body, NULL);
    const Ty *any = simple(checker, TY_ANY);
    return ty_wrap(&checker->types, TY_LIST, ty_result(&checker->types, any, any));
}

const Ty *check_spawn(Checker *checker, const Expr *expr) {
    Exit *outer = checker->exit;
    Exit exit = {.found = simple(checker, TY_NEVER)};
    bool had_diverged = checker->has_diverged;
    checker->exit = &exit;
    record_exit(checker, check_expr(checker, expr->task.body, NULL));
    checker->exit = outer;
    checker->has_diverged = had_diverged;
    leave_to_run_time(checker);
    return ty_wrap(&checker->types, TY_TASK, exit.found);
}

const Ty *check_await(Checker *checker, const Expr *expr) {
    Types *types = &checker->types;
    const Ty *task = check_expr(checker, expr->unary.operand, NULL);
    if (task->kind != TY_TASK)
        return refuse_operand(checker, expr->span, "only a task can be awaited, not `%s`", task);
    const Ty *value = task->parts[0];
    if (ty_is_item(value, checker->unit->prelude.result))
        return ty_doubt(types, value);
    const Ty *any = simple(checker, TY_ANY);
    if (value->kind == TY_ANY || value->kind == TY_GENERIC || value->kind == TY_ERROR)
        return ty_result(types, any, any);
    return ty_doubt(types, ty_result(types, value, simple(checker, TY_NEVER)));
}

const Ty *check_channel(Checker *checker, const Expr *callee) {
    Types *types = &checker->types;
    const Ty *message = ty_of_annotation(types, callee->type_arguments);
    leave_to_run_time(checker);
    return ty_pair(types, TY_TUPLE, ty_wrap(types, TY_SENDER, message),
                   ty_wrap(types, TY_RECEIVER, message));
}
