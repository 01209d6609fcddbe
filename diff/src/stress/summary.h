// Hands a stress campaign's results over: stress.json, stress.md and the terminal.
#ifndef STRESS_SUMMARY_H
#define STRESS_SUMMARY_H

#include "findings/exports.h"
#include "stress/ledger.h"

// Returns the exit status: trouble if nothing was run, else a failure for a required violation
// (with `strict`, any) that is not known.
int stress_publish(const Ledger *ledger, const char *folder, const Exports *exports, bool strict);

#endif
