// The types of one program, and the patterns that recipes state them with.
#include "typed/writer.h"

#include <string.h>

enum {
    PALETTE_DRAWS = 9
};

static TypeId intern_type(Writer *writer, int shape, TypeId first, TypeId second) {
    for (size_t i = 0; i < writer->type_count; i++) {
        const Type *type = &writer->types[i];
        if (type->shape == shape && type->arguments[0] == first && type->arguments[1] == second)
            return (TypeId)i;
    }
    if (writer->type_count == MAX_TYPES)
        return NONE;
    writer->types[writer->type_count] =
        (Type){shape, {first, second}, .scalar = writer->scalar_shapes >> shape & 1};
    return (TypeId)writer->type_count++;
}

static bool unify(const Writer *writer, const TypePattern *pattern, TypeId type, TypeId *bound) {
    if (pattern->variable != NONE) {
        if (bound[pattern->variable] == NONE)
            bound[pattern->variable] = type;
        return bound[pattern->variable] == type;
    }
    const Type *actual = &writer->types[type];
    if (actual->shape != pattern->shape)
        return false;
    for (size_t i = 0; i < TYPE_ARGUMENTS && pattern->arguments[i]; i++)
        if (!unify(writer, pattern->arguments[i], actual->arguments[i], bound))
            return false;
    return true;
}

// Binds the pattern's variables if it matches, and changes nothing if not.
bool type_match(const Writer *writer, const TypePattern *pattern, TypeId type, TypeId *bound) {
    if (type == NONE || (pattern->variable == NONE && pattern->shape != writer->types[type].shape))
        return false;
    TypeId trial[TYPE_VARIABLES];
    memcpy(trial, bound, sizeof trial);
    if (!unify(writer, pattern, type, trial))
        return false;
    memcpy(bound, trial, sizeof trial);
    return true;
}

static bool is_settled(const TypePattern *pattern, const TypeId *bound) {
    if (!pattern)
        return true;
    if (pattern->variable != NONE)
        return bound[pattern->variable] != NONE;
    return is_settled(pattern->arguments[0], bound) && is_settled(pattern->arguments[1], bound);
}

static TypeId instantiate(Writer *writer, const TypePattern *pattern, TypeId *bound) {
    if (pattern->variable != NONE) {
        if (bound[pattern->variable] == NONE && writer->palette_count > 0)
            bound[pattern->variable] =
                writer->palette[dice_below(&writer->dice, writer->palette_count)];
        return bound[pattern->variable];
    }
    TypeId arguments[TYPE_ARGUMENTS] = {NONE, NONE};
    for (size_t i = 0; i < TYPE_ARGUMENTS && pattern->arguments[i]; i++) {
        arguments[i] = instantiate(writer, pattern->arguments[i], bound);
        if (arguments[i] == NONE)
            return NONE;
    }
    return intern_type(writer, pattern->shape, arguments[0], arguments[1]);
}

// Prefers the type of a variable in scope, then one of the palette.
static TypeId familiar_type(Writer *writer, const TypePattern *pattern, TypeId *bound) {
    size_t from = writer->context.visible_from;
    size_t count = dice_chance(&writer->dice, 50) ? writer->progress.variable_count - from : 0;
    size_t offset = dice_below(&writer->dice, MAX_VARIABLES);
    for (size_t i = 0; i < count; i++) {
        TypeId type = writer->variables[from + (offset + i) % count].type;
        if (type_match(writer, pattern, type, bound))
            return type;
    }
    for (size_t i = 0; i < writer->palette_count; i++) {
        TypeId type = writer->palette[(offset + i) % writer->palette_count];
        if (type_match(writer, pattern, type, bound))
            return type;
    }
    return NONE;
}

TypeId type_choose(Writer *writer, const TypePattern *pattern, TypeId *bound) {
    TypeId type = is_settled(pattern, bound) ? NONE : familiar_type(writer, pattern, bound);
    return type != NONE ? type : instantiate(writer, pattern, bound);
}

static const Recipe *draw_recipe(Writer *writer, const Category *category) {
    size_t first = writer->menu_start[category->index], total = 0;
    for (size_t i = first; i < writer->menu_start[category->index + 1]; i++)
        total += writer->menu[i].weight;
    size_t roll = dice_below(&writer->dice, total);
    while (roll >= writer->menu[first].weight)
        roll -= writer->menu[first++].weight;
    return writer->menu[first].recipe;
}

// Each type is built from those drawn before it. Its recipe's form can still refuse it.
void choose_palette(Writer *writer) {
    Progress untouched = writer->progress;
    size_t wanted = 2 + dice_below(&writer->dice, PALETTE_DRAWS - 1);
    writer->type_count = writer->palette_count = 0;
    while (writer->palette_count < wanted) {
        const Recipe *recipe = draw_recipe(writer, writer->landmarks.palette);
        TypeId bound[TYPE_VARIABLES] = {NONE, NONE, NONE, NONE};
        TypeId type = instantiate(writer, recipe->type, bound);
        if (type != NONE && write_recipe(writer, recipe, type))
            writer->palette[writer->palette_count++] = type;
    }
    writer->progress = untouched;
}

// The name of a struct or enum. The first use brings its declaration.
bool write_nominal(Writer *writer, Expansion *expansion, const Piece *hole) {
    TypeId type = type_choose(writer, hole->type, expansion->bound);
    if (type == NONE)
        return false;
    uint64_t *declared = &writer->progress.declared[type / 64], bit = (uint64_t)1 << (type % 64);
    if (!(*declared & bit)) {
        *declared |= bit;
        if (!write_category(writer, writer->landmarks.declaration, type))
            return false;
    }
    Word shape = writer->book->shapes[writer->types[type].shape];
    draft_add_bytes(&writer->out, shape.start, shape.length);
    draft_add_int(&writer->out, type);
    return true;
}
