#include "check/constructors.h"

#include "syntax/syntax.h"

const Variant *path_variant(const Path *path) {
    if (path->target == TARGET_STRUCT)
        return path->item->variants;
    return path->target == TARGET_VARIANT ? path->variant : NULL;
}

bool pattern_suits(const Unit *unit, const Pattern *pattern, const Variant *variant) {
    if (pattern->kind == PATTERN_VARIANT)
        return pattern->count == variant->count && (variant->form != FORM_NAMED || !variant->count);
    for (const Pattern *part = pattern->parts; part; part = part->next)
        if (variant->form != FORM_NAMED || !find_field(unit, variant, part->field))
            return false;
    return true;
}

Constructor pattern_constructor(const Unit *unit, const Pattern *pattern) {
    const Literal *literal = &pattern->literal;
    if (pattern->kind == PATTERN_TUPLE)
        return (Constructor){.family = FAMILY_TUPLE, .arity = pattern->count, .siblings = 1};
    if (pattern->kind == PATTERN_LITERAL && literal->kind == LITERAL_UNIT)
        return (Constructor){.family = FAMILY_UNIT, .siblings = 1};
    if (pattern->kind == PATTERN_LITERAL && literal->kind == LITERAL_BOOL)
        return (Constructor){.family = FAMILY_BOOL, .index = !literal->integer, .siblings = 2};

    const Variant *variant = pattern->kind == PATTERN_LITERAL ? NULL : path_variant(&pattern->path);
    if (!variant || !pattern_suits(unit, pattern, variant))
        return (Constructor){.family = FAMILY_OPEN};
    const Item *item = variant->item;
    return (Constructor){.family = FAMILY_ITEM,
                         .item = item,
                         .index = variant->index,
                         .siblings = item->kind == ITEM_STRUCT ? 1 : item->count};
}

static const void *index_key(uint32_t index) {
    return (const void *)(uintptr_t)index;
}

Part *part_at(Unit *unit, Table *parts, const Part *parent, uint32_t index) {
    Part *part = table_get(parts, parent, index_key(index));
    if (!part) {
        part = NEW(unit, Part);
        *table_at(unit, parts, parent, index_key(index)) = part;
    }
    return part;
}

static const Part *assumed_part(const Table *parts, const Part *parent, uint32_t index) {
    const Part *part = table_get(parts, parent, index_key(index));
    return part && part->assumed ? part : NULL;
}

static void describe_payload(Phrase *phrase, const Table *parts, const Part *part, uint32_t count) {
    for (uint32_t i = 0; i < count && !phrase->is_full; i++) {
        phrase_add(phrase, i ? ", " : "(");
        describe_assumed(phrase, parts, assumed_part(parts, part, i));
    }
}

static void describe_fields(Phrase *phrase, const Table *parts, const Part *part,
                            const Variant *variant) {
    uint32_t shown = 0;
    for (const Member *field = variant->members; field; field = field->next) {
        const Part *inner = assumed_part(parts, part, field->index);
        if (!inner)
            continue;
        phrase_add(phrase, shown++ ? ", " : " { ");
        phrase_add(phrase, field->name->text);
        phrase_add(phrase, ": ");
        describe_assumed(phrase, parts, inner);
    }
    if (shown)
        phrase_add(phrase, shown == variant->count ? " }" : ", .. }");
    else
        phrase_add(phrase, " { .. }");
}

static void describe_variant(Phrase *phrase, const Table *parts, const Part *part) {
    const Item *item = part->assumed->item;
    const Variant *variant = item->variants;
    while (variant->index != part->assumed->index)
        variant = variant->next;
    if (item->kind == ITEM_ENUM && !name_is(item->name, "Option") &&
        !name_is(item->name, "Result")) {
        phrase_add(phrase, item->name->text);
        phrase_add(phrase, "::");
    }
    phrase_add(phrase, variant->name->text);
    if (variant->form == FORM_NAMED) {
        describe_fields(phrase, parts, part, variant);
    } else if (variant->form == FORM_TUPLE) {
        describe_payload(phrase, parts, part, variant->count);
        phrase_add(phrase, ")");
    }
}

void describe_assumed(Phrase *phrase, const Table *parts, const Part *part) {
    const Constructor *assumed = part ? part->assumed : NULL;
    if (phrase->is_full)
        return;
    switch (assumed ? assumed->family : FAMILY_OPEN) {
    case FAMILY_OPEN:
        phrase_add(phrase, "_");
        break;
    case FAMILY_UNIT:
        phrase_add(phrase, "()");
        break;
    case FAMILY_BOOL:
        phrase_add(phrase, assumed->index ? "false" : "true");
        break;
    case FAMILY_TUPLE:
        describe_payload(phrase, parts, part, assumed->arity);
        phrase_add(phrase, assumed->arity == 1 ? ",)" : ")");
        break;
    case FAMILY_ITEM:
        describe_variant(phrase, parts, part);
    }
}
