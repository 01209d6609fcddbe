// Type arguments: inferred at each use from the values that are passed (NCIP-030 S4, manual 9.3).
#include "check/types.h"

Instance ty_instance(Types *types, const NameList *generics) {
    Instance instance = {0};
    for (const NameList *each = generics; each && instance.count < MAX_GENERICS; each = each->next)
        instance.count++;
    instance.arguments = SCRATCH(types->scratch, struct Argument, instance.count);
    for (uint32_t i = 0; i < instance.count; i++, generics = generics->next)
        instance.arguments[i] = (struct Argument){generics, NULL, types->simple[TY_NEVER]};
    return instance;
}

Instance ty_item_instance(Types *types, const Item *item, const Ty *type) {
    Instance instance = ty_instance(types, item->generics);
    if (type && ty_is_item(type, item))
        for (uint32_t i = 0; i < instance.count; i++)
            instance.arguments[i].given = type->parts[i];
    return instance;
}

static struct Argument *find_argument(const Instance *instance, const Ty *generic) {
    for (uint32_t i = 0; i < instance->count; i++)
        if (instance->arguments[i].generic == generic->generic)
            return &instance->arguments[i];
    return NULL;
}

static bool learn_argument(Types *types, struct Argument *argument, const Ty *value) {
    const Ty *before = argument->found;
    argument->found = ty_join(types, before, value);
    return argument->given || ty_fit(types, value, before) != FIT_NO ||
           ty_fit(types, before, value) != FIT_NO;
}

static void forget_arguments(Types *types, Instance *instance) {
    for (uint32_t i = 0; i < instance->count; i++)
        instance->arguments[i].found = types->lost;
}

bool ty_learn(Types *types, Instance *instance, const Ty *declared, const Ty *value) {
    if (declared == types->lost) // it may have named any of them
        forget_arguments(types, instance);
    if (declared->kind == TY_GENERIC) {
        struct Argument *argument = find_argument(instance, declared);
        return !argument || learn_argument(types, argument, value);
    }
    if (!declared->has_generic && !declared->has_lost)
        return true;

    bool is_alike = value->kind == declared->kind && value->origin == declared->origin &&
                    value->count == declared->count;
    const Ty *unlike = ty_is_open(value) ? value : types->simple[TY_ANY];
    bool agrees = true;
    for (uint32_t i = 0; i < declared->count; i++) {
        if (!ty_spend(types)) {
            forget_arguments(types, instance);
            return true;
        }
        const Ty *part = is_alike ? ty_part(types, value, i) : unlike;
        agrees &= ty_learn(types, instance, declared->parts[i], part);
    }
    return agrees;
}

static const Ty *chosen_argument(Types *types, const struct Argument *argument, Substitution how) {
    if (how == USE_GIVEN)
        return argument && argument->given ? argument->given : types->simple[TY_ANY];
    if (!argument)
        return types->lost;
    return how == USE_DOUBTFUL ? ty_doubt(types, argument->found) : argument->found;
}

const Ty *ty_substitute(Types *types, const Instance *instance, const Ty *type, Substitution how) {
    if (!type->has_generic)
        return type;
    if (type->kind == TY_GENERIC)
        return chosen_argument(types, find_argument(instance, type), how);

    ScratchMark mark = types->scratch->top;
    const Ty **parts = SCRATCH(types->scratch, const Ty *, type->count);
    uint32_t done = 0;
    for (; done < type->count && ty_spend(types); done++)
        parts[done] = ty_substitute(types, instance, type->parts[done], how);
    const Ty *result =
        done == type->count ? ty_make(types, type->kind, type->origin, parts, done) : types->lost;
    types->scratch->top = mark;
    return result;
}

const Ty *ty_of_instance(Types *types, const Item *item, const Instance *instance) {
    const Ty *parts[MAX_GENERICS];
    for (uint32_t i = 0; i < instance->count; i++)
        parts[i] = instance->arguments[i].found;
    return ty_make(types, TY_NAMED, item, parts, instance->count);
}

const Ty *ty_of_member(Types *types, const Ty *owner, const Member *member) {
    const Prelude *prelude = &types->unit->prelude;
    ScratchMark mark = types->scratch->top;
    Instance instance = ty_item_instance(types, owner->item, owner);
    for (uint32_t i = 0; i < instance.count; i++)
        instance.arguments[i].found = owner->parts[i];
    bool is_erased = owner->item != prelude->option && owner->item != prelude->result;
    const Ty *type = ty_substitute(types, &instance, ty_of_annotation(types, member->type),
                                   is_erased ? USE_DOUBTFUL : USE_FOUND);
    types->scratch->top = mark;
    return ty_inherit(types, type, owner);
}
