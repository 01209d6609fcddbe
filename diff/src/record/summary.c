#include "record/summary.h"

#include "record/record.h"
#include "util/escape.h"

#include <string.h>

enum {
    MAX_SKIP_EXAMPLES = 3
};

static json_t *new_counts(void) {
    return json_pack("{si si si si si si}", "total", 0, "passed", 0, "failed", 0, "advisory", 0,
                     "known", 0, "skipped", 0);
}

static json_t *new_skip(void) {
    return json_pack("{si s[]}", "count", 0, "examples");
}

json_t *summary_new(void) {
    json_t *summary = new_counts();
    json_object_update_new(summary, json_pack("{si si s{} s{} s{} s{}}", "blocking", 0, "security",
                                              0, "profiles", "areas", "skips", "unchecked"));
    return summary;
}

const char *summary_column(const json_t *result) {
    if (record_is(result, "verdict", "pass"))
        return "passed";
    if (record_is(result, "verdict", "skip"))
        return "skipped";
    if (strcmp(record_baseline_state(result), "known") == 0)
        return "known";
    return record_flag(result, "blocking") ? "failed" : "advisory";
}

static void increment(json_t *object, const char *key) {
    json_t *count = json_object_get(object, key);
    if (count)
        json_integer_set(count, json_integer_value(count) + 1);
    else
        json_put(object, key, json_integer(1));
}

// summary[table][key], made if it is not there yet.
static json_t *row(json_t *summary, const char *table, const char *key, json_t *(*make)(void)) {
    json_t *rows = json_object_get(summary, table);
    if (!json_object_get(rows, key))
        json_put(rows, key, make());
    return json_object_get(rows, key);
}

static void add_to_counts(json_t *counts, const char *column) {
    increment(counts, "total");
    increment(counts, column);
}

static void add_skip(json_t *summary, const json_t *result) {
    json_t *skip = row(summary, "skips", json_field(result, "skip_reason"), new_skip);
    increment(skip, "count");
    json_t *examples = json_object_get(skip, "examples");
    json_t *name = json_object_get(result, "case");
    size_t count = json_array_size(examples);
    if (count < MAX_SKIP_EXAMPLES && !json_equal(name, json_array_get(examples, count - 1)))
        json_array_append(examples, name);
}

void summary_add(json_t *summary, const json_t *result) {
    const char *column = summary_column(result);
    add_to_counts(summary, column);
    add_to_counts(row(summary, "profiles", json_field(result, "profile"), new_counts), column);
    add_to_counts(row(summary, "areas", json_field(result, "area"), new_counts), column);
    if (record_flag(result, "blocking"))
        increment(summary, "blocking");
    if (record_flag(result, "security"))
        increment(summary, "security");
    if (strcmp(column, "skipped") == 0)
        add_skip(summary, result);

    const json_t *unchecked = json_object_get(result, "unchecked");
    for (size_t i = 0; i < json_array_size(unchecked); i++) {
        const char *part = json_string_value(json_array_get(unchecked, i));
        increment(json_object_get(summary, "unchecked"), part ? part : "");
    }
}

bool summary_is_all_skips(const json_t *summary) {
    return record_number(summary, "skipped") == record_number(summary, "total");
}

bool summary_passes(const json_t *summary) {
    return record_number(summary, "blocking") == 0 &&
           json_array_size(json_object_get(summary, "stale")) == 0 &&
           !summary_is_all_skips(summary);
}
