// The baseline of a stress campaign. An entry is SUBJECT PROFILE CHECKS: the checks that a family
// or case breaks, joined by "+", each with ":advisory" after it if that is its level.
#ifndef STRESS_KNOWN_H
#define STRESS_KNOWN_H

#include "stress/schedule.h"
#include "verdict/baseline.h"

// Free it even after a failure.
bool stress_baseline_load(Baseline *baseline, const char *path, bool may_be_absent, Error *error);

// Makes the entries of the subjects that were tried say what the ledger says, and saves the file.
bool stress_baseline_update(Baseline *baseline, const Ledger *ledger, const Schedule *schedule,
                            Error *error);

// Marks the listed violations as known, and no others. A zeroed baseline lists none.
void stress_baseline_apply(const Baseline *baseline, Ledger *ledger);

// Prints a note for each entry whose subject was tried and broke no check.
void stress_baseline_note_fixed(Baseline *baseline, const Ledger *ledger, const Schedule *schedule);

#endif
