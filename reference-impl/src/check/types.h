// Static types (NCIP-030 S4, manual 5 and 16). A Type is an annotation as it is written; a Ty is
// what it means. There is one Ty for each meaning, so compare the pointers.
#pragma once

#include "check/phrase.h"
#include "check/scratch.h"

// Parts of a type, counted as if it were written out. This bounds every recursion over types.
#define MAX_TYPE_SIZE 128
#define MAX_GENERICS 16

typedef enum {
    TY_ANY,
    TY_NEVER, // has no values: what `return` gives, and the elements of `[]`
    TY_ERROR, // the trait as a type: everything fits it, and it fits nothing else
    TY_UNIT,
    TY_BOOL,
    TY_INT,
    TY_FLOAT,
    TY_CHAR,
    TY_STRING,
    TY_LIST,
    TY_MAP,
    TY_TUPLE,
    TY_TASK,
    TY_SENDER,
    TY_RECEIVER,
    TY_NAMED,       // `item`, a struct or an enum
    TY_GENERIC,     // `generic`, as the body that declares it sees it
    TY_FUNCTION,    // `function`, or NULL if it could be any
    TY_CONSTRUCTOR, // `variant`
} TyKind;

#define TY_SIMPLE_COUNT (TY_STRING + 1)

typedef struct Ty {
    struct Ty *next; // in its hash bucket
    union {
        const void *origin;
        const Item *item;
        const NameList *generic;
        const Function *function;
        const Variant *variant;
    };
    TyKind kind;
    uint8_t count, size;
    // The run time erases type arguments, so an Any can slip through one unchecked. A type that
    // was learnt through one is doubtful: good for finding errors, but alone no proof.
    bool is_doubtful;
    bool has_doubt, has_generic, has_lost; // here or in any part
    const struct Ty *parts[];
} Ty;

typedef struct {
    Unit *unit;
    Scratch *scratch;
    Ty **buckets;
    size_t bucket_count, count;
    size_t bytes_left, steps_left; // when either runs out, results are `lost`
    const Ty *simple[TY_SIMPLE_COUNT];
    // Stands for a type that was past a limit. It is Any, except that nothing is sure to fit it.
    const Ty *lost;
    Table annotations;
} Types;

// ---- types.c ----

void ty_start(Types *types, Unit *unit, Scratch *scratch);
// Counts one step of work on types. False when there is none left.
bool ty_spend(Types *types);

const Ty *ty_make(Types *types, TyKind kind, const void *origin, const Ty *const *parts,
                  uint32_t count);
const Ty *ty_wrap(Types *types, TyKind kind, const Ty *part);
const Ty *ty_pair(Types *types, TyKind kind, const Ty *first, const Ty *second);
const Ty *ty_option(Types *types, const Ty *value);
const Ty *ty_result(Types *types, const Ty *value, const Ty *error);
const Ty *ty_of_item(Types *types, const Item *item); // one without generics
const Ty *ty_of_literal(const Types *types, const Literal *literal);

const Ty *ty_doubt(Types *types, const Ty *type);
// `type`, made doubtful if `source` is.
const Ty *ty_inherit(Types *types, const Ty *type, const Ty *source);
const Ty *ty_part(Types *types, const Ty *type, uint32_t index);

// Any or Never: no operation on it is a static error.
static inline bool ty_is_open(const Ty *type) {
    return type->kind == TY_ANY || type->kind == TY_NEVER;
}

static inline bool ty_is_item(const Ty *type, const Item *item) {
    return type->kind == TY_NAMED && type->item == item;
}

static inline bool ty_is_standard_error(const Ty *type) {
    return type->kind == TY_NAMED && type->item->is_standard_error;
}

// A part of `type` if that is of `kind`, else NULL. `type` may be NULL.
static inline const Ty *ty_part_if(const Ty *type, TyKind kind, uint32_t index) {
    return type && type->kind == kind && index < type->count ? type->parts[index] : NULL;
}

// ---- relations.c ----

typedef enum {
    FIT_NO,
    FIT_UNKNOWN,  // an Any is involved, so the run time decides
    FIT_DOUBTFUL, // sure only in a unit that does nothing dynamic
    FIT_SURE,
} Fit;

static inline Fit weaker_fit(Fit a, Fit b) {
    return a < b ? a : b;
}

Fit ty_fit(Types *types, const Ty *value, const Ty *wanted);
// The narrowest type that holds the values of both.
const Ty *ty_join(Types *types, const Ty *a, const Ty *b);

// ---- generics.c ----

// One use of a generic function or type.
typedef struct {
    uint32_t count;
    struct Argument {
        const NameList *generic;
        const Ty *given; // by an annotation, or NULL
        const Ty *found; // from the values; Never at first
    } * arguments;
} Instance;

typedef enum {
    USE_GIVEN, // Any where nothing was given
    USE_FOUND,
    USE_DOUBTFUL, // as USE_FOUND, but doubtful
} Substitution;

// An instance, in scratch memory, of the first MAX_GENERICS type parameters.
Instance ty_instance(Types *types, const NameList *generics);
// An instance of `item`, given the arguments of `type` if that names it. `type` may be NULL.
Instance ty_item_instance(Types *types, const Item *item, const Ty *type);
// Learns arguments from a `value` in a place of type `declared`. False if it contradicts the past.
bool ty_learn(Types *types, Instance *instance, const Ty *declared, const Ty *value);
const Ty *ty_substitute(Types *types, const Instance *instance, const Ty *type, Substitution how);
// `item` with the arguments that were found.
const Ty *ty_of_instance(Types *types, const Item *item, const Instance *instance);
// The type of a field or payload of a value of type `owner`, which names the member's item.
const Ty *ty_of_member(Types *types, const Ty *owner, const Member *member);

// ---- annotations.c ----

// Any if `annotation` is NULL.
const Ty *ty_of_annotation(Types *types, const Type *annotation);
void ty_describe(Phrase *phrase, const Ty *type);
