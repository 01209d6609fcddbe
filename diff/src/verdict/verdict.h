// Judges an outcome against a case's expectations.
#ifndef VERDICT_VERDICT_H
#define VERDICT_VERDICT_H

#include "suite/case.h"

typedef enum {
    VERDICT_PASS,
    VERDICT_FAIL,
    VERDICT_SKIP,
} VerdictKind;

// One difference, in words that are safe for a terminal.
typedef struct {
    const char *failure; // wrong-value, crash...: see docs/running.md
    Text what;           // "value", "output line 3"
    Text expected;
    Text actual;
} Mismatch;

typedef struct {
    VerdictKind kind;
    Mismatch *mismatches; // the gravest first
    size_t mismatch_count;
    TextList unchecked; // expectations on things that the implementation did not report
    Text skip_reason;
} Verdict;

// Gives a skip, never a pass, when none of the stated expectations could be checked.
Verdict verdict_judge(const Suite *suite, const Expectation *expect, const Outcome *outcome);
// The skip of a case that needs Feature bits which the implementation lacks.
Verdict verdict_lacking(unsigned features);
void verdict_free(Verdict *verdict);

const char *verdict_name(VerdictKind kind);

#endif
