// Compares two outcomes of one script, and names the kind of a difference.
#ifndef COMPARE_COMPARE_H
#define COMPARE_COMPARE_H

#include "compare/gap.h"
#include "reduce/lexicon.h"

typedef enum {
    RELATION_SAME,
    RELATION_INCONCLUSIVE, // the same as far as they go, but a budget cut one short
    RELATION_DIFFERENT,
} Relation;

// The kind of a difference: how each side stopped at the point where the two part.
// A side that did not stop there, because it printed more, reached a later phase or ran to its
// end, is "". So a wrong value, output line or effect has "" on both sides.
typedef struct {
    Text expected; // an error kind, or ""
    Text actual;   // an error kind, a fault such as "crash", or ""
    Text reason;   // the signature of the expected error's message
    Text detail;   // the signature of the actual side's message or crash
    Gap gap;       // of a wrong result
} Symptom;

bool hit_budget(const Suite *suite, const Outcome *outcome);

// Whether a failed run got past the phase in which the other failed.
bool outlasts(const Suite *suite, const Outcome *run, const Outcome *other);

// Compares output, effects, the value and its kind, and the error kind, where both report them.
// `expected` is no fault. It is NULL if there is none: then only a crash or a bad reply differs.
Relation compare_outcomes(const Suite *suite, const Outcome *expected, const Outcome *actual);

// For outcomes that differ.
Symptom symptom_of(const Suite *suite, const Lexicon *lexicon, const Outcome *expected,
                   const Outcome *actual);
bool symptom_is_wrong_result(const Symptom *symptom);
// Of two wrong results, it is enough that one gap continues the other.
bool symptom_equal(const Symptom *a, const Symptom *b);
// Whether `found` is `wanted` with an error on either side gone.
bool symptom_is_milder(const Symptom *found, const Symptom *wanted);
// "wrong result", "crash", "Type instead of Arity"...
Text symptom_describe(const Symptom *symptom);
void symptom_free(Symptom *symptom);

#endif
