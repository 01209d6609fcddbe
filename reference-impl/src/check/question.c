// The `?` operator, and the two traits that errors use (NCIP-030 S2, manual 14).
#include "check/checker.h"

// Each `?` looks through the conversions of its target, so without a limit the work is quadratic.
#define MAX_CONVERSIONS 128

// How sure it is that `?` turns an `error` into a `target`.
static Fit error_fit(Checker *checker, const Ty *error, const Ty *target) {
    Types *types = &checker->types;
    Fit best = ty_fit(types, error, target);
    if (best != FIT_NO || target->kind != TY_NAMED)
        return best;
    const Instance erased = {0};
    bool results_are_sure = !target->count;
    size_t seen = 0;
    for (const Conversion *each = target->item->conversions; each; each = each->next) {
        if (++seen > MAX_CONVERSIONS || !ty_spend(types))
            return FIT_UNKNOWN;
        const Ty *source = ty_of_annotation(types, each->function->parameters->type);
        Fit fit = ty_fit(types, error, ty_substitute(types, &erased, source, USE_GIVEN));
        best = fit > best ? fit : best;
        // The run time chooses by the value, and `[]` fits more conversions than its type does.
        results_are_sure &= ty_of_annotation(types, each->function->result) == target;
    }
    return results_are_sure ? best : weaker_fit(best, FIT_UNKNOWN);
}

static const char *context_message(const Prelude *prelude, const Ty *operand) {
    if (ty_is_item(operand, prelude->option))
        return "`?` on `%s` needs a function that returns an Option, not `%s`";
    if (ty_is_item(operand, prelude->result))
        return "`?` on `%s` needs a function that returns a Result, not `%s`";
    return "`?` on `%s` needs a function that returns a Result or an Option, not `%s`";
}

static void check_early_return(Checker *checker, const Expr *expr, const Ty *operand) {
    const Prelude *prelude = &checker->unit->prelude;
    Exit *exit = checker->exit;
    const Ty *declared = exit->declared;
    bool can_fail = ty_is_item(declared, prelude->result) || ty_is_item(declared, prelude->option);
    if (!can_fail || (!ty_is_open(operand) && operand->item != declared->item)) {
        complain_of_types(checker, NCS_E_QUESTION_CONTEXT, expr->span,
                          context_message(prelude, operand), operand, declared);
        return;
    }
    Fit fit = operand->is_doubtful ? FIT_DOUBTFUL : FIT_SURE;
    if (operand->kind == TY_ANY)
        fit = FIT_UNKNOWN;
    if (ty_is_item(operand, prelude->result))
        fit = weaker_fit(fit, error_fit(checker, operand->parts[1], declared->parts[1]));
    if (fit == FIT_NO)
        complain_of_types(checker, NCS_E_ERROR_CONVERT, expr->span,
                          "`?` cannot turn the error `%s` into `%s`: no `impl From` converts it",
                          operand->parts[1], declared->parts[1]);
    exit->fit = weaker_fit(exit->fit, fit);
}

// What `?` returns when no annotation converts it.
static const Ty *failure_of(Checker *checker, const Ty *operand) {
    Types *types = &checker->types;
    if (ty_is_open(operand))
        return operand;
    const Ty *parts[] = {simple(checker, TY_NEVER), operand->parts[operand->count - 1]};
    return ty_inherit(types, ty_make(types, TY_NAMED, operand->item, parts, operand->count),
                      operand);
}

const Ty *check_question(Checker *checker, const Expr *expr) {
    const Prelude *prelude = &checker->unit->prelude;
    const Ty *operand = check_expr(checker, expr->unary.operand, NULL);
    bool is_known = ty_is_item(operand, prelude->result) || ty_is_item(operand, prelude->option);
    if (is_known || ty_is_open(operand)) {
        const Ty *declared = checker->exit->declared;
        if (declared && declared->kind != TY_ANY)
            check_early_return(checker, expr, operand);
        else
            record_exit(checker, failure_of(checker, operand));
    }
    if (!is_known)
        return refuse_operand(checker, expr->span, "`?` needs a Result or an Option, not `%s`",
                              operand);
    return ty_part(&checker->types, operand, 0);
}

void check_trait_method(Checker *checker, const Function *function) {
    const Type *trait = function->impl ? function->impl->trait : NULL;
    if (!trait || trait->kind != TYPE_NAMED)
        return;
    Types *types = &checker->types;
    const Ty *wanted;
    if (name_is(trait->path.name, "Error") && name_is(function->name, "message")) {
        wanted = simple(checker, TY_STRING);
        if (!function->has_self || function->count != 1)
            complain(checker, NCS_E_TYPE, function->span, "`message` must take only `self`");
    } else if (name_is(trait->path.name, "From") && name_is(function->name, "from")) {
        wanted = ty_of_annotation(types, function->impl->type);
        if (function->has_self || function->count != 1)
            complain(checker, NCS_E_TYPE, function->span,
                     "`from` must take one parameter, and no `self`");
    } else {
        return;
    }
    const Ty *result = ty_of_annotation(types, function->result);
    if (ty_fit(types, result, wanted) == FIT_NO)
        complain_of_types(checker, NCS_E_TYPE, function->result->span,
                          "the trait requires the result `%s`, not `%s`", wanted, result);
}
