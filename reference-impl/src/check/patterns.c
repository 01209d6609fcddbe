// The types that a pattern gives to its names, and patterns that cannot match (manual 11.1).
#include "check/checker.h"
#include "syntax/syntax.h"

void check_binding(Checker *checker, const Local *local, const Ty *type, bool is_declared) {
    Binding *binding = &checker->bindings[local->id];
    binding->is_declared = is_declared;
    if (checker->stops_inferring && binding->is_written && !local->annotation)
        type = simple(checker, TY_ANY);
    // Keep what other alternatives, and the writes of earlier walks, have put there.
    binding->type = binding->type ? ty_join(&checker->types, binding->type, type) : type;
}

static void check_parts_as(Checker *checker, const Pattern *pattern, const Ty *type,
                           bool is_declared) {
    for (const Pattern *part = pattern->parts; part; part = part->next)
        check_pattern(checker, part, type, is_declared);
}

// Whether a value of this type may be of any kind, so that any pattern may be tried on it.
static bool admits_any_pattern(const Ty *type) {
    return ty_is_open(type) || type->kind == TY_ERROR || type->kind == TY_GENERIC;
}

// The type of the parts of a pattern that says nothing sure about a value of `type`.
static const Ty *mismatch(Checker *checker, const Pattern *pattern, const Ty *type) {
    if (type->kind == TY_NEVER)
        return type;
    if (admits_any_pattern(type))
        return simple(checker, TY_ANY);
    return complain_of_types(checker, NCS_E_TYPE, pattern->span,
                             "this pattern cannot match a value of type `%s`", type, NULL);
}

static void check_tuple_pattern(Checker *checker, const Pattern *pattern, const Ty *type,
                                bool is_declared) {
    if (type->kind != TY_TUPLE || type->count != pattern->count) {
        check_parts_as(checker, pattern, mismatch(checker, pattern, type), false);
        return;
    }
    uint32_t index = 0;
    for (const Pattern *part = pattern->parts; part; part = part->next)
        check_pattern(checker, part, ty_part(&checker->types, type, index++), is_declared);
}

static void check_variant_pattern(Checker *checker, const Pattern *pattern, const Ty *type,
                                  bool is_declared) {
    Types *types = &checker->types;
    const Variant *variant = path_variant(&pattern->path);
    if (!variant) {
        check_parts_as(checker, pattern, leave_to_run_time(checker), false);
        return;
    }
    if (variant->item->is_standard_error && ty_is_standard_error(type))
        type = ty_inherit(types, ty_of_item(types, variant->item), type);
    if (!ty_is_item(type, variant->item) || !pattern_suits(checker->unit, pattern, variant)) {
        check_parts_as(checker, pattern, mismatch(checker, pattern, type), false);
        return;
    }
    const Member *next = variant->members;
    for (const Pattern *part = pattern->parts; part; part = part->next, next = next->next) {
        const Member *member = part->field ? find_field(checker->unit, variant, part->field) : next;
        check_pattern(checker, part, ty_of_member(types, type, member), is_declared);
    }
}

void check_pattern(Checker *checker, const Pattern *pattern, const Ty *type, bool is_declared) {
    switch (pattern->kind) {
    case PATTERN_WILDCARD:
        break;
    case PATTERN_BINDING:
        check_binding(checker, pattern->path.local, type, is_declared);
        break;
    case PATTERN_LITERAL:
        if (ty_of_literal(&checker->types, &pattern->literal)->kind != type->kind)
            mismatch(checker, pattern, type);
        break;
    case PATTERN_TUPLE:
        check_tuple_pattern(checker, pattern, type, is_declared);
        break;
    case PATTERN_OR:
        check_parts_as(checker, pattern, type, is_declared);
        break;
    default:
        check_variant_pattern(checker, pattern, type, is_declared);
    }
}
