// Items: declared when their block starts, so that they are visible before their definition.
#include "syntax/resolver.h"

// Unit.members holds variants under their enum, fields under their variant, and methods under
// their type's `function` member, which a struct or an enum has no other use for.
static const void *methods_of(const Item *item) {
    return &item->function;
}

Variant *find_variant(const Unit *unit, const Item *item, const Name *name) {
    return table_get(&unit->members, item, name);
}

Member *find_field(const Unit *unit, const Variant *variant, const Name *name) {
    return table_get(&unit->members, variant, name);
}

Function *find_method(const Unit *unit, const Item *item, const Name *name) {
    return table_get(&unit->members, methods_of(item), name);
}

Item *type_item(const Type *type) {
    bool is_item = type && type->kind == TYPE_NAMED &&
                   (type->path.target == TARGET_STRUCT || type->path.target == TARGET_ENUM);
    return is_item ? type->path.item : NULL;
}

static void add_member(Resolver *r, const void *owner, const Name *name, Span span, void *member) {
    void **place = table_at(r->unit, &r->unit->members, owner, name);
    if (*place)
        reject_repeat(r, name, span);
    *place = member;
}

static void declare(Resolver *r, Space space, const Item *item, Path meaning, uint32_t outside) {
    const Binding *earlier = r->visible[space][item->name->id];
    if (earlier && earlier->order > outside)
        reject_repeat(r, item->name, item->span);
    meaning.name = item->name;
    add_binding(r, space, item->name, meaning);
}

static void declare_type(Resolver *r, Item *item, uint32_t outside) {
    TargetKind target = item->kind == ITEM_STRUCT ? TARGET_STRUCT : TARGET_ENUM;
    declare(r, SPACE_TYPES, item, (Path){.target = target, .item = item}, outside);
    for (Variant *variant = item->variants; variant; variant = variant->next) {
        if (item->kind == ITEM_ENUM)
            add_member(r, item, variant->name, variant->span, variant);
        for (Member *member = variant->members; member && member->name; member = member->next)
            add_member(r, variant, member->name, member->span, member);
    }
}

static void declare_definition(Resolver *r, Item *item, bool is_top, uint32_t outside) {
    if (item->kind == ITEM_STRUCT || item->kind == ITEM_ENUM) {
        declare_type(r, item, outside);
    } else if (item->kind == ITEM_CONST) {
        declare(r, SPACE_VALUES, item, (Path){.target = TARGET_CONST, .item = item}, outside);
    } else if (item->kind == ITEM_FUNCTION && (is_top || r->unit->profile->methods)) {
        Path meaning = {.target = TARGET_FUNCTION, .function = item->function};
        declare(r, SPACE_VALUES, item, meaning, outside);
        if (is_top && name_is(item->name, "main"))
            r->unit->main = item->function;
    }
}

static bool is_conversion(const Item *impl, const Function *function) {
    return impl->trait && name_is(impl->trait->path.name, "From") &&
           name_is(function->name, "from") && function->count == 1;
}

// A type may have many conversions, all named `from`. They are kept last first.
static void add_conversion(Resolver *r, Item *type, Function *function) {
    Conversion *conversion = NEW(r->unit, Conversion);
    *conversion = (Conversion){type->conversions, function};
    if (!type->conversions)
        add_member(r, methods_of(type), function->name, function->span, function);
    type->conversions = conversion;
}

static void declare_impl(Resolver *r, Item *impl) {
    resolve_types(r, impl->type);
    resolve_types(r, impl->trait);
    Item *type = r->unit->profile->methods ? type_item(impl->type) : NULL;
    for (Function *function = impl->function; function; function = function->next) {
        function->impl = impl;
        if (type && is_conversion(impl, function))
            add_conversion(r, type, function);
        else if (type)
            add_member(r, methods_of(type), function->name, function->span, function);
    }
}

// Modules and types are in scope without an import, so only one of a value binds anything.
static void declare_import(Resolver *r, Item *item) {
    resolve_value_path(r, &item->path);
    if (item->path.module && item->path.target != TARGET_UNKNOWN)
        add_binding(r, SPACE_VALUES, item->name, item->path);
}

// In three rounds, since an impl names a type and an import may name a function of an impl.
void declare_items(Resolver *r, Stmt *statements, bool is_top) {
    uint32_t outside = r->order;
    for (Stmt *stmt = statements; stmt; stmt = stmt->next)
        if (stmt->item)
            declare_definition(r, stmt->item, is_top, outside);
    for (Stmt *stmt = statements; stmt; stmt = stmt->next)
        if (stmt->item && stmt->item->kind == ITEM_IMPL)
            declare_impl(r, stmt->item);
    for (Stmt *stmt = statements; stmt; stmt = stmt->next)
        if (stmt->item && stmt->item->kind == ITEM_USE)
            declare_import(r, stmt->item);
}

static void bind_generics(Resolver *r, const NameList *generics) {
    for (const NameList *generic = generics; generic; generic = generic->next)
        add_binding(r, SPACE_TYPES, generic->name,
                    (Path){.target = TARGET_GENERIC, .name = generic->name, .generic = generic});
}

void resolve_item(Resolver *r, Item *item) {
    const Binding *outside = r->newest;
    bind_generics(r, item->generics);
    if (item->type && item->type->kind == TYPE_NAMED)
        add_binding(r, SPACE_TYPES, name_of(r->unit, "Self"), item->type->path);
    for (Variant *variant = item->variants; variant; variant = variant->next)
        for (Member *member = variant->members; member; member = member->next)
            resolve_types(r, member->type);
    for (Function *function = item->function; function; function = function->next) {
        const Binding *before = r->newest;
        bind_generics(r, function->generics);
        resolve_function(r, function);
        unbind_to(r, before);
    }
    unbind_to(r, outside);
}
