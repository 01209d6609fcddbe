// Turns a marked text (marks.h) into source code, as it is or under a metamorphic transform.
#pragma once

#include "typed/book.h"

typedef enum {
    TRANSFORM_NONE,
    TRANSFORM_RENAME,
    TRANSFORM_DEAD_CODE,
    TRANSFORM_WRAP_FUNCTION,
    TRANSFORM_WRAP_BLOCK,
    TRANSFORM_REFORMAT,
    TRANSFORM_COUNT,
} Transform;

const char *transform_name(Transform transform);

// Start from `{0}`; reuse it from program to program.
typedef struct {
    Draft sections[SECTION_COUNT]; // each entry ends in a newline
    Draft pending;                 // the sections still open while sorting
    Draft joined, unmarked;
} Parts;

// Sorts the text into its sections, keeping one of any entries that are the same.
void parts_sort(Parts *parts, const Draft *marked);
void parts_render(Parts *parts, Transform transform, Dice *dice, Draft *source);
void parts_free(Parts *parts);

// Changes the space and comments between the tokens of `text`.
void reformat(const char *text, Dice *dice, Draft *out);
