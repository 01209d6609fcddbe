// Runs one hostile script in a process of its own, and watches its life, time and size.
#ifndef STRESS_WATCH_H
#define STRESS_WATCH_H

#include "stress/trial.h"

typedef struct {
    Outcome outcome;
    Outcome witness; // of the witness, run next in the same process, unless the first was a fault
    double seconds_allowed;
    size_t bytes_allowed; // 0: there is no memory budget to fit
} Watched;

// A time-out is confirmed by a second, longer wait before it is handed over. With `is_suspect`,
// there is only that second wait. Returns false if interrupted, or with the rig's error set.
bool watch(Trial *trial, const Request *request, bool is_suspect, Watched *watched);
void watched_free(Watched *watched);

// The request's deadline in seconds, or 0 if it has none that could be waited for.
double deadline_of(const Request *request);

#endif
