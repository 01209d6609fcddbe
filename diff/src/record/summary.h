// The summary of a run's record, added up from its results.
#ifndef RECORD_SUMMARY_H
#define RECORD_SUMMARY_H

#include <jansson.h>

json_t *summary_new(void);
void summary_add(json_t *summary, const json_t *result);

// The one count that a result adds to: passed, failed, advisory, known or skipped.
const char *summary_column(const json_t *result);

#endif
