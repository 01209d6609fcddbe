// Runs case files on an implementation, many at once, and hands over the verdicts in order.
#ifndef VERDICT_RUNNER_H
#define VERDICT_RUNNER_H

#include "impl/impl.h"
#include "verdict/verdict.h"

// A case in one profile, judged.
typedef struct {
    const Suite *suite;
    const char *file;
    size_t file_index;
    const Case *test;
    const CaseRun *run;
    const Outcome *outcome; // NULL if it was not run
    const Verdict *verdict;
} Judged;

typedef struct {
    const Suite *suite;
    Impl *impl;
    const TextList *files;
    const TextList *profiles;
    const TextList *rules; // if it has any, only the cases that cite one of them
    // Gets each verdict, by file and then by profile. Returns false to stop the run.
    bool (*take)(void *context, const Judged *judged);
    void *context;
} Runner;

// Only a window of cases is in memory at a time. Returns false if the run was stopped or
// interrupted, or if a case is malformed; every malformed case is then named on standard error.
bool runner_run(const Runner *runner);

// The profiles to test: `wanted` if it is not NULL, else those of the suite that are claimed.
bool choose_profiles(const Suite *suite, const Impl *impl, const char *wanted, TextList *profiles,
                     Error *error);

#endif
