// Decides which results of a record fail the gate, with or without a baseline.
#ifndef RECORD_GATE_H
#define RECORD_GATE_H

#include "verdict/baseline.h"
#include "verdict/runner.h"

typedef struct {
    bool strict;        // advisory failures count too
    Baseline *baseline; // or NULL
    bool updating;      // the baseline is made to agree with each result first
} Gate;

// Sets the result's "baseline" and "blocking".
void gate_result(const Gate *gate, const Judged *judged, json_t *result);

// Sets the summary's "stale" and "ok", after the last result.
void gate_summary(const Gate *gate, const Suite *suite, json_t *summary);

#endif
