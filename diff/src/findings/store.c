#include "findings/store.h"

#include "findings/groups.h"
#include "findings/stored.h"
#include "util/escape.h"
#include "util/files.h"
#include "util/memory.h"

#include <stdlib.h>

enum {
    MAX_SHARDS = 100000,
    MAX_PER_KEY = 200, // findings with one symptom; keeping only the plainest keeps memory flat
};

static const char *const TALLY_NAMES[TALLY_COUNT] = {
    "programs", "same", "different", "inconclusive", "skipped", "reduced", "variants",
};

bool shard_parse(const char *text, Shard *shard, Error *error) {
    TextList parts = {0};
    list_add_split(&parts, text, "/");
    bool ok = parts.count == 2 && parse_count(parts.items[0].data, &shard->index) &&
              parse_count(parts.items[1].data, &shard->count) && shard->index >= 1 &&
              shard->index <= shard->count && shard->count <= MAX_SHARDS;
    list_free(&parts);
    return ok || fail(error, "--shard takes I/N with I from 1 to N, and N up to %d, not '%s'",
                      MAX_SHARDS, text);
}

// Keeps in `kept` whichever was found first.
static void join_findings(Finding *kept, Finding other) {
    int64_t count = kept->count + other.count;
    if (other.first < kept->first) {
        Finding later = *kept;
        *kept = other;
        other = later;
    }
    kept->count = count;
    finding_free(&other);
}

void store_add(Store *store, Finding finding) {
    Finding *heaviest = NULL;
    size_t siblings = 0;
    for (size_t i = 0; i < store->finding_count; i++) {
        Finding *other = &store->findings[i];
        if (text_equal(&other->name, &finding.name)) {
            join_findings(other, finding);
            return;
        }
        if (!text_equal(&other->cause.key, &finding.cause.key))
            continue;
        siblings++;
        if (!heaviest || finding_order(other, heaviest) > 0)
            heaviest = other;
    }
    if (siblings < MAX_PER_KEY) {
        *ARRAY_PUSH(store->findings, store->finding_count) = finding;
    } else if (finding_order(&finding, heaviest) < 0) {
        finding_free(heaviest);
        *heaviest = finding;
    } else {
        finding_free(&finding);
    }
}

void store_add_runaway(Store *store, int64_t position, const char *origin) {
    Runaway moving = {position, text_from(origin)};
    for (size_t i = 0; i < store->runaway_count; i++) {
        if (moving.position < store->runaways[i].position) {
            Runaway later = store->runaways[i];
            store->runaways[i] = moving;
            moving = later;
        }
    }
    if (store->runaway_count < MAX_RUNAWAYS)
        store->runaways[store->runaway_count++] = moving;
    else
        text_free(&moving.origin);
}

bool store_has_key(const Store *store, const Text *key) {
    for (size_t i = 0; i < store->finding_count; i++)
        if (text_equal(&store->findings[i].cause.key, key))
            return true;
    return false;
}

void store_absorb(Store *store, Store *part) {
    for (int tally = 0; tally < TALLY_COUNT; tally++)
        store->tallies[tally] += part->tallies[tally];
    for (size_t i = 0; i < part->finding_count; i++)
        store_add(store, part->findings[i]);
    part->finding_count = 0;
    for (size_t i = 0; i < part->runaway_count; i++)
        store_add_runaway(store, part->runaways[i].position,
                          text_string(&part->runaways[i].origin));
}

json_t *store_tallies(const Store *store) {
    json_t *tallies = json_object();
    for (int tally = 0; tally < TALLY_COUNT; tally++)
        json_object_set_new(tallies, TALLY_NAMES[tally], json_integer(store->tallies[tally]));
    return tallies;
}

json_t *store_runaways(const Store *store) {
    json_t *runaways = json_array();
    for (size_t i = 0; i < store->runaway_count; i++)
        json_array_append_new(runaways, json_pack("{sI so}", "position",
                                                  (json_int_t)store->runaways[i].position, "origin",
                                                  json_from_text(&store->runaways[i].origin)));
    return runaways;
}

static char *store_path(const char *folder) {
    return xformat("%s/campaign.json", folder);
}

bool store_exists(const char *folder) {
    char *path = store_path(folder);
    bool exists = is_file(path);
    free(path);
    return exists;
}

