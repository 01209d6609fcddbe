// Fields, elements and assignment (NCIP-030 S1, manual 7). A write must fit the annotations on its
// way, and widens a local that has none.
#include "check/checker.h"
#include "syntax/syntax.h"

static const Ty *bound_part(const Checker *checker, const Place *place, TyKind kind,
                            uint32_t index) {
    const Ty *part = ty_part_if(place->bound, kind, index);
    if (part)
        return part;
    return place->bound == checker->types.lost ? place->bound : simple(checker, TY_ANY);
}

static void check_element(Checker *checker, Place *place) {
    Types *types = &checker->types;
    const Place *parent = place->parent;
    Expr *index = place->expr->binary.right;
    if (parent->type->kind == TY_LIST) {
        check_operand(checker, index, simple(checker, TY_INT));
        place->type = ty_part(types, parent->type, 0);
        place->bound = bound_part(checker, parent, TY_LIST, 0);
    } else if (parent->type->kind == TY_MAP) {
        const Ty *bound = bound_part(checker, parent, TY_MAP, 0);
        place->key = check_expr(checker, index, bound);
        check_map_key(checker, index->span, place->key);
        place->certainty = weaker_fit(place->certainty, ty_fit(types, place->key, bound));
        place->type = ty_part(types, parent->type, 1);
        place->bound = bound_part(checker, parent, TY_MAP, 1);
    } else {
        check_expr(checker, index, NULL);
        place->type = refuse_operand(checker, place->expr->span,
                                     "only a list or a map can be indexed, not `%s`", parent->type);
    }
}

__attribute__((noinline)) static const Ty *refuse_field(Checker *checker, const Expr *expr,
                                                        const Ty *owner) {
    Phrase phrase = {0};
    ty_describe(&phrase, owner);
    return complain(checker, NCS_E_TYPE, expr->span, "`%s` has no field `%s`", phrase.text,
                    expr->call.name->text);
}

static void check_field(Checker *checker, Place *place) {
    Types *types = &checker->types;
    const Ty *owner = place->parent->type;
    if (ty_is_open(owner)) {
        place->type = owner->kind == TY_NEVER ? owner : leave_to_run_time(checker);
        return;
    }
    if (owner->kind == TY_NAMED && owner->item->kind == ITEM_STRUCT)
        place->member = find_field(checker->unit, owner->item->variants, place->expr->call.name);
    if (!place->member) {
        place->type = refuse_field(checker, place->expr, owner);
        return;
    }
    place->type = ty_of_member(types, owner, place->member);
    Instance instance = ty_item_instance(types, owner->item, place->parent->bound);
    place->bound =
        ty_substitute(types, &instance, ty_of_annotation(types, place->member->type), USE_GIVEN);
}

static Fit certainty_of(const Ty *type) {
    if (type->kind == TY_ANY)
        return FIT_UNKNOWN;
    return type->is_doubtful ? FIT_DOUBTFUL : FIT_SURE;
}

Place *check_place(Checker *checker, Expr *expr) {
    Place *place = SCRATCH(&checker->scratch, Place, 1);
    *place = (Place){.expr = expr, .bound = simple(checker, TY_ANY), .certainty = FIT_SURE};
    if (expr->kind != EXPR_FIELD && expr->kind != EXPR_INDEX) {
        place->type = check_expr(checker, expr, NULL);
        if (expr->kind == EXPR_PATH && expr->path.target == TARGET_LOCAL)
            place->root = expr->path.local;
        if (place->root && checker->bindings[place->root->id].is_declared)
            place->bound = place->type;
        return place;
    }
    bool is_field = expr->kind == EXPR_FIELD;
    Place *parent = check_place(checker, is_field ? expr->call.subject : expr->binary.left);
    place->parent = parent;
    place->root = parent->root;
    place->certainty = weaker_fit(parent->certainty, certainty_of(parent->type));
    if (is_field)
        check_field(checker, place);
    else
        check_element(checker, place);
    return place;
}

