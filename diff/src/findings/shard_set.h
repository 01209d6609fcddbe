// Checks that the shards given to a merge are those of one campaign, each once and none missing.
#ifndef FINDINGS_SHARD_SET_H
#define FINDINGS_SHARD_SET_H

#include "findings/store.h"

typedef struct {
    bool partial;     // the user accepts that some are missing or unfinished
    json_t *settings; // of the first shard
    int64_t shards;
    int64_t *seen; // the numbers of those that are in
    size_t seen_count;
    size_t unfinished;
} ShardSet;

bool shard_set_admit(ShardSet *set, json_t *settings, Shard shard, bool complete, Error *error);
// After the last shard: gives the result's settings, which the caller releases, or NULL.
json_t *shard_set_close(const ShardSet *set, bool *complete, Error *error);
// An earlier merge of the same campaign may be replaced. Anything else is somebody's work.
bool shard_set_may_replace(const ShardSet *set, json_t *settings, Shard shard, const char *folder,
                           Error *error);
void shard_set_free(ShardSet *set);

#endif
