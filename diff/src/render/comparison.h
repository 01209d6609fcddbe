// What changed between two runs, result by result.
#ifndef RENDER_COMPARISON_H
#define RENDER_COMPARISON_H

#include "util/text.h"

#include <jansson.h>

typedef enum {
    CHANGE_REGRESSED, // it passed and no longer does, or it is new and fails the gate
    CHANGE_ADVISORY,  // an advisory case passed and no longer does
    CHANGE_ALTERED,   // it passes in neither run, for different reasons
    CHANGE_FIXED,
    CHANGE_ADDED,
    CHANGE_REMOVED,
    CHANGE_COUNT,
} Change;

extern const char *const CHANGE_TITLES[CHANGE_COUNT];

typedef struct {
    TextList lines[CHANGE_COUNT]; // "CASE [PROFILE]: BEFORE -> AFTER"
    size_t unchanged;
    size_t shared; // results that both runs have
} Comparison;

Comparison comparison_make(const json_t *before, const json_t *after);
void comparison_free(Comparison *comparison);

// False after a regression, and when the runs share nothing to compare.
bool comparison_passes(const Comparison *comparison);
// Appends the verdict and the counts, on one line.
void comparison_describe(const Comparison *comparison, Text *text);

#endif
