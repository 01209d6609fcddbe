// Hands a campaign's results over: case files, summary.json and summary.txt, and the terminal.
#ifndef FINDINGS_PUBLISH_H
#define FINDINGS_PUBLISH_H

#include "findings/exports.h"
#include "findings/store.h"

// Makes the folder, and keeps other campaigns out of it until the program ends.
bool claim_folder(const char *folder, Error *error);

// The exit status of a campaign. `problem`, which it prints, is why there is no verdict, or NULL.
int campaign_status(const char *problem, bool fails);

// Writes everything, the store included, and prints the summary. Returns the exit status: trouble
// if nothing was compared, else a failure if a group is not known.
int publish(Store *store, const char *folder, const Exports *exports);

#endif
