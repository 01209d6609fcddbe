// Shrinks a script of any language for as long as a test finds it interesting.
#ifndef REDUCE_REDUCE_H
#define REDUCE_REDUCE_H

#include "reduce/lexicon.h"

typedef enum {
    TRIAL_DULL,
    TRIAL_MALFORMED, // dull since it does not parse; saying so saves trials, and is optional
    TRIAL_INTERESTING,
    TRIAL_STOP, // dull, and the reduction is to end with what it has
} Trial;

// How a candidate was made.
typedef enum {
    EDIT_OTHER,
    EDIT_HOIST, // a part of an expression or statement took the place of the whole
} Edit;

typedef struct {
    Trial (*judge)(void *context, const Text *candidate, Edit edit);
    void *context;
    int64_t trials_left; // counts down
} Oracle;

// Replaces `source`, which is taken to be interesting, with the simplest interesting script found.
// The same answers from the oracle give the same result.
void reduce(const Lexicon *lexicon, Oracle *oracle, Text *source);

#endif
