// A stress campaign's results: stress.json, and the cases in violations/ beside it. What it holds
// does not depend on the order of the trials, so merged shards come to the same as one run.
#ifndef STRESS_LEDGER_H
#define STRESS_LEDGER_H

#include "findings/store.h"
#include "stress/checks.h"

#define VIOLATIONS_FOLDER "violations"

typedef struct {
    json_t *settings; // all that decides the results; equal in the shards of one campaign
    Shard shard;
    int64_t next; // the first trial that is still to do
    bool complete;
    double seconds;
    int64_t trials;
    int64_t runs;
    int64_t checked[CHECK_COUNT];
    json_t *groups;     // name -> trials
    json_t *budgets;    // name -> its limits, runs and maxima
    json_t *violations; // case file -> violation
} Ledger;

// The greatest figure of one kind under some budgets.
typedef enum {
    PEAK_RESIDENT,
    PEAK_OVERSHOOT,
    PEAK_COUNT,
} Peak;

extern const char *const PEAK_KEYS[PEAK_COUNT];
extern const char *const PEAK_SUBJECT_KEYS[PEAK_COUNT];

// Takes ownership of the settings.
Ledger ledger_make(json_t *settings, Shard shard);
void ledger_free(Ledger *ledger);

void ledger_count_trials(Ledger *ledger, const char *group, int64_t trials);
// Counts runs under some budgets, and gives their entry.
json_t *ledger_count_runs(Ledger *ledger, const char *budgets, const char *limits, int64_t runs);
void entry_raise_peak(json_t *entry, Peak peak, int64_t figure, const char *subject);

// Keeps one violation for a subject, profile and check: a required one, then the smallest. Takes
// ownership of it, and writes its case into `folder` if it is kept.
bool ledger_add_violation(Ledger *ledger, json_t *violation, const Text *case_text,
                          const char *folder, Error *error);
// Adds the counts and maxima of `part`, but not its violations.
void ledger_absorb(Ledger *ledger, const Ledger *part);

bool ledger_exists(const char *folder);
// Free the ledger whether or not this succeeds.
bool ledger_load(Ledger *ledger, const char *folder, Error *error);
bool ledger_save(const Ledger *ledger, const char *folder, Error *error);
// As stress.json has it.
json_t *ledger_to_json(const Ledger *ledger);
// Removes the cases that the ledger lists from the folder, and nothing else.
void ledger_remove_cases(const Ledger *ledger, const char *folder);

// The number under `key`, or 0.
int64_t json_count(const json_t *object, const char *key);
bool violation_is_required(const json_t *violation);
bool violation_is_known(const json_t *violation);

#endif
