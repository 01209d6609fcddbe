// From annotations to types (manual 5), and from types back to text.
#include "check/types.h"

static const char *const NAMES[] = {
    [TY_ANY] = "Any",           [TY_NEVER] = "_",
    [TY_ERROR] = "Error",       [TY_UNIT] = "Unit",
    [TY_BOOL] = "Bool",         [TY_INT] = "Int",
    [TY_FLOAT] = "Float",       [TY_CHAR] = "Char",
    [TY_STRING] = "String",     [TY_TASK] = "Task",
    [TY_SENDER] = "Sender",     [TY_RECEIVER] = "Receiver",
    [TY_FUNCTION] = "Function", [TY_CONSTRUCTOR] = "Function",
};

static const Ty *lower(Types *types, const Type *annotation, uint32_t depth);

// A type with `count` parts. Arguments that the annotation leaves out are Any.
static const Ty *lower_compound(Types *types, const Type *annotation, uint32_t depth, TyKind kind,
                                const Item *item, uint32_t count) {
    if (depth == MAX_TYPE_SIZE || count >= MAX_TYPE_SIZE)
        return types->lost;
    ScratchMark mark = types->scratch->top;
    const Ty **parts = SCRATCH(types->scratch, const Ty *, count);
    const Type *argument = annotation->arguments;
    for (uint32_t i = 0; i < count; i++) {
        parts[i] = argument ? lower(types, argument, depth + 1) : types->simple[TY_ANY];
        argument = argument ? argument->next : NULL;
    }
    const Ty *type = ty_make(types, kind, item, parts, count);
    types->scratch->top = mark;
    return type;
}

static const Ty *lower_item(Types *types, const Type *annotation, uint32_t depth) {
    const Item *item = annotation->path.item;
    uint32_t count = 0;
    for (const NameList *generic = item->generics; generic; generic = generic->next)
        if (++count > MAX_GENERICS)
            return types->lost;
    return lower_compound(types, annotation, depth, TY_NAMED, item, count);
}

static const Ty *lower_named(Types *types, const Type *annotation, uint32_t depth) {
    const Path *path = &annotation->path;
    if (path->target == TARGET_STRUCT || path->target == TARGET_ENUM)
        return lower_item(types, annotation, depth);
    if (path->target == TARGET_GENERIC)
        return ty_make(types, TY_GENERIC, path->generic, NULL, 0);
    for (TyKind kind = TY_ERROR; kind < TY_SIMPLE_COUNT; kind++)
        if (name_is(path->name, NAMES[kind]))
            return types->simple[kind];
    for (TyKind kind = TY_TASK; kind <= TY_RECEIVER; kind++)
        if (name_is(path->name, NAMES[kind]))
            return lower_compound(types, annotation, depth, kind, NULL, 1);
    return types->simple[TY_ANY];
}

static const Ty *lower(Types *types, const Type *annotation, uint32_t depth) {
    switch (annotation->kind) {
    case TYPE_LIST:
        return lower_compound(types, annotation, depth, TY_LIST, NULL, 1);
    case TYPE_MAP:
        return lower_compound(types, annotation, depth, TY_MAP, NULL, 2);
    case TYPE_OPTIONAL:
        return lower_compound(types, annotation, depth, TY_NAMED, types->unit->prelude.option, 1);
    case TYPE_TUPLE:
        return lower_compound(types, annotation, depth, annotation->count ? TY_TUPLE : TY_UNIT,
                              NULL, annotation->count);
    default:
        return lower_named(types, annotation, depth);
    }
}

const Ty *ty_of_annotation(Types *types, const Type *annotation) {
    if (!annotation)
        return types->simple[TY_ANY];
    if (!annotation->arguments)
        return lower(types, annotation, 0);
    // A signature is read at each call, so a large one must not be lowered again.
    const Ty *type = table_get(&types->annotations, annotation, NULL);
    if (!type) {
        type = lower(types, annotation, 0);
        *table_at(types->unit, &types->annotations, annotation, NULL) = (void *)type;
    }
    return type;
}

static void describe_parts(Phrase *phrase, const Ty *type, const char *open, const char *between,
                           const char *close) {
    for (uint32_t i = 0; i < type->count; i++) {
        phrase_add(phrase, i ? between : open);
        ty_describe(phrase, type->parts[i]);
    }
    phrase_add(phrase, type->count ? close : "");
}

void ty_describe(Phrase *phrase, const Ty *type) {
    switch (type->kind) {
    case TY_LIST:
        describe_parts(phrase, type, "[", "", "]");
        return;
    case TY_MAP:
        describe_parts(phrase, type, "{", ": ", "}");
        return;
    case TY_TUPLE:
        describe_parts(phrase, type, "(", ", ", type->count == 1 ? ",)" : ")");
        return;
    case TY_NAMED:
        phrase_add(phrase, type->item->name->text);
        break;
    case TY_GENERIC:
        phrase_add(phrase, type->generic->name->text);
        break;
    default:
        phrase_add(phrase, NAMES[type->kind]);
    }
    describe_parts(phrase, type, "<", ", ", ">");
}
