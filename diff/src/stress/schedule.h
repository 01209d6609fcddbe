// Which trial has which number. A pass holds each subject once, shuffled by the seed, so that any
// first part of it is a fair sample.
#ifndef STRESS_SCHEDULE_H
#define STRESS_SCHEDULE_H

#include "stress/trial.h"

typedef struct {
    const char *filter; // a PCRE2 pattern over names, or NULL
    TextList only;      // whole names; none: all
    bool no_cases;
} Selection;

typedef struct {
    TextList files;
    Trial *subjects; // `dice` is the key that they are sorted by
    size_t count;
} Schedule;

// Free the schedule whether or not this succeeds.
bool schedule_make(Schedule *schedule, Rig *rig, const TextList *profiles,
                   const Selection *selection, Error *error);
Trial schedule_trial(const Schedule *schedule, int64_t number);
// Changes when the subjects or their order do.
uint64_t schedule_fingerprint(const Schedule *schedule);
void schedule_free(Schedule *schedule);

#endif
