// A trial: one family or one case of the suite, in one profile, put through the checks.
#ifndef STRESS_TRIAL_H
#define STRESS_TRIAL_H

#include "command/options.h"
#include "stress/kit.h"
#include "stress/ledger.h"

// How the implementation takes the witness in a fresh process.
typedef struct {
    Outcome outcome;
    bool is_known;
} Calm;

// What the trials of a campaign share.
typedef struct {
    const Options *options;
    const Kit *kit;
    const char *out;
    int64_t seed;
    int64_t size;           // of every family; 0: each one's own
    int64_t slack;          // multiplies the time and the resident size allowed
    const TextList *chosen; // names of budgets; none: the default ones
    bool is_quick;          // of the default ones, only the first
    Impl *impl;             // for sweeps; a hostile script gets a process of its own
    Calm calm[MAX_PROFILES];
    Ledger ledger;
    Error error;
} Rig;

typedef struct {
    Rig *rig;
    const char *name;
    const char *group;
    const Family *family; // NULL for a case
    const char *file;     // NULL for a family
    size_t profile;
    int64_t number;
    int64_t pass; // over all subjects. After the first, sizes and budgets are drawn by lot
    uint64_t dice;
} Trial;

// A violation, while it is being shrunk and before it is saved.
typedef struct {
    Check check;
    const Budgets *budgets;
    const Rule *rule; // or NULL: that of the check
    int64_t size;     // 0 for a case
    Request request;
    Outcome actual;
    Outcome expected; // what the saved case expects, if it is no fault
    bool has_expected;
    bool forbids_effects;
    double timeout; // that the case needs in order to fail; 0: any
    Text what;
} Violation;

// Those that return false have been interrupted, or have set the rig's error.

// family_trial.c
bool family_trial(Trial *trial);

// sweep.c

bool case_trial(Trial *trial);
// Runs a script under tighter and tighter budgets and grants. `size` is that of a family's member.
bool sweep(Trial *trial, const CaseRun *run, int64_t size);

// violation.c

// Copies the request and the outcome; `what` is as for printf.
Violation violation_make(Check check, const Request *request, const Outcome *actual,
                         const char *format, ...) __attribute__((format(printf, 4, 5)));
// Writes it as a case, adds it to the ledger, and frees it.
bool violation_save(const Trial *trial, Violation *violation);
void violation_free(Violation *violation);

// trial.c

// A number from 1 to `most`, each order of magnitude about as likely as another.
int64_t trial_draw(Trial *trial, int64_t most);
// Sets those of the limits that the implementation claims, unless the request has a tighter one.
void rig_apply_limits(const Rig *rig, const Limit *limits, Request *request);
// "steps=1000 depth=64"
Text limits_describe(const Limit *limits);
// The check that a fault breaks.
Check check_of_fault(const Outcome *outcome);
// Whether two orderly outcomes have the same output, effects, and value or kind of error.
bool same_outcome(const Outcome *a, const Outcome *b);
// How an outcome differs from `usual`, in words.
Text describe_change(const Outcome *outcome, const Outcome *usual);
// The rule that a fault breaks under these budgets, or NULL for that of its check.
const Rule *rule_for_fault(const Trial *trial, const Budgets *budgets, const Request *request);
// The first of the script's rules that is advisory in the trial's profile, else its first, or NULL.
const Rule *weakest_rule(const Trial *trial, const CaseRun *run);

#endif
