#include "findings/shard_set.h"

#include "util/memory.h"

#include <inttypes.h>
#include <stdlib.h>

static bool has_shard(const ShardSet *set, int64_t index) {
    for (size_t i = 0; i < set->seen_count; i++)
        if (set->seen[i] == index)
            return true;
    return false;
}

bool shard_set_admit(ShardSet *set, json_t *settings, Shard shard, bool complete, Error *error) {
    if (!set->settings) {
        set->settings = json_incref(settings);
        set->shards = shard.count;
    }
    const char *setting = differing_setting(set->settings, settings);
    if (shard.count != set->shards)
        setting = "number of shards";
    if (setting)
        return fail(error, "it belongs to another campaign: its \"%s\" differs", setting);
    if (has_shard(set, shard.index))
        return fail(error, "shard %" PRId64 " is given twice", shard.index);
    if (!complete && !set->partial)
        return fail(error, "shard %" PRId64 " is unfinished; run it again, or add --partial",
                    shard.index);
    *ARRAY_PUSH(set->seen, set->seen_count) = shard.index;
    set->unfinished += !complete;
    return true;
}

json_t *shard_set_close(const ShardSet *set, bool *complete, Error *error) {
    int64_t missing = 1;
    while (has_shard(set, missing))
        missing++;
    if (missing <= set->shards && !set->partial) {
        fail(error, "shard %" PRId64 " of %" PRId64 " is missing; run it, or add --partial",
             missing, set->shards);
        return NULL;
    }
    *complete = missing > set->shards && set->unfinished == 0;
    json_t *settings = json_copy(set->settings);
    if (!*complete) {
        complain("note: this is only a part of the campaign");
        // No campaign has this setting, so none can resume from a result with holes in it.
        json_object_set_new(settings, "partial", json_true());
    }
    return settings;
}

bool shard_set_may_replace(const ShardSet *set, json_t *settings, Shard shard, const char *folder,
                           Error *error) {
    json_object_del(settings, "partial");
    return (shard.count == 1 && !differing_setting(settings, set->settings)) ||
           fail(error, "%s holds a shard or another campaign; name another folder", folder);
}

void shard_set_free(ShardSet *set) {
    json_decref(set->settings);
    free(set->seen);
}
