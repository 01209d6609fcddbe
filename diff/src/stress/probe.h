// Runs one member of a family under some budgets, and judges what came of it.
#ifndef STRESS_PROBE_H
#define STRESS_PROBE_H

#include "stress/watch.h"

typedef struct {
    const Budgets *budgets;
    Limit limits[LIMIT_COUNT]; // those of the budgets, or tighter ones
    int64_t size;
    bool is_suspect; // as for watch
    bool counts;     // it goes into the ledger's figures
} Probe;

// Sets `violation` to the gravest one; with none, its check is CHECK_COUNT. The caller frees it.
// Returns false if interrupted, or with the rig's error set.
bool probe_run(Trial *trial, const Probe *probe, Violation *violation);

#endif
