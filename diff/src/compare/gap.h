// Where two results part, boiled down so that it can be followed from one script to the next.
#ifndef COMPARE_GAP_H
#define COMPARE_GAP_H

#include "model/outcome.h"

typedef enum {
    GAP_NONE,
    GAP_OTHER_WORDS,
    GAP_EXTRA_WORDS,
    GAP_MISSING_WORDS,
    GAP_PUNCTUATION, // no word differs
    GAP_LINES,       // one side has more lines or effects
} GapForm;

// The first line or value that differs, without the start and end that both sides share.
typedef struct {
    GapForm form;
    uint64_t lost;   // a hash of what only the expected side has, with all numbers alike
    uint64_t gained; // likewise for the actual side
} Gap;

Gap gap_between(const Outcome *expected, const Outcome *actual);
// Whether one small edit could have turned one gap into the other without changing its cause.
bool gap_continues(const Gap *before, const Gap *after);

#endif
