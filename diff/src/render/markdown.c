// A summary in GitHub's Markdown, for a job's page or a comment. Whatever comes from a record
// stands in a code span or a fenced block, where it can be no markup, link or mention.
#include "record/record.h"
#include "render/common.h"
#include "render/comparison.h"
#include "render/render.h"
#include "util/escape.h"

#include <string.h>

// These keep a summary well under the 1 MiB that GitHub takes.
enum {
    MAX_ROWS = 60,
    MAX_FAILURES = 20,
    MAX_SPAN_BYTES = 200,
    MAX_ACCOUNT_BYTES = 2000,
};

// More backticks than any run of them in the content, and at least `least`.
static Text fence_for(const Text *content, size_t least) {
    size_t run = 0;
    for (size_t i = 0; i < content->length; i++) {
        run = content->data[i] == '`' ? run + 1 : 0;
        least = run >= least ? run + 1 : least;
    }
    Text fence = {0};
    while (fence.length < least)
        text_add_char(&fence, '`');
    return fence;
}

// Takes ownership of `words`, which is one visible line.
static void add_span(Text *text, Text words) {
    Text fence = fence_for(&words, 1);
    const char *space = fence.length > 1 || words.length == 0 ? " " : "";
    size_t length = clipped_length(&words, MAX_SPAN_BYTES);
    text_printf(text, "%s%s", fence.data, space);
    for (size_t i = 0; i < length; i++) {
        // A bar ends a table's cell even inside a span, and parsers differ on how to escape it.
        if (words.data[i] == '|')
            text_add(text, "\\u007c");
        else
            text_add_char(text, words.data[i]);
    }
    text_printf(text, "%s%s%s", length < words.length ? "..." : "", space, fence.data);
    text_free(&fence);
    text_free(&words);
}

static void add_string_span(Text *text, const char *string) {
    Text words = {0};
    text_add_visible(&words, string, strlen(string));
    add_span(text, words);
}

static void add_implementation_span(Text *text, const json_t *record) {
    Text name = {0};
    text_add_implementation(&name, record);
    add_span(text, name);
}

// Takes ownership of `content`.
static void add_block(Text *text, Text content) {
    Text fence = fence_for(&content, 3);
    text_printf(text, "%stext\n%s\n%s\n\n", fence.data, text_string(&content), fence.data);
    text_free(&fence);
    text_free(&content);
}

static void add_remainder(Text *text, size_t count, size_t most) {
    if (count > most)
        text_printf(text, "And %zu more.\n\n", count - most);
}

static void add_verdict(Text *text, const json_t *record) {
    const json_t *summary = json_object_get(record, "summary");
    text_add(text, record_flag(summary, "ok") ? "## ✅ " : "## ❌ ");
    add_implementation_span(text, record);
    text_add(text, " against the ");
    add_string_span(text, json_field(json_object_get(record, "suite"), "title"));
    text_add(text, " suite\n\n");
    describe_verdict(summary, text);
    text_add(text, ".\n\n");
    if (record_number(summary, "security") > 0)
        text_printf(text,
                    "> **Security warning:** %lld of the failures break a rule that protects the "
                    "host.\n\n",
                    record_number(summary, "security"));
}

static void add_score_cell(Text *text, Score score) {
    if (score.total == 0) {
        text_add(text, " | none");
        return;
    }
    text_printf(text, " | %lld of %lld (", score.passed, score.total);
    text_add_percent(text, score);
    text_add_char(text, ')');
}

static void add_scores(Text *text, const json_t *records) {
    text_add(text, "| Implementation | Profile | Required | Advisory |\n"
                   "| --- | --- | ---: | ---: |\n");
    for (size_t i = 0; i < json_array_size(records); i++) {
        const json_t *record = json_array_get(records, i);
        const json_t *profiles = json_object_get(record, "profiles");
        for (size_t j = 0; j < json_array_size(profiles); j++) {
            const char *profile = json_string_value(json_array_get(profiles, j));
            text_add(text, "| ");
            add_implementation_span(text, record);
            text_add(text, " | ");
            add_string_span(text, profile);
            add_score_cell(text, record_score(record, profile, "required"));
            add_score_cell(text, record_score(record, profile, "advisory"));
            text_add(text, " |\n");
        }
    }
    text_add_char(text, '\n');
}

