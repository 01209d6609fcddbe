// One script on which one implementation is the odd one out, and its reduction.
#ifndef COMPARE_DIFFERENCE_H
#define COMPARE_DIFFERENCE_H

#include "compare/panel.h"

typedef struct {
    const Member *odd;
    const Member *baseline; // NULL: there is only a fault, and nothing to compare it with
    Request request;
    // In metamorphic testing the baseline is the odd one itself, and runs this instead.
    const char *transform; // borrowed; NULL otherwise
    Text original;
    Outcome expected;
    Outcome actual;
    Symptom symptom;
    bool unrepeatable; // it did not show again, so it could not be reduced
    bool cut_short;    // the time ran out during its reduction
} Difference;

// Copies what it is given.
Difference difference_make(const Panel *panel, const Request *request, const Ruling *ruling,
                           const Member *odd, const Outcome *actual);
Difference difference_copy(const Difference *difference);
void difference_free(Difference *difference);

typedef enum {
    KEEP_SYMPTOM,
    // An error that only follows from a wrong value may go, which lays that value bare.
    SEEK_ROOT,
} Aim;

typedef struct {
    int64_t trials;
    double deadline; // by clock_seconds; 0 for none
} Effort;

// Reduces the script, then its grants, host and budgets. Returns false if interrupted.
bool difference_reduce(const Panel *panel, Difference *difference, Aim aim, Effort effort);

#endif
