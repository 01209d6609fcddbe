// The summary of a run's record, added up from its results.
#ifndef RECORD_SUMMARY_H
#define RECORD_SUMMARY_H

#include <jansson.h>
#include <stdbool.h>

json_t *summary_new(void);
void summary_add(json_t *summary, const json_t *result);

// The one count that a result adds to: passed, failed, advisory, known or skipped.
const char *summary_column(const json_t *result);

// A run in which every case was skipped passes no gate.
bool summary_is_all_skips(const json_t *summary);
// Whether the gate passes, by the counts and "stale".
bool summary_passes(const json_t *summary);

#endif
