// The locals that a pattern binds (manual 11).
#include "syntax/resolver.h"

typedef struct Taken {
    struct Taken *next;
    Binding *binding;
} Taken;

typedef struct {
    Resolver *r;
    uint32_t outside; // bindings up to this order are older than the pattern
    bool is_mut, may_be_unset;
    Taken *taken; // the names of the alternatives being resolved, newest first
} Binder;

static void walk(Binder *b, Pattern *pattern);

static void take(Binder *b, Binding *binding) {
    Taken *taken = NEW(b->r->unit, Taken);
    *taken = (Taken){b->taken, binding};
    b->taken = taken;
    binding->is_taken = true;
}

static void bind_name(Binder *b, Pattern *pattern) {
    const Name *name = pattern->path.segments->name;
    Binding *binding = b->r->visible[SPACE_LOCALS][name->id];
    if (!binding || binding->order <= b->outside) {
        binding = bind_local(b->r, name, pattern->span);
        binding->meaning.local->is_mut = b->is_mut;
        binding->meaning.local->may_be_unset = b->may_be_unset;
    } else if (binding->is_taken) {
        reject_repeat(b->r, name, pattern->span);
    }
    take(b, binding);
    pattern->path.target = TARGET_LOCAL;
    pattern->path.name = name;
    pattern->path.local = binding->meaning.local;
}

// A bare name is a variant if one without a payload was imported under it, as `None` is.
static bool names_variant(const Resolver *r, const Pattern *pattern) {
    const Binding *import = r->visible[SPACE_VALUES][pattern->path.segments->name->id];
    return !pattern->is_shorthand && import && import->meaning.target == TARGET_VARIANT &&
           import->meaning.variant->form == FORM_UNIT;
}

// Each alternative may bind the names that the others do; afterwards all of them are taken.
static void walk_alternatives(Binder *b, Pattern *choice) {
    Taken *before = b->taken;
    for (Pattern *part = choice->parts; part; part = part->next) {
        const Taken *mark = b->taken;
        walk(b, part);
        for (Taken *taken = b->taken; taken != mark; taken = taken->next)
            taken->binding->is_taken = false;
    }
    Taken *all = b->taken;
    for (Taken *taken = all; taken != before; taken = taken->next)
        taken->binding->alternatives = 0;
    for (Taken *taken = all; taken != before; taken = taken->next)
        taken->binding->alternatives++;

    b->taken = before;
    for (Taken *taken = all; taken != before; taken = taken->next) {
        if (taken->binding->alternatives < choice->count)
            taken->binding->meaning.local->may_be_unset = true;
        if (!taken->binding->is_taken)
            take(b, taken->binding);
    }
}

static void walk(Binder *b, Pattern *pattern) {
    if (pattern->kind == PATTERN_BINDING && names_variant(b->r, pattern))
        pattern->kind = PATTERN_VARIANT;
    if (pattern->kind == PATTERN_OR) {
        walk_alternatives(b, pattern);
        return;
    }
    if (pattern->kind == PATTERN_BINDING)
        bind_name(b, pattern);
    else if (pattern->kind == PATTERN_VARIANT || pattern->kind == PATTERN_STRUCT)
        resolve_shape_path(b->r, &pattern->path);
    for (Pattern *part = pattern->parts; part; part = part->next) {
        if (pattern->kind == PATTERN_STRUCT)
            require_unique(b->r, pattern, part->field, part->span);
        walk(b, part);
    }
}

void resolve_pattern(Resolver *r, Pattern *pattern, bool is_mut, bool may_be_unset) {
    Binder binder = {.r = r, .outside = r->order, .is_mut = is_mut, .may_be_unset = may_be_unset};
    walk(&binder, pattern);
}
