// What a pattern tests a value for, and the values that a search for a gap builds from such tests.
#pragma once

#include "check/phrase.h"
#include "syntax/unit.h"

typedef enum {
    FAMILY_OPEN, // Ints, Floats, Chars or Strings: no list of literals covers them
    FAMILY_UNIT,
    FAMILY_BOOL,
    FAMILY_TUPLE, // one family for each `arity`
    FAMILY_ITEM,  // one family for each `item`
} FamilyKind;

// One of the `siblings` ways to build a value of some type.
typedef struct {
    FamilyKind family;
    uint32_t arity;
    const Item *item;
    uint32_t index, siblings;
} Constructor;

// A part of the matched value, such as the second element of its first payload.
typedef struct {
    const Constructor *assumed; // what the search takes it to be built with, or NULL
} Part;

// The variant, or a struct's one shape, that `path` names; NULL if it names neither.
const Variant *path_variant(const Path *path);
// Whether a variant or struct pattern has a form that some value of `variant` can match.
bool pattern_suits(const Unit *unit, const Pattern *pattern, const Variant *variant);

// Of a literal, tuple, variant or struct pattern. One that matches nothing is of the open family.
Constructor pattern_constructor(const Unit *unit, const Pattern *pattern);

static inline bool in_same_family(const Constructor *a, const Constructor *b) {
    return a->family == b->family && a->item == b->item && a->arity == b->arity;
}

// `parts` holds each Part under its parent and index.
Part *part_at(Unit *unit, Table *parts, const Part *parent, uint32_t index);
// Writes, as a pattern, what is assumed of `part`.
void describe_assumed(Phrase *phrase, const Table *parts, const Part *part);
