#include "render/common.h"

#include "record/record.h"
#include "record/summary.h"
#include "render/render.h"
#include "util/escape.h"

#include <string.h>

enum {
    URGENCY_NONE,
    URGENCY_ADVISORY,
    URGENCY_ADVISORY_SECURITY,
    URGENCY_BLOCKING,
    URGENCY_BLOCKING_SECURITY,
};

Score record_score(const json_t *record, const char *profile, const char *level) {
    Score score = {0};
    const json_t *results = json_object_get(record, "results");
    for (size_t i = 0; i < json_array_size(results); i++) {
        const json_t *result = json_array_get(results, i);
        if (!record_is(result, "level", level) ||
            (profile && !record_is(result, "profile", profile)))
            continue;
        score.total++;
        score.passed += record_is(result, "verdict", "pass");
    }
    return score;
}

void text_add_percent(Text *text, Score score) {
    long long tenths = score.passed * 1000 / score.total;
    if (tenths == 0 || tenths == 1000)
        text_printf(text, "%lld%%", tenths / 10);
    else
        text_printf(text, "%lld.%lld%%", tenths / 10, tenths % 10);
}

bool needs_attention(const json_t *result) {
    return record_flag(result, "blocking") || strcmp(summary_column(result), "advisory") == 0;
}

static int urgency_of(const json_t *result) {
    if (!needs_attention(result))
        return URGENCY_NONE;
    bool is_security = record_flag(result, "security");
    if (record_flag(result, "blocking"))
        return is_security ? URGENCY_BLOCKING_SECURITY : URGENCY_BLOCKING;
    return is_security ? URGENCY_ADVISORY_SECURITY : URGENCY_ADVISORY;
}

json_t *results_by_urgency(const json_t *record) {
    const json_t *results = json_object_get(record, "results");
    json_t *sorted = json_array();
    for (int urgency = URGENCY_BLOCKING_SECURITY; urgency > URGENCY_NONE; urgency--) {
        for (size_t i = 0; i < json_array_size(results); i++) {
            if (urgency_of(json_array_get(results, i)) == urgency)
                json_array_append(sorted, json_array_get(results, i));
        }
    }
    return sorted;
}

void text_add_implementation(Text *text, const json_t *record) {
    const json_t *implementation = json_object_get(record, "implementation");
    text_add_shown(text, json_object_get(implementation, "name"));
    text_add(text, *json_field(implementation, "version") ? " " : "");
    text_add_shown(text, json_object_get(implementation, "version"));
}

void text_add_result_name(Text *text, const json_t *result) {
    text_add_shown(text, json_object_get(result, "case"));
    text_add(text, " [");
    text_add_shown(text, json_object_get(result, "profile"));
    text_add_char(text, ']');
}

void text_add_headline(Text *text, const json_t *result) {
    const json_t *failure = json_object_get(result, "failure");
    text_add_shown(text, failure ? failure : json_object_get(result, "verdict"));
    text_add(text, record_flag(result, "security") ? " (security warning)" : "");
    Text problem = {0};
    if (describe_baseline_problem(result, &problem))
        text_printf(text, "; %s", problem.data);
    text_free(&problem);
}

Text result_account(const json_t *record, const json_t *result, size_t most) {
    Text account = {0};
    TERMINAL_FORMAT.result(&(Report){.head = record, .verbose = true}, result, &account);
    while (account.length > 0 && account.data[account.length - 1] == '\n')
        text_resize(&account, account.length - 1);
    if (account.length > most) {
        text_resize(&account, clipped_length(&account, most));
        text_add(&account, " ...");
    }
    return account;
}

void record_replay(const json_t *record, Report report, Text *text) {
    const json_t *results = json_object_get(record, "results");
    report.head = record;
    report.format->begin(&report, text);
    while (report.count < json_array_size(results)) {
        const json_t *result = json_array_get(results, report.count++);
        report.format->result(&report, result, text);
    }
    report.format->end(&report, json_object_get(record, "summary"), text);
}

void render_tap(const Material *material, Text *text) {
    record_replay(material_subject(material), (Report){.format = &TAP_FORMAT}, text);
}

static void add_markup_line(Text *text, const Text *line) {
    Text visible = {0};
    text_add_visible(&visible, text_string(line), line->length);
    for (size_t i = 0; i < visible.length; i++) {
        if (strchr("<>&\"", visible.data[i]))
            text_printf(text, "&#%d;", visible.data[i]);
        else
            text_add_char(text, visible.data[i]);
    }
    text_free(&visible);
}

void text_add_markup(Text *text, const Text *content) {
    TextList lines = {0};
    list_add_lines(&lines, text_string(content), content->length);
    for (size_t i = 0; i < lines.count; i++) {
        text_add(text, i > 0 ? "\n" : "");
        add_markup_line(text, &lines.items[i]);
    }
    list_free(&lines);
}