static void record_store(Checker *checker, const Place *place, Expr *value, Fit fit) {
    record_fit(checker, value, weaker_fit(fit, place->certainty));
}

const Ty *check_stored(Checker *checker, const Place *place, Expr *value, uint32_t part) {
    const Ty *bound = bound_part(checker, place, place->type->kind, part);
    size_t error_count = checker->error_count;
    const Ty *type = check_expr(checker, value, bound);
    Fit fit = ty_fit(&checker->types, type, bound);
    record_store(checker, place, value, weaker_fit(fit, certainty_of(place->type)));
    return checker->error_count == error_count || bound->kind == TY_ANY ? type : bound;
}

// The narrowest type of the parent of `place` when the place holds a `type`.
static const Ty *type_around(Checker *checker, const Place *place, const Ty *type) {
    Types *types = &checker->types;
    const Ty *parent = place->parent->type;
    if (place->member) {
        Instance instance = ty_item_instance(types, parent->item, NULL);
        ty_learn(types, &instance, ty_of_annotation(types, place->member->type), type);
        return ty_of_instance(types, parent->item, &instance);
    }
    if (place->key)
        return ty_pair(types, TY_MAP, place->key, type);
    return parent->kind == TY_LIST ? ty_wrap(types, TY_LIST, type) : parent;
}

void widen_place(Checker *checker, const Place *place, const Ty *type) {
    // The run time holds an annotated variable or parameter to its annotation.
    if (!place->root || place->root->annotation)
        return;
    Binding *binding = &checker->bindings[place->root->id];
    for (; place->parent; place = place->parent)
        type = type_around(checker, place, type);
    type = ty_join(&checker->types, binding->type, type);
    checker->has_widened |= type != binding->type;
    binding->type = type;
    binding->is_written = true;
}

static void check_mutable(Checker *checker, const Expr *assignment, const Place *place) {
    bool is_whole = !place->parent;
    while (place->parent)
        place = place->parent;
    if (place->expr->kind != EXPR_PATH || place->expr->path.target == TARGET_UNKNOWN)
        return;
    const Path *path = &place->expr->path;
    if (place->root && place->root->is_mut)
        return;
    const char *reason = "only a variable declared with `let mut` can change";
    if (place->root)
        reason = "it is not declared with `let mut`";
    else if (path->target == TARGET_CONST)
        reason = "it is a constant";
    complain(checker, NCS_E_IMMUTABLE_ASSIGN, assignment->span, "cannot assign to %s`%s`: %s",
             is_whole ? "" : "a part of ", path->name->text, reason);
}

static bool is_empty_block(const Expr *expr) {
    return expr->kind == EXPR_BLOCK && !expr->block.statements && !expr->block.tail;
}

const Ty *check_assignment(Checker *checker, const Expr *expr) {
    // The target is not read, so a variable that holds nothing yet is no dead end.
    bool had_diverged = checker->has_diverged;
    const Place *place = check_place(checker, expr->binary.left);
    checker->has_diverged = had_diverged;
    check_mutable(checker, expr, place);

    Expr *value = expr->binary.right;
    size_t error_count = checker->error_count;
    const Ty *type;
    if (expr->binary.op != OP_NONE)
        type = check_arithmetic(checker, expr, place->type, check_expr(checker, value, NULL));
    else if (place->type->kind == TY_MAP && is_empty_block(value))
        type = check_expr(checker, value, place->type);
    else
        type = check_expr(checker, value, place->bound);
    record_store(checker, place, value, ty_fit(&checker->types, type, place->bound));
    // A value that was refused must not widen the place, or the next walk would accept it.
    bool is_refused = checker->error_count != error_count &&
                      (expr->binary.op != OP_NONE || place->bound->kind != TY_ANY);
    widen_place(checker, place, is_refused ? place->type : type);
    return simple(checker, TY_UNIT);
}
