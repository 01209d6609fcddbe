// A baseline: the known failures of one implementation, in a list that cannot go stale.
#ifndef VERDICT_BASELINE_H
#define VERDICT_BASELINE_H

#include "suite/suite.h"

#include <jansson.h>

typedef struct {
    char *name;
    char *profile;
    char *failure; // such as "wrong-value", or "wrong-error:Type"
    char *reason;  // or ""
    Text comments; // the whole-line comments above it
    int line;      // 0 if an update added it
    bool was_run;
    bool is_dropped; // by an update
} BaselineEntry;

// Refuses a failure that is misspelt.
typedef bool FailureCheck(const char *failure, Error *error);

typedef struct {
    const char *path;
    FailureCheck *check_failure;
    Text heading; // the comments above the format line
    Text trailer; // those below the last entry
    BaselineEntry *entries;
    size_t count;
    json_t *index; // from a profile, then a name, to a place in `entries`
    size_t added, changed, dropped;
} Baseline;

// With `may_be_absent`, a missing file is an empty baseline. Free it even after a failure.
bool baseline_load(Baseline *baseline, const char *path, bool may_be_absent, Error *error);
// The same, for failures other than those of cases.
bool baseline_load_with(Baseline *baseline, const char *path, bool may_be_absent,
                        FailureCheck *check, Error *error);
void baseline_free(Baseline *baseline);

// Finds a case's entry and notes that it was run. The pointer is good until the next update.
BaselineEntry *baseline_take(Baseline *baseline, const char *name, const char *profile);

// Whether a listed failure covers an actual one. Without ":KIND" it covers every kind.
bool baseline_failure_matches(const char *listed, const char *actual);

// Lists the case with this failure, keeping its reason, or with NULL drops it.
void baseline_update(Baseline *baseline, const char *name, const char *profile,
                     const char *failure);

// Whether an entry names no case of its profile. One for a case that was only not selected is fine.
bool baseline_entry_is_stale(const BaselineEntry *entry, const Suite *suite);

// Sorts the entries, so nothing can be looked up afterwards.
bool baseline_save(Baseline *baseline, Error *error);

#endif
