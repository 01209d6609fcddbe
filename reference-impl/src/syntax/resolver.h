// What the resolver's files share. Scope is lexical (manual 6): a function sees its own locals,
// and the items of the blocks around it.
#pragma once

#include "syntax/syntax.h"

typedef enum {
    SPACE_LOCALS,
    SPACE_VALUES, // functions, constants and imports
    SPACE_TYPES,
    SPACE_COUNT,
} Space;

typedef struct Binding {
    struct Binding *older;    // the one made before it, of any name
    struct Binding *shadowed; // of the same name and space
    const Name *name;
    Space space;
    uint32_t order;        // higher is further in
    const Function *owner; // where it was made
    Path meaning;
    bool is_taken;         // by the alternative of a pattern that is being resolved
    uint32_t alternatives; // how many of an or-pattern's have it
} Binding;

// A loop or a `spawn` around the code being resolved, within its function.
typedef struct Enclosure {
    struct Enclosure *outer;
    Expr *expr;
    uint32_t first_slot;
} Enclosure;

typedef struct {
    Unit *unit;
    NcsRequirer require;
    void *user;
    Binding **visible[SPACE_COUNT]; // by Name.id
    Binding *newest;
    uint32_t order;
    Function *function;
    Function **last_function;
    uint32_t next_slot;
    Enclosure *enclosure;
    Table seen; // keyed by a construct and a name or local in it
} Resolver;

// ---- resolve_names.c ----

Binding *add_binding(Resolver *r, Space space, const Name *name, Path meaning);
// Ends the bindings made after `mark`, which is an earlier `newest`.
void unbind_to(Resolver *r, const Binding *mark);
Binding *bind_local(Resolver *r, const Name *name, Span span);
noreturn void reject_repeat(Resolver *r, const Name *name, Span span);
// Refuses a second `name` in `owner`.
void require_unique(Resolver *r, const void *owner, const Name *name, Span span);

void resolve_value_path(Resolver *r, Path *path);
// The path of a struct literal or a pattern, which is never a local or an effect.
void resolve_shape_path(Resolver *r, Path *path);
// Resolves each of a list of types.
void resolve_types(Resolver *r, Type *types);

// ---- resolve_items.c ----

// Makes the items among `statements` visible, before any of them is resolved.
void declare_items(Resolver *r, Stmt *statements, bool is_top);
void resolve_item(Resolver *r, Item *item);

// ---- resolve.c ----

void resolve_function(Resolver *r, Function *function);

// ---- resolve_pattern.c ----

// Binds the pattern's names as new locals.
void resolve_pattern(Resolver *r, Pattern *pattern, bool is_mut, bool may_be_unset);

// ---- prelude.c ----

Stmt *parse_prelude(Unit *unit);
// The capability that the lattice asks for `module::function`, or NULL if it is no effect.
const char *lattice_capability(const Name *module, const Name *function);
