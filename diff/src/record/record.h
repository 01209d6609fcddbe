// Builds the parts of a run's record (docs/json-record.md): a head, one result for each case and
// profile, and a summary. Every report is made from these and from nothing else.
#ifndef RECORD_RECORD_H
#define RECORD_RECORD_H

#include "verdict/runner.h"

#define RECORD_FORMAT "ncs-conform-run"

// `profiles` are the ones that are run.
json_t *record_head(const Suite *suite, const Impl *impl, const TextList *profiles, bool strict);

// The result's name and verdict: all that a summary needs.
json_t *record_result(const Judged *judged);
// Adds the rest. `repeat` is the start of the command that runs the case again.
void record_add_details(json_t *result, const Judged *judged, const char *repeat);

json_t *record_expectation(const Expectation *expect);

// The rule with that index in a result's list, from the head; NULL past the last.
const json_t *record_rule(const json_t *head, const json_t *result, size_t index, const char **id);
bool record_is(const json_t *object, const char *key, const char *value);
bool record_flag(const json_t *object, const char *key);
long long record_number(const json_t *object, const char *key);
// "new", "known", "changed" or "fixed"; "" when a baseline has nothing to say of the result.
const char *record_baseline_state(const json_t *result);

#endif
