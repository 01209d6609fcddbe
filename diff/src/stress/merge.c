#include "stress/merge.h"

#include "command/command.h"
#include "findings/publish.h"
#include "stress/summary.h"
#include "util/files.h"
#include "util/memory.h"

#include <stdlib.h>

static bool load_shard(ShardSet *set, const char *folder, const char *out, Ledger *part,
                       Error *error) {
    if (is_same_file(folder, out))
        return fail(error, "%s is one of the shards; name another folder for the result", out);
    return ledger_load(part, folder, error) &&
           (shard_set_admit(set, part->settings, part->shard, part->complete, error) ||
            fail_in(error, "%s", folder));
}

static bool clear_out(const ShardSet *set, const char *out, Error *error) {
    if (!claim_folder(out, error))
        return false;
    if (!ledger_exists(out))
        return true;
    Ledger old;
    bool ok = ledger_load(&old, out, error) &&
              shard_set_may_replace(set, old.settings, old.shard, out, error);
    if (ok)
        ledger_remove_cases(&old, out);
    ledger_free(&old);
    return ok;
}

static bool add_shard(Ledger *ledger, const Ledger *part, const char *folder, const char *out,
                      Error *error) {
    ledger_absorb(ledger, part);
    const char *file;
    json_t *violation;
    json_object_foreach(part->violations, file, violation) {
        char *path = xformat("%s/%s", folder, file);
        Text text = {0};
        bool ok = file_read(path, &text, error) &&
                  ledger_add_violation(ledger, json_incref(violation), &text, out, error);
        text_free(&text);
        free(path);
        if (!ok)
            return false;
    }
    return true;
}

int stress_merge(ShardSet *set, const TextList *folders, const char *out, const Exports *exports,
                 bool strict) {
    Error error;
    Ledger ledger = ledger_make(NULL, (Shard){1, 1});
    Ledger *parts = xalloc(folders->count * sizeof *parts);
    bool ok = true;
    for (size_t i = 0; ok && i < folders->count; i++)
        ok = load_shard(set, text_string(&folders->items[i]), out, &parts[i], &error);
    if (ok)
        ledger.settings = shard_set_close(set, &ledger.complete, &error);
    ok = ledger.settings && clear_out(set, out, &error);
    for (size_t i = 0; i < folders->count; i++) {
        ok = ok && add_shard(&ledger, &parts[i], folders->items[i].data, out, &error);
        ledger_free(&parts[i]);
    }
    int status = ok ? stress_publish(&ledger, out, exports, strict) : trouble(&error);
    free(parts);
    ledger_free(&ledger);
    return status;
}
