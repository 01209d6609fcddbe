// ncs-conform merge: joins the shards of a campaign.
#include "command/options.h"
#include "findings/publish.h"
#include "util/memory.h"

#include <inttypes.h>
#include <stdlib.h>

typedef struct {
    Store store;
    int64_t shards;
    int64_t *seen; // the numbers of those that are in
    size_t seen_count;
    bool partial; // the user accepts that some are missing or unfinished
} Merge;

static bool has_shard(const Merge *merge, int64_t index) {
    for (size_t i = 0; i < merge->seen_count; i++)
        if (merge->seen[i] == index)
            return true;
    return false;
}

static bool check_fit(const Merge *merge, const Store *part, Error *error) {
    const char *setting = differing_setting(merge->store.settings, part->settings);
    if (part->shard.count != merge->shards)
        setting = "number of shards";
    if (part->goal != merge->store.goal)
        setting = "count";
    if (setting)
        return fail(error, "it belongs to another campaign: its \"%s\" differs", setting);
    if (has_shard(merge, part->shard.index))
        return fail(error, "shard %" PRId64 " is given twice", part->shard.index);
    if (!part->complete && !merge->partial)
        return fail(error, "shard %" PRId64 " is unfinished; run it again, or add --partial",
                    part->shard.index);
    return true;
}

static bool add_shard(Merge *merge, const char *folder, Error *error) {
    Store *store = &merge->store;
    Store part;
    bool ok = store_load(&part, folder, error);
    if (ok && !store->settings) {
        store->settings = json_incref(part.settings);
        store->goal = part.goal;
        merge->shards = part.shard.count;
    }
    ok = ok && (check_fit(merge, &part, error) || fail_in(error, "%s", folder));
    if (ok) {
        *ARRAY_PUSH(merge->seen, merge->seen_count) = part.shard.index;
        store_absorb(store, &part);
        store->complete &= part.complete;
        store->seconds += part.seconds;
        store->next = part.next > store->next ? part.next : store->next;
    }
    store_free(&part);
    return ok;
}

static bool check_coverage(Merge *merge, Error *error) {
    int64_t missing = 1;
    while (has_shard(merge, missing))
        missing++;
    merge->store.complete &= missing > merge->shards;
    if (missing <= merge->shards && !merge->partial)
        return fail(error, "shard %" PRId64 " of %" PRId64 " is missing; run it, or add --partial",
                    missing, merge->shards);
    if (!merge->store.complete) {
        complain("note: this is only a part of the campaign");
        // No diff has this setting, so none can resume from a result with holes in it.
        json_t *settings = json_copy(merge->store.settings);
        json_object_set_new(settings, "partial", json_true());
        json_decref(merge->store.settings);
        merge->store.settings = settings;
    }
    return true;
}

// An earlier merge of the same campaign is replaced. Anything else is somebody's work.
static bool claim_out(Merge *merge, const char *out, Error *error) {
    if (!claim_folder(out, error))
        return false;
    if (!store_exists(out))
        return true;
    Store old;
    bool ok = store_load(&old, out, error);
    if (ok)
        json_object_del(old.settings, "partial");
    if (ok && (old.shard.count != 1 || differing_setting(old.settings, merge->store.settings)))
        ok = fail(error, "%s holds a shard or another campaign; name another folder", out);
    merge->store.published = list_copy(&old.published);
    store_free(&old);
    return ok;
}

static bool merge_all(Merge *merge, const TextList *folders, const char *out, Error *error) {
    if (!out || folders->count == 0)
        return fail(error, "merge needs the shards' folders, and --out DIR for the result");
    for (size_t i = 0; i < folders->count; i++)
        if (!add_shard(merge, text_string(&folders->items[i]), error))
            return false;
    return claim_out(merge, out, error) && check_coverage(merge, error);
}

static int run_merge(int argc, char **argv) {
    Merge merge = {.store = {.shard = {1, 1}, .complete = true}};
    const char *out = NULL;
    const char *json = NULL;
    const Option own[] = {
        {"out", "DIR", "the folder for the result", .string = &out},
        {"partial", NULL, "accept missing and unfinished shards", .flag = &merge.partial},
        {"json", "FILE", "write summary.json there too", .string = &json},
        {0},
    };
    Options options;
    int status;
    if (!options_parse(&merge_command, argc, argv, TAKES_PATHS, own, &options, &status))
        return status;
    Error error;
    status = merge_all(&merge, &options.paths, out, &error) ? publish(&merge.store, out, json)
                                                            : trouble(&error);
    store_free(&merge.store);
    free(merge.seen);
    options_free(&options);
    return status;
}

const Command merge_command = {
    .name = "merge",
    .summary = "join the shards of a campaign",
    .usage = "SHARD-DIR... --out DIR",
    .description = "Joins the folders that --shard I/N wrote. With --count, the result is what one "
                   "run without shards would have given. It needs no implementation.",
    .example = "ncs-conform merge campaign/shard-* --out campaign/merged",
    .run = run_merge,
};
