// Checks JSON against a table of its fields, so that reports need not doubt what they read.
#ifndef RENDER_SHAPE_H
#define RENDER_SHAPE_H

#include "util/error.h"

#include <jansson.h>

typedef enum {
    SHAPE_STRING,
    SHAPE_COUNT,
    SHAPE_FLAG,
    SHAPE_STRINGS, // an array of strings
    SHAPE_ARRAY,   // of anything
    SHAPE_OBJECT,  // with `fields`
    SHAPE_LIST,    // an array of such objects
    SHAPE_TABLE,   // such objects by name
} ShapeKind;

// A table of these ends with {0}. Fields that it does not name may hold anything.
typedef struct Shape {
    const char *key;
    ShapeKind kind;
    const struct Shape *fields;
    const char *choices; // for a string: the values allowed, between spaces
    bool optional;
} Shape;

// The error names the place, as in `results[3].verdict`.
bool shape_check(const json_t *object, const Shape *fields, Error *error);

#endif
