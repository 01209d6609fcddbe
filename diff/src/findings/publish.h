// Hands a campaign's results over: case files, summary.json and summary.txt, and the terminal.
#ifndef FINDINGS_PUBLISH_H
#define FINDINGS_PUBLISH_H

#include "findings/store.h"

// Makes the folder, and keeps other campaigns out of it until the program ends.
bool claim_folder(const char *folder, Error *error);

// Writes everything, the store included, and prints the summary. `json_copy` is one more place for
// summary.json, or NULL. Returns the exit status: a failure if a group is not known.
int publish(Store *store, const char *folder, const char *json_copy);

#endif
