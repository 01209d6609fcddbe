// Hands a stress campaign's results over: stress.json, stress.md and the terminal.
#ifndef STRESS_SUMMARY_H
#define STRESS_SUMMARY_H

#include "stress/ledger.h"

// `json_copy` is one more place for stress.json, or NULL. Returns the exit status: a failure for
// a required violation, or with `strict` for any.
int stress_publish(const Ledger *ledger, const char *folder, const char *json_copy, bool strict);

#endif
