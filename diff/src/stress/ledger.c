#include "stress/ledger.h"

#include "findings/stored.h"
#include "util/escape.h"
#include "util/files.h"
#include "util/memory.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char LEDGER_FILE[] = "stress.json";

const char *const PEAK_KEYS[PEAK_COUNT] = {"peak_bytes", "overshoot_ms"};
const char *const PEAK_SUBJECT_KEYS[PEAK_COUNT] = {"peak_subject", "overshoot_subject"};

Ledger ledger_make(json_t *settings, Shard shard) {
    return (Ledger){.settings = settings,
                    .shard = shard,
                    .groups = json_object(),
                    .budgets = json_object(),
                    .violations = json_object()};
}

void ledger_free(Ledger *ledger) {
    json_decref(ledger->settings);
    json_decref(ledger->groups);
    json_decref(ledger->budgets);
    json_decref(ledger->violations);
    *ledger = (Ledger){0};
}

int64_t json_count(const json_t *object, const char *key) {
    int64_t count;
    return count_from_json(object, key, &count) ? count : 0;
}

static void add_count(json_t *object, const char *key, int64_t more) {
    json_put(object, key, json_integer(json_count(object, key) + more));
}

void ledger_count_trials(Ledger *ledger, const char *group, int64_t trials) {
    json_t *name = json_from_string(group); // a file's name need not be UTF-8
    ledger->trials += trials;
    add_count(ledger->groups, json_string_value(name), trials);
    json_decref(name);
}

json_t *ledger_count_runs(Ledger *ledger, const char *budgets, const char *limits, int64_t runs) {
    if (!json_object_get(ledger->budgets, budgets))
        json_put(ledger->budgets, budgets, json_pack("{ss}", "limits", limits));
    json_t *entry = json_object_get(ledger->budgets, budgets);
    add_count(entry, "runs", runs);
    return entry;
}

void entry_raise_peak(json_t *entry, Peak peak, int64_t figure, const char *subject) {
    if (json_object_get(entry, PEAK_KEYS[peak]) && figure <= json_count(entry, PEAK_KEYS[peak]))
        return;
    json_put(entry, PEAK_KEYS[peak], json_integer(figure));
    json_put(entry, PEAK_SUBJECT_KEYS[peak], json_from_string(subject));
}

bool violation_is_known(const json_t *violation) {
    return json_is_true(json_object_get(violation, "known"));
}

bool violation_is_required(const json_t *violation) {
    return strcmp(json_field(violation, "level"), "required") == 0;
}

static bool is_better(const json_t *new, const json_t *old) {
    if (violation_is_required(new) != violation_is_required(old))
        return violation_is_required(new);
    if (json_count(new, "size") != json_count(old, "size"))
        return json_count(new, "size") < json_count(old, "size");
    return json_count(new, "trial") < json_count(old, "trial");
}

bool ledger_add_violation(Ledger *ledger, json_t *violation, const Text *case_text,
                          const char *folder, Error *error) {
    const char *file = json_field(violation, "case");
    const json_t *old = json_object_get(ledger->violations, file);
    bool ok = true;
    if (!old || is_better(violation, old)) {
        char *path = xformat("%s/%s", folder, file);
        ok = file_write(path, text_string(case_text), case_text->length, error);
        free(path);
        if (ok)
            json_object_set(ledger->violations, file, violation);
    }
    json_decref(violation);
    return ok;
}

static void absorb_tables(Ledger *ledger, json_t *groups, json_t *budgets) {
    const char *name;
    json_t *item;
    json_object_foreach(groups, name, item) {
        ledger_count_trials(ledger, name, json_count(groups, name));
    }
    json_object_foreach(budgets, name, item) {
        json_t *entry =
            ledger_count_runs(ledger, name, json_field(item, "limits"), json_count(item, "runs"));
        for (Peak peak = 0; peak < PEAK_COUNT; peak++) {
            if (json_object_get(item, PEAK_KEYS[peak]))
                entry_raise_peak(entry, peak, json_count(item, PEAK_KEYS[peak]),
                                 json_field(item, PEAK_SUBJECT_KEYS[peak]));
        }
    }
}

void ledger_absorb(Ledger *ledger, const Ledger *part) {
    absorb_tables(ledger, part->groups, part->budgets);
    ledger->runs += part->runs;
    ledger->seconds += part->seconds;
    ledger->next = part->next > ledger->next ? part->next : ledger->next;
    for (int check = 0; check < CHECK_COUNT; check++)
        ledger->checked[check] += part->checked[check];
}

static TextList sorted_keys(json_t *object) {
    TextList keys = {0};
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at))
        list_add(&keys, json_object_iter_key(at));
    list_sort_unique(&keys);
    return keys;
}

static json_t *sorted_object(json_t *object) {
    TextList keys = sorted_keys(object);
    json_t *sorted = json_object();
    for (size_t i = 0; i < keys.count; i++)
        json_object_set(sorted, keys.items[i].data, json_object_get(object, keys.items[i].data));
    list_free(&keys);
    return sorted;
}

// Takes ownership of the list.
static json_t *known_ones_last(json_t *list) {
    json_t *fresh = json_array();
    json_t *known = json_array();
    for (size_t i = 0; i < json_array_size(list); i++) {
        json_t *violation = json_array_get(list, i);
        json_array_append(violation_is_known(violation) ? known : fresh, violation);
    }
    json_array_extend(fresh, known);
    json_decref(known);
    json_decref(list);
    return fresh;
}

