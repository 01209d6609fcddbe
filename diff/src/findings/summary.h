// A campaign's results in words and as JSON. Neither holds anything that varies between runs.
#ifndef FINDINGS_SUMMARY_H
#define FINDINGS_SUMMARY_H

#include "findings/groups.h"
#include "findings/store.h"
#include "util/terminal.h"

#define FINDINGS_FOLDER "findings"
#define SIMILAR_FOLDER "similar"

// With `folder` NULL, paths are relative to the campaign's folder.
Text summary_text(const Store *store, const Groups *groups, const char *folder,
                  const Colors *colors);
json_t *summary_json(const Store *store, const Groups *groups);

#endif