static void add_campaigns(Text *text, const Material *material) {
    for (size_t i = 0; i < json_array_size(material->stresses); i++) {
        const json_t *stress = json_array_get(material->stresses, i);
        text_add(text, "Host safety of ");
        add_string_span(text, json_field(json_object_get(stress, "settings"), "implementation"));
        text_printf(text, ": %zu violation(s) in %lld runs.\n\n",
                    json_array_size(json_object_get(stress, "violations")),
                    record_number(stress, "runs"));
    }
    for (size_t i = 0; i < json_array_size(material->diffs); i++) {
        const json_t *diff = json_array_get(material->diffs, i);
        const json_t *members =
            json_object_get(json_object_get(diff, "settings"), "implementations");
        text_add(text, "Differential testing");
        for (size_t j = 0; j < json_array_size(members); j++) {
            text_add(text, j == 0 ? " of " : " and ");
            add_string_span(text, json_field(json_array_get(members, j), "name"));
        }
        text_printf(text, ": %zu finding(s) in %lld programs.\n\n",
                    json_array_size(json_object_get(diff, "findings")),
                    record_number(json_object_get(diff, "tallies"), "programs"));
    }
}

static void add_list(Text *text, const char *title, const TextList *lines) {
    if (lines->count == 0)
        return;
    text_printf(text, "<details><summary>%zu %s</summary>\n\n", lines->count, title);
    for (size_t i = 0; i < lines->count && i < MAX_ROWS; i++) {
        text_add(text, "- ");
        add_span(text, text_copy(&lines->items[i]));
        text_add_char(text, '\n');
    }
    text_add_char(text, '\n');
    add_remainder(text, lines->count, MAX_ROWS);
    text_add(text, "</details>\n\n");
}

static void add_comparison(Text *text, const Material *material) {
    Comparison comparison = comparison_make(material->earlier, material_subject(material));
    text_add(text, "### Since the earlier run, of ");
    add_implementation_span(text, material->earlier);
    text_add(text, "\n\n");
    comparison_describe(&comparison, text);
    text_add(text, ".\n\n");
    for (int change = 0; change < CHANGE_COUNT; change++)
        add_list(text, CHANGE_TITLES[change], &comparison.lines[change]);
    comparison_free(&comparison);
}

static void add_areas(Text *text, const json_t *summary) {
    static const char *const COLUMNS[] = {"passed", "failed", "advisory", "known", "skipped", NULL};
    size_t rows = 0;
    const char *area;
    json_t *counts;
    json_object_foreach(json_object_get(summary, "areas"), area, counts) {
        if (record_number(counts, "passed") == record_number(counts, "total") || ++rows > MAX_ROWS)
            continue;
        if (rows == 1)
            text_add(text, "<details><summary>Areas where not all pass</summary>\n\n"
                           "| Area | Passed | Failed | Advisory | Known | Skipped |\n"
                           "| --- | ---: | ---: | ---: | ---: | ---: |\n");
        text_add(text, "| ");
        add_string_span(text, area);
        for (const char *const *column = COLUMNS; *column; column++)
            text_printf(text, " | %lld", record_number(counts, *column));
        text_add(text, " |\n");
    }
    text_add(text, rows > 0 ? "\n" : "");
    add_remainder(text, rows, MAX_ROWS);
    text_add(text, rows > 0 ? "</details>\n\n" : "");
}

static void add_stale_entries(Text *text, const json_t *stale) {
    TextList names = {0};
    for (size_t i = 0; i < json_array_size(stale); i++) {
        Text name = {0};
        text_add_result_name(&name, json_array_get(stale, i));
        list_push(&names, name);
    }
    add_list(text, "in the baseline, but matching no case", &names);
    list_free(&names);
}

static void add_failures(Text *text, const json_t *record) {
    json_t *results = results_by_urgency(record);
    size_t count = json_array_size(results);
    text_add(text, count > 0 ? "### Failures\n\n" : "");
    for (size_t i = 0; i < count && i < MAX_FAILURES; i++)
        add_block(text, result_account(record, json_array_get(results, i), MAX_ACCOUNT_BYTES));
    add_remainder(text, count, MAX_FAILURES);
    json_decref(results);
}

void render_markdown(const Material *material, Text *text) {
    const json_t *record = material_subject(material);
    const json_t *summary = json_object_get(record, "summary");
    add_verdict(text, record);
    add_scores(text, material->records);
    add_campaigns(text, material);
    add_areas(text, summary);
    add_stale_entries(text, json_object_get(summary, "stale"));
    if (material->earlier)
        add_comparison(text, material);
    add_failures(text, record);
}
