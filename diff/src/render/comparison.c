#include "render/comparison.h"

#include "record/record.h"
#include "render/common.h"
#include "render/render.h"
#include "util/escape.h"

enum {
    MAX_LISTED_ONE_SIDED = 20 // a run of another profile adds or removes thousands
};

const char *const CHANGE_TITLES[CHANGE_COUNT] = {
    [CHANGE_REGRESSED] = "regressed",
    [CHANGE_ADVISORY] = "regressed (advisory)",
    [CHANGE_ALTERED] = "failing in another way",
    [CHANGE_FIXED] = "fixed",
    [CHANGE_ADDED] = "new",
    [CHANGE_REMOVED] = "no longer run",
};

// "pass", "skip", "absent", or the failure as a baseline would spell it.
static Text standing_of(const json_t *result) {
    if (!result || !record_is(result, "verdict", "fail"))
        return text_from(result ? json_field(result, "verdict") : "absent");
    Text standing = {0};
    text_add_shown(&standing, json_object_get(result, "failure"));
    const json_t *error = json_object_get(json_object_get(result, "outcome"), "error");
    if (ends_with(text_string(&standing), "-error") && *json_field(error, "kind")) {
        text_add_char(&standing, ':');
        text_add_shown(&standing, json_object_get(error, "kind"));
    }
    return standing;
}

// For a result whose standing differs.
static Change change_of(const json_t *before, const json_t *after, bool strict) {
    if (!after)
        return CHANGE_REMOVED;
    bool counts = strict || record_is(after, "level", "required");
    if (!before)
        return record_is(after, "verdict", "fail") && record_flag(after, "blocking")
                   ? CHANGE_REGRESSED
                   : CHANGE_ADDED;
    if (record_is(before, "verdict", "pass"))
        return counts ? CHANGE_REGRESSED : CHANGE_ADVISORY;
    return record_is(after, "verdict", "pass") ? CHANGE_FIXED : CHANGE_ALTERED;
}

static void compare_results(Comparison *comparison, const json_t *before, const json_t *after,
                            bool strict) {
    Text was = standing_of(before);
    Text is = standing_of(after);
    comparison->shared += before && after;
    if (text_equal(&was, &is)) {
        comparison->unchanged++;
    } else {
        Text line = {0};
        text_add_result_name(&line, after ? after : before);
        text_printf(&line, ": %s -> %s", text_string(&was), text_string(&is));
        list_push(&comparison->lines[change_of(before, after, strict)], line);
    }
    text_free(&was);
    text_free(&is);
}

static json_t *results_by_name(const json_t *record) {
    const json_t *results = json_object_get(record, "results");
    json_t *table = json_object();
    for (size_t i = 0; i < json_array_size(results); i++) {
        json_t *result = json_array_get(results, i);
        Text key = {0};
        text_add_json_value(&key, json_object_get(result, "case"));
        text_add_json_value(&key, json_object_get(result, "profile"));
        json_put(table, key.data, json_incref(result));
        text_free(&key);
    }
    return table;
}

Comparison comparison_make(const json_t *before, const json_t *after) {
    Comparison comparison = {0};
    bool strict = record_flag(after, "strict");
    json_t *earlier = results_by_name(before);
    json_t *later = results_by_name(after);
    const char *key;
    json_t *result;
    json_object_foreach(later, key, result) {
        compare_results(&comparison, json_object_get(earlier, key), result, strict);
    }
    json_object_foreach(earlier, key, result) {
        if (!json_object_get(later, key))
            compare_results(&comparison, result, NULL, strict);
    }
    json_decref(earlier);
    json_decref(later);
    return comparison;
}

void comparison_free(Comparison *comparison) {
    for (int change = 0; change < CHANGE_COUNT; change++)
        list_free(&comparison->lines[change]);
}

bool comparison_passes(const Comparison *comparison) {
    return comparison->shared > 0 && comparison->lines[CHANGE_REGRESSED].count == 0;
}

void comparison_describe(const Comparison *comparison, Text *text) {
    text_add(text, comparison_passes(comparison) ? "OK: " : "FAILED: ");
    if (comparison->shared == 0)
        text_add(text, "the runs have no case in common; ");
    for (int change = 0; change < CHANGE_COUNT; change++) {
        if (comparison->lines[change].count > 0)
            text_printf(text, "%zu %s, ", comparison->lines[change].count, CHANGE_TITLES[change]);
    }
    text_printf(text, "%zu unchanged", comparison->unchanged);
}

static void add_change(Text *text, Change change, const TextList *lines) {
    bool is_one_sided = change == CHANGE_ADDED || change == CHANGE_REMOVED;
    size_t shown =
        is_one_sided && lines->count > MAX_LISTED_ONE_SIDED ? MAX_LISTED_ONE_SIDED : lines->count;
    text_printf(text, "%zu %s:\n", lines->count, CHANGE_TITLES[change]);
    for (size_t i = 0; i < shown; i++)
        text_printf(text, "  %s\n", lines->items[i].data);
    if (shown < lines->count)
        text_printf(text, "  and %zu more\n", lines->count - shown);
    text_add_char(text, '\n');
}

void render_comparison(const Material *material, Text *text) {
    Comparison comparison = comparison_make(material->earlier, material_subject(material));
    text_add(text, "From ");
    text_add_implementation(text, material->earlier);
    text_add(text, " to ");
    text_add_implementation(text, material_subject(material));
    text_add(text, "\n\n");
    for (int change = 0; change < CHANGE_COUNT; change++) {
        if (comparison.lines[change].count > 0)
            add_change(text, (Change)change, &comparison.lines[change]);
    }
    comparison_describe(&comparison, text);
    text_add_char(text, '\n');
    comparison_free(&comparison);
}
