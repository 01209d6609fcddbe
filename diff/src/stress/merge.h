// Joins the shards of a stress campaign.
#ifndef STRESS_MERGE_H
#define STRESS_MERGE_H

#include "findings/exports.h"
#include "findings/shard_set.h"
#include "stress/ledger.h"

// `json_copy` is one more place for stress.json, or NULL. Returns the exit status.
int stress_merge(ShardSet *set, const TextList *folders, const char *out, const Exports *exports,
                 bool strict);

#endif
