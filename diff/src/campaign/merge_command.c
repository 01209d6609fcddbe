// ncs-conform merge: joins the shards of a campaign.
#include "command/options.h"
#include "findings/publish.h"
#include "findings/shard_set.h"
#include "stress/merge.h"

static bool add_shard(ShardSet *set, Store *store, const char *folder, Error *error) {
    Store part;
    bool ok = store_load(&part, folder, error);
    if (ok && set->seen_count == 0)
        store->goal = part.goal;
    if (ok && part.goal != store->goal)
        ok = fail(error, "%s: it belongs to another campaign: its \"count\" differs", folder);
    ok = ok && (shard_set_admit(set, part.settings, part.shard, part.complete, error) ||
                fail_in(error, "%s", folder));
    if (ok) {
        store_absorb(store, &part);
        store->seconds += part.seconds;
        store->next = part.next > store->next ? part.next : store->next;
    }
    store_free(&part);
    return ok;
}

static bool claim_out(const ShardSet *set, Store *store, const char *out, Error *error) {
    if (!claim_folder(out, error))
        return false;
    if (!store_exists(out))
        return true;
    Store old;
    bool ok = store_load(&old, out, error) &&
              shard_set_may_replace(set, old.settings, old.shard, out, error);
    store->published = list_copy(&old.published);
    store_free(&old);
    return ok;
}

static int diff_merge(ShardSet *set, const TextList *folders, const char *out,
                      const Exports *exports) {
    Error error;
    Store store = {.shard = {1, 1}};
    bool ok = true;
    for (size_t i = 0; ok && i < folders->count; i++)
        ok = add_shard(set, &store, text_string(&folders->items[i]), &error);
    if (ok && claim_out(set, &store, out, &error))
        store.settings = shard_set_close(set, &store.complete, &error);
    int status = store.settings ? publish(&store, out, exports) : trouble(&error);
    store_free(&store);
    return status;
}

static int run_merge(int argc, char **argv) {
    ShardSet set = {0};
    const char *out = NULL;
    bool strict = false;
    Exports exports = {0};
    const Option own[] = {
        {"out", "DIR", "the folder for the result", .string = &out},
        {"partial", NULL, "accept missing and unfinished shards", .flag = &set.partial},
        {"strict", NULL, "for stress: fail on advisory violations too", .flag = &strict},
        EXPORT_OPTIONS(exports),
        {0},
    };
    Options options;
    int status;
    if (!options_parse(&merge_command, argc, argv, TAKES_PATHS, own, &options, &status))
        return status;
    if (!out || options.paths.count == 0) {
        complain("merge needs the shards' folders, and --out DIR for the result");
        status = STATUS_TROUBLE;
    } else if (ledger_exists(text_string(&options.paths.items[0]))) {
        status = stress_merge(&set, &options.paths, out, &exports, strict);
    } else {
        status = diff_merge(&set, &options.paths, out, &exports);
    }
    shard_set_free(&set);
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