static bool read_progress(Store *store, const json_t *progress) {
    store->complete = json_is_true(json_object_get(progress, "complete"));
    store->seconds = json_number_value(json_object_get(progress, "seconds"));
    if (!list_from_json(json_object_get(progress, "published"), &store->published))
        return false;
    for (size_t i = 0; i < store->published.count; i++)
        if (!is_plain_file_name(&store->published.items[i]))
            return false;
    return count_from_json(progress, "shard", &store->shard.index) &&
           count_from_json(progress, "shards", &store->shard.count) && store->shard.index >= 1 &&
           store->shard.index <= store->shard.count &&
           count_from_json(progress, "next", &store->next) &&
           count_from_json(progress, "goal", &store->goal) &&
           count_from_json(progress, "recorded_bytes", &store->recorded_bytes);
}

static bool read_store(Store *store, const json_t *object, Error *error) {
    if (!check_stored_kind(object, "campaign", error))
        return false;
    store->settings = json_incref(json_object_get(object, "settings"));
    if (!json_is_object(store->settings))
        return fail(error, "\"settings\" is damaged");
    if (!read_progress(store, json_object_get(object, "progress")))
        return fail(error, "\"progress\" is damaged");
    for (int tally = 0; tally < TALLY_COUNT; tally++)
        if (!count_from_json(json_object_get(object, "tallies"), TALLY_NAMES[tally],
                             &store->tallies[tally]))
            return fail(error, "the tally \"%s\" is damaged", TALLY_NAMES[tally]);

    const json_t *runaways = json_object_get(object, "runaways");
    for (size_t i = 0; i < json_array_size(runaways); i++) {
        const json_t *runaway = json_array_get(runaways, i);
        store_add_runaway(store, json_integer_value(json_object_get(runaway, "position")),
                          json_field(runaway, "origin"));
    }
    const json_t *findings = json_object_get(object, "findings");
    for (size_t i = 0; i < json_array_size(findings); i++)
        if (!finding_from_json(json_array_get(findings, i),
                               ARRAY_PUSH(store->findings, store->finding_count)))
            return fail(error, "finding %zu is damaged", i + 1);
    return json_is_array(findings) || fail(error, "\"findings\" is damaged");
}

bool store_load(Store *store, const char *folder, Error *error) {
    *store = (Store){0};
    if (!store_exists(folder))
        return fail(error, "%s: no campaign.json; is this the --out folder of a diff?", folder);
    char *path = store_path(folder);
    json_error_t syntax;
    json_t *object = json_load_file(path, JSON_ALLOW_NUL, &syntax);
    bool ok = object ? read_store(store, object, error) || fail_in(error, "%s", path)
                     : fail(error, "%s:%d: %s", path, syntax.line, syntax.text);
    json_decref(object);
    free(path);
    return ok;
}

bool store_save(const Store *store, const char *folder, Error *error) {
    json_t *findings = json_array();
    for (size_t i = 0; i < store->finding_count; i++)
        json_array_append_new(findings, finding_to_json(&store->findings[i]));
    json_t *progress =
        json_pack("{sI sI sI sI sb sf sI so}", "shard", (json_int_t)store->shard.index, "shards",
                  (json_int_t)store->shard.count, "next", (json_int_t)store->next, "goal",
                  (json_int_t)store->goal, "complete", store->complete, "seconds", store->seconds,
                  "recorded_bytes", (json_int_t)store->recorded_bytes, "published",
                  json_from_list(&store->published));
    json_t *object = json_pack("{ss si sO so so so}", "kind", "campaign", "format", 1, "settings",
                               store->settings, "progress", progress, "tallies",
                               store_tallies(store), "findings", findings);
    json_object_set_new(object, "runaways", store_runaways(store));
    char *path = store_path(folder);
    bool ok = json_save(object, path, error);
    free(path);
    return ok;
}

void store_free(Store *store) {
    json_decref(store->settings);
    for (size_t i = 0; i < store->finding_count; i++)
        finding_free(&store->findings[i]);
    free(store->findings);
    for (size_t i = 0; i < store->runaway_count; i++)
        text_free(&store->runaways[i].origin);
    list_free(&store->published);
    *store = (Store){0};
}

static const char *first_unmatched(const json_t *a, const json_t *b) {
    const char *key;
    json_t *value;
    json_object_foreach((json_t *)a, key, value) {
        if (!json_equal(value, json_object_get(b, key)))
            return key;
    }
    return NULL;
}

const char *differing_setting(const json_t *a, const json_t *b) {
    const char *key = first_unmatched(a, b);
    return key ? key : first_unmatched(b, a);
}

bool json_save(json_t *value, const char *path, Error *error) {
    AtomicFile file = {0};
    bool ok = atomic_open(&file, path, error);
    if (ok) {
        json_dumpf(value, file.stream, JSON_INDENT(1));
        fputc('\n', file.stream);
        ok = atomic_commit(&file, error);
    }
    json_decref(value);
    return ok;
}
