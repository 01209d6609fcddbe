// When a value fits a type, and what holds the values of two (NCIP-030 S4). Values are never
// shared for writing, so a compound type fits another when each part does.
#include "check/types.h"

static bool is_callable(const Ty *type) {
    return type->kind == TY_FUNCTION || type->kind == TY_CONSTRUCTOR;
}

static bool have_same_head(const Ty *a, const Ty *b) {
    // An effect fails with its family's error or with a denial, so these stand for one another.
    if (ty_is_standard_error(a) && ty_is_standard_error(b))
        return true;
    return a->kind == b->kind && a->origin == b->origin && a->count == b->count;
}

Fit ty_fit(Types *types, const Ty *value, const Ty *wanted) {
    if (wanted == types->lost)
        return FIT_UNKNOWN;
    if (wanted->kind == TY_ANY || wanted->kind == TY_ERROR)
        return FIT_SURE;
    if (value == wanted && !value->has_lost)
        return value->has_doubt ? FIT_DOUBTFUL : FIT_SURE;

    Fit fit = value->is_doubtful ? FIT_DOUBTFUL : FIT_SURE;
    if (value->kind == TY_NEVER)
        return fit;
    // No annotation means Never: where that is wanted, nothing has been inferred.
    if (value->kind == TY_ANY || wanted->kind == TY_NEVER)
        return FIT_UNKNOWN;
    if (is_callable(value) && is_callable(wanted))
        return FIT_UNKNOWN;
    if (!have_same_head(value, wanted))
        return FIT_NO;
    for (uint32_t i = 0; i < value->count && fit != FIT_NO; i++) {
        if (!ty_spend(types))
            return FIT_UNKNOWN;
        fit = weaker_fit(fit, ty_fit(types, value->parts[i], wanted->parts[i]));
    }
    return fit;
}

static const Ty *join_parts(Types *types, const Ty *a, const Ty *b) {
    ScratchMark mark = types->scratch->top;
    const Ty **parts = SCRATCH(types->scratch, const Ty *, a->count);
    uint32_t done = 0;
    for (; done < a->count && ty_spend(types); done++)
        parts[done] = ty_join(types, a->parts[done], b->parts[done]);
    const Ty *type =
        done == a->count ? ty_make(types, a->kind, a->origin, parts, a->count) : types->lost;
    types->scratch->top = mark;
    return type;
}

const Ty *ty_join(Types *types, const Ty *a, const Ty *b) {
    if (a == b || a->kind == TY_ANY)
        return a;
    const Ty *type = types->simple[TY_ANY];
    if (b->kind == TY_NEVER)
        type = a;
    else if (a->kind == TY_NEVER)
        type = b;
    else if (have_same_head(a, b))
        type = join_parts(types, a, b);
    else if (is_callable(a) && is_callable(b))
        type = ty_make(types, TY_FUNCTION, NULL, NULL, 0);
    return ty_inherit(types, ty_inherit(types, type, a), b);
}
