// Places (manual 7): a local, and the fields and elements that lead to a part of it.
#pragma once

#include "runtime/boundary.h"
#include "runtime/node.h"

typedef struct PlaceStep {
    const struct PlaceStep *next;
    const Node *field; // NULL for an index
} PlaceStep;

typedef struct Place {
    const Local *local;
    const PlaceStep *steps;
    const Node *indices; // evaluated by the user of the place, from left to right
    uint32_t index_count;
    bool is_checked; // what is stored must be checked against the annotations on the way
} Place;

// The expression at the root of fields and indices.
const Expr *place_root(const Expr *expr);
// For an `expr` whose root is a local. `*tail` becomes the last link of `indices`.
Place *prepare_place(Preparer *p, const Expr *expr, const Node ***tail);

// What is at the place, or NULL with the run failed.
const Value *read_place(const Place *place, Frame *frame, const Value *indices);

typedef struct {
    Value *value; // NULL with the run failed
    Bound bound;  // from the annotations on the way, if the place is checked
} Target;

// The place, made ready to change: all that leads to it is unshared. If `creates`, the last step
// may add a key to a map, and the local may be unset. The result lasts as long as `room`.
Target open_place(const Place *place, Frame *frame, const Value *indices, bool creates,
                  Instances *room);
