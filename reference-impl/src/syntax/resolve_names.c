// The names in scope, and what a path means.
#include "syntax/resolver.h"

Binding *add_binding(Resolver *r, Space space, const Name *name, Path meaning) {
    Binding *binding = NEW(r->unit, Binding);
    *binding = (Binding){
        .older = r->newest,
        .shadowed = r->visible[space][name->id],
        .name = name,
        .space = space,
        .order = ++r->order,
        .owner = r->function,
        .meaning = meaning,
    };
    return r->newest = r->visible[space][name->id] = binding;
}

void unbind_to(Resolver *r, const Binding *mark) {
    for (; r->newest != mark; r->newest = r->newest->older)
        r->visible[r->newest->space][r->newest->name->id] = r->newest->shadowed;
}

Binding *bind_local(Resolver *r, const Name *name, Span span) {
    Local *local = NEW(r->unit, Local);
    *local =
        (Local){.name = name, .span = span, .id = r->unit->local_count++, .slot = r->next_slot++};
    if (r->function->slot_count < r->next_slot)
        r->function->slot_count = r->next_slot;
    return add_binding(r, SPACE_LOCALS, name,
                       (Path){.target = TARGET_LOCAL, .name = name, .local = local});
}

void reject_repeat(Resolver *r, const Name *name, Span span) {
    reject(r->unit, NCS_E_PARSE, span, "`%s` is defined twice", name->text);
}

void require_unique(Resolver *r, const void *owner, const Name *name, Span span) {
    void **seen = table_at(r->unit, &r->seen, owner, name);
    if (*seen)
        reject_repeat(r, name, span);
    *seen = r;
}

static void take_meaning(Path *path, const Binding *binding) {
    if (!binding)
        return;
    NameList *segments = path->segments;
    *path = binding->meaning;
    path->segments = segments;
}

// Sets `module` and `name`. Gives the type that `module` names, if it names one.
static Item *split_path(Resolver *r, Path *path) {
    const NameList *first = path->segments;
    if (first->next && name_is(first->name, "std") && !r->visible[SPACE_TYPES][first->name->id])
        first = first->next;
    const NameList *last = first;
    while (last->next)
        last = last->next;
    path->name = last->name;
    if (first == last)
        return NULL;
    path->module = join_names(r->unit, first, last, "::");

    const Binding *type = first->next == last ? r->visible[SPACE_TYPES][first->name->id] : NULL;
    if (!type || (type->meaning.target != TARGET_STRUCT && type->meaning.target != TARGET_ENUM))
        return NULL;
    path->module = type->meaning.item->name;
    return type->meaning.item;
}

// `Type::name`
static void resolve_member(Resolver *r, Path *path, Item *type) {
    Variant *variant = find_variant(r->unit, type, path->name);
    Function *function = find_method(r->unit, type, path->name);
    if (variant) {
        path->target = TARGET_VARIANT;
        path->variant = variant;
    } else if (name_is(path->name, "from") && type->conversions && type->conversions->next) {
        path->target = TARGET_CONVERSION;
        path->item = type;
    } else if (function) {
        path->target = TARGET_FUNCTION;
        path->function = function;
    }
}

static bool is_library(const Name *module) {
    return name_is(module, "string") || name_is(module, "math") || name_is(module, "collections") ||
           name_is(module, "json") || name_is(module, "datetime");
}

// `module::name`, outside the unit (manual 24). The host cannot replace the pure modules.
static void resolve_external(Resolver *r, Path *path) {
    if (is_library(path->module)) {
        path->target = TARGET_LIBRARY;
        return;
    }
    const char *needs =
        r->require ? r->require(r->user, path->module->text, path->name->text) : NULL;
    path->is_provided = needs != NULL;
    if (!needs && r->unit->profile->effect_results)
        needs = lattice_capability(path->module, path->name);
    if (needs) {
        path->target = TARGET_EFFECT;
        path->capability = name_of(r->unit, needs);
    }
}

// Each `spawn` between a local's declaration and its use takes a copy.
static void note_use(Resolver *r, const Local *local) {
    for (Enclosure *around = r->enclosure; around && local->slot < around->first_slot;
         around = around->outer) {
        if (around->expr->kind != EXPR_SPAWN)
            continue;
        void **seen = table_at(r->unit, &r->seen, around->expr, local);
        if (*seen)
            return;
        Capture *capture = *seen = NEW(r->unit, Capture);
        *capture = (Capture){around->expr->task.captures, local};
        around->expr->task.captures = capture;
    }
}

static void resolve_bare_value(Resolver *r, Path *path) {
    const Binding *local = r->visible[SPACE_LOCALS][path->name->id];
    const Binding *item = r->visible[SPACE_VALUES][path->name->id];
    if (local && local->owner == r->function && !path->segments->next &&
        (!item || item->order < local->order)) {
        take_meaning(path, local);
        note_use(r, path->local);
    } else {
        take_meaning(path, item ? item : r->visible[SPACE_TYPES][path->name->id]);
    }
}

void resolve_value_path(Resolver *r, Path *path) {
    Item *type = split_path(r, path);
    if (type)
        resolve_member(r, path, type);
    else if (path->module)
        resolve_external(r, path);
    else
        resolve_bare_value(r, path);
}

void resolve_shape_path(Resolver *r, Path *path) {
    Item *type = split_path(r, path);
    if (type) {
        path->variant = find_variant(r->unit, type, path->name);
        path->target = path->variant ? TARGET_VARIANT : TARGET_UNKNOWN;
    } else if (!path->module) {
        const Binding *import = r->visible[SPACE_VALUES][path->name->id];
        const Binding *named = r->visible[SPACE_TYPES][path->name->id];
        bool is_variant = import && import->meaning.target == TARGET_VARIANT &&
                          (!named || named->order < import->order);
        take_meaning(path, is_variant ? import : named);
    }
}

// A type goes by its last name, so `json::ParseError` is `ParseError`.
void resolve_types(Resolver *r, Type *types) {
    for (Type *type = types; type; type = type->next) {
        if (type->kind == TYPE_NAMED) {
            split_path(r, &type->path);
            take_meaning(&type->path, r->visible[SPACE_TYPES][type->path.name->id]);
        }
        resolve_types(r, type->arguments);
    }
}