// Lists the violations by level, check and name, and counts them into `checks`.
static json_t *list_violations(const Ledger *ledger, json_t *checks) {
    static const char *const LEVELS[] = {"required", "advisory"};
    TextList files = sorted_keys(ledger->violations);
    json_t *list = json_array();
    for (size_t level = 0; level < COUNT_OF(LEVELS); level++) {
        for (int check = 0; check < CHECK_COUNT; check++) {
            size_t before = json_array_size(list);
            for (size_t i = 0; i < files.count; i++) {
                json_t *violation = json_object_get(ledger->violations, files.items[i].data);
                if (strcmp(json_field(violation, "level"), LEVELS[level]) == 0 &&
                    strcmp(json_field(violation, "check"), CHECKS[check].name) == 0)
                    json_array_append(list, violation);
            }
            add_count(json_object_get(checks, CHECKS[check].name), LEVELS[level],
                      (int64_t)(json_array_size(list) - before));
        }
    }
    list_free(&files);
    return list;
}

json_t *ledger_to_json(const Ledger *ledger) {
    json_t *checks = json_object();
    for (int check = 0; check < CHECK_COUNT; check++)
        json_put(checks, CHECKS[check].name,
                 json_pack("{ss sI}", "about", CHECKS[check].about, "checked",
                           (json_int_t)ledger->checked[check]));
    json_t *violations = known_ones_last(list_violations(ledger, checks));
    return json_pack("{ss si sO sI sI sI sb sf sI sI so so so so}", "kind", "stress", "format", 1,
                     "settings", ledger->settings, "shard", (json_int_t)ledger->shard.index,
                     "shards", (json_int_t)ledger->shard.count, "next", (json_int_t)ledger->next,
                     "complete", ledger->complete, "seconds", ledger->seconds, "trials",
                     (json_int_t)ledger->trials, "runs", (json_int_t)ledger->runs, "checks", checks,
                     "groups", sorted_object(ledger->groups), "budgets",
                     sorted_object(ledger->budgets), "violations", violations);
}

bool ledger_save(const Ledger *ledger, const char *folder, Error *error) {
    char *path = xformat("%s/%s", folder, LEDGER_FILE);
    bool ok = json_save(ledger_to_json(ledger), path, error);
    free(path);
    return ok;
}

bool ledger_exists(const char *folder) {
    char *path = xformat("%s/%s", folder, LEDGER_FILE);
    bool exists = is_file(path);
    free(path);
    return exists;
}

// The file is written and removed by this name, so it must not lead out of its folder.
static bool is_case_name(const char *file) {
    const char *inside = path_inside(VIOLATIONS_FOLDER, file);
    Text name = text_from(inside ? inside : "");
    bool ok = is_plain_file_name(&name);
    text_free(&name);
    return ok;
}

static bool read_ledger(Ledger *ledger, const json_t *object, Error *error) {
    if (!check_stored_kind(object, "stress", error))
        return false;
    const json_t *violations = json_object_get(object, "violations");
    ledger->settings = json_incref(json_object_get(object, "settings"));
    ledger->complete = json_is_true(json_object_get(object, "complete"));
    ledger->seconds = json_number_value(json_object_get(object, "seconds"));
    bool ok = json_is_object(ledger->settings) && json_is_array(violations) &&
              ledger->seconds >= 0 && ledger->seconds <= (double)MAX_COUNT &&
              count_from_json(object, "shard", &ledger->shard.index) &&
              count_from_json(object, "shards", &ledger->shard.count) &&
              count_from_json(object, "next", &ledger->next) &&
              count_from_json(object, "runs", &ledger->runs);
    for (int check = 0; ok && check < CHECK_COUNT; check++)
        ok = count_from_json(json_object_get(json_object_get(object, "checks"), CHECKS[check].name),
                             "checked", &ledger->checked[check]);
    for (size_t i = 0; ok && i < json_array_size(violations); i++) {
        json_t *violation = json_array_get(violations, i);
        ok = is_case_name(json_field(violation, "case"));
        json_object_set(ledger->violations, json_field(violation, "case"), violation);
    }
    absorb_tables(ledger, json_object_get(object, "groups"), json_object_get(object, "budgets"));
    return ok || fail(error, "the file is damaged");
}

bool ledger_load(Ledger *ledger, const char *folder, Error *error) {
    *ledger = ledger_make(NULL, (Shard){0});
    if (!ledger_exists(folder))
        return fail(error, "%s: no %s; is this the --out folder of a stress run?", folder,
                    LEDGER_FILE);
    char *path = xformat("%s/%s", folder, LEDGER_FILE);
    json_error_t syntax;
    json_t *object = json_load_file(path, JSON_ALLOW_NUL, &syntax);
    bool ok = object ? read_ledger(ledger, object, error) || fail_in(error, "%s", path)
                     : fail(error, "%s:%d: %s", path, syntax.line, syntax.text);
    json_decref(object);
    free(path);
    return ok;
}

void ledger_remove_cases(const Ledger *ledger, const char *folder) {
    TextList files = sorted_keys(ledger->violations);
    for (size_t i = 0; i < files.count; i++) {
        char *path = xformat("%s/%s", folder, files.items[i].data);
        unlink(path);
        free(path);
    }
    list_free(&files);
}
