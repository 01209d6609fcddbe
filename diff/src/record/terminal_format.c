// The report for people: each failure in full, then a table by area and the verdict.
#include "record/report.h"

#include "record/record.h"
#include "record/summary.h"
#include "util/escape.h"
#include "util/memory.h"
#include "util/terminal.h"

#include <string.h>
#include <uniwidth.h>

enum {
    STDERR_LINES = 8,
    NAME_WIDTH = 24
};

static const char *const COLUMNS[] = {"total", "passed", "failed", "advisory", "known", "skipped"};

static void add_field(Text *text, const json_t *object, const char *key) {
    text_add_shown(text, json_object_get(object, key));
}

static void add_label(Text *text, const char *label) {
    text_printf(text, "  %-10s ", label);
}

static void add_row(Text *text, const char *label, const json_t *object, const char *key) {
    if (!*json_field(object, key))
        return;
    add_label(text, label);
    add_field(text, object, key);
    text_add_char(text, '\n');
}

static void begin(const Report *report, Text *text) {
    const json_t *implementation = json_object_get(report->head, "implementation");
    add_field(text, implementation, "name");
    text_add(text, *json_field(implementation, "version") ? " " : "");
    add_field(text, implementation, "version");
    text_add(text, " against the ");
    add_field(text, json_object_get(report->head, "suite"), "title");
    text_add(text, " suite (");
    add_field(text, report->head, "profiles");
    text_add(text, ")\n\n");
}

static void add_title(Text *text, const Colors *colors, const char *color, const char *word,
                      const json_t *result) {
    text_printf(text, "%s%s%s%s ", colors->bold, color, word, colors->reset);
    add_field(text, result, "case");
    text_add(text, " [");
    add_field(text, result, "profile");
    text_add_char(text, ']');
}

static void add_rules(const Report *report, const json_t *result, Text *text) {
    const json_t *rule;
    const char *id;
    for (size_t i = 0; (rule = record_rule(report->head, result, i, &id)); i++) {
        add_label(text, "rule");
        text_add_visible(text, id, strlen(id));
        text_add(text, " (");
        add_field(text, rule, "sections");
        text_add(text, ")\n");
        add_row(text, "", rule, "text");
    }
}

static void add_mismatches(const json_t *result, Text *text) {
    const json_t *mismatches = json_object_get(result, "mismatches");
    for (size_t i = 0; i < json_array_size(mismatches); i++) {
        const json_t *mismatch = json_array_get(mismatches, i);
        text_add(text, "  ");
        add_field(text, mismatch, "what");
        text_add(text, ":\n");
        add_row(text, "  expected", mismatch, "expected");
        add_row(text, "  actual  ", mismatch, "actual");
    }
}

static void add_stderr(const json_t *outcome, Text *text) {
    Text tail = text_from_json(json_object_get(outcome, "stderr"));
    TextList lines = {0};
    if (tail.length > 0)
        list_add_lines(&lines, tail.data, tail.length - ends_with(tail.data, "\n"));
    size_t first = lines.count > STDERR_LINES ? lines.count - STDERR_LINES : 0;
    for (size_t i = first; i < lines.count; i++) {
        add_label(text, i == first ? "stderr" : "");
        text_add(text, "| ");
        text_add_visible(text, lines.items[i].data, lines.items[i].length);
        text_add_char(text, '\n');
    }
    list_free(&lines);
    text_free(&tail);
}

static void add_failure(const Report *report, const json_t *result, Text *text) {
    Colors colors = colors_for(report->stream);
    if (strcmp(record_baseline_state(result), "fixed") == 0)
        add_title(text, &colors, colors.red, "FIXED", result);
    else if (record_flag(result, "blocking"))
        add_title(text, &colors, colors.red, "FAIL", result);
    else
        add_title(text, &colors, colors.yellow, "ADVISORY", result);
    text_add(text, json_object_get(result, "failure") ? " " : "");
    add_field(text, result, "failure");
    if (record_flag(result, "security"))
        text_printf(text, " %s(security warning)%s", colors.red, colors.reset);
    text_add_char(text, '\n');

    Text problem = {0};
    if (describe_baseline_problem(result, &problem)) {
        add_label(text, "baseline");
        text_printf(text, "%s\n", problem.data);
    }
    text_free(&problem);
    add_row(text, "about", result, "about");
    add_rules(report, result, text);
    add_mismatches(result, text);
    add_stderr(json_object_get(result, "outcome"), text);
    add_row(text, "repeat", result, "repeat");
    text_add_char(text, '\n');
}

static void add_remark(Text *text, const char *before, const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    if (json_string_length(value) == 0 && json_array_size(value) == 0)
        return;
    text_add(text, before);
    text_add_shown(text, value);
}

static void add_result(const Report *report, const json_t *result, Text *text) {
    const char *column = summary_column(result);
    if (record_flag(result, "blocking") || strcmp(column, "advisory") == 0) {
        add_failure(report, result, text);
    } else if (report->verbose) {
        Colors colors = colors_for(report->stream);
        add_title(text, &colors, strcmp(column, "passed") == 0 ? colors.green : colors.yellow,
                  column, result);
        add_remark(text, " ", result, "failure");
        add_remark(text, ": ", json_object_get(result, "baseline"), "reason");
        add_remark(text, " ", result, "skip_reason");
        add_remark(text, " unchecked: ", result, "unchecked");
        text_add_char(text, '\n');
    }
}

static void add_counts(Text *text, const char *prefix, const char *name, const json_t *counts) {
    size_t start = text->length;
    text_add(text, prefix);
    text_add_visible(text, name, strlen(name));
    int width = u8_strwidth((const uint8_t *)text->data + start, "UTF-8");
    text_printf(text, "%*s", width < NAME_WIDTH ? NAME_WIDTH - width : 0, "");
    for (size_t i = 0; i < COUNT_OF(COLUMNS); i++) {
        if (counts)
            text_printf(text, " %8lld", record_number(counts, COLUMNS[i]));
        else
            text_printf(text, " %8s", COLUMNS[i]);
    }
    text_add_char(text, '\n');
}

static void add_table(const json_t *summary, const Colors *colors, Text *text) {
    const char *name;
    json_t *counts;
    text_add(text, colors->bold);
    add_counts(text, "", "area", NULL);
    text_add(text, colors->reset);
    json_object_foreach(json_object_get(summary, "areas"), name, counts) {
        add_counts(text, "", name, counts);
    }
    text_add(text, colors->bold);
    json_object_foreach(json_object_get(summary, "profiles"), name, counts) {
        add_counts(text, "all of ", name, counts);
    }
    text_printf(text, "%s\n", colors->reset);
}

static void add_notes(const json_t *summary, Text *text) {
    const char *key;
    json_t *value;
    json_object_foreach(json_object_get(summary, "skips"), key, value) {
        text_printf(text, "%lld skipped, since ", record_number(value, "count"));
        text_add_visible(text, key, strlen(key));
        add_remark(text, "\n  such as ", value, "examples");
        text_add_char(text, '\n');
    }
    json_object_foreach(json_object_get(summary, "unchecked"), key, value) {
        text_printf(
            text, "%lld left an expectation unchecked, since the implementation does not report: ",
            json_integer_value(value));
        text_add_visible(text, key, strlen(key));
        text_add_char(text, '\n');
    }
    if (record_number(summary, "security") > 0)
        text_printf(text,
                    "Security warning: %lld of the failures break a rule that protects the host.\n",
                    record_number(summary, "security"));
}

static void add_verdict(const json_t *summary, const Colors *colors, Text *text) {
    bool ok = record_flag(summary, "ok");
    text_printf(text, "%s%s%s%s: %lld of %lld passed", colors->bold,
                ok ? colors->green : colors->red, ok ? "OK" : "FAILED", colors->reset,
                record_number(summary, "passed"), record_number(summary, "total"));
    long long failed = record_number(summary, "failed");
    long long outdated = record_number(summary, "blocking") - failed +
                         (long long)json_array_size(json_object_get(summary, "stale"));
    const struct {
        long long count;
        const char *words;
    } parts[] = {
        {failed, "failed"},
        {record_number(summary, "advisory"), "advisory failed"},
        {record_number(summary, "known"), "known to fail"},
        {record_number(summary, "skipped"), "skipped"},
        {outdated, "out of date in the baseline"},
    };
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (parts[i].count > 0)
            text_printf(text, ", %lld %s", parts[i].count, parts[i].words);
    }
}

void describe_verdict(const json_t *summary, Text *text) {
    Colors none = colors_for(NULL);
    add_verdict(summary, &none, text);
}

static void end(const Report *report, const json_t *summary, Text *text) {
    if (!summary)
        return;
    Colors colors = colors_for(report->stream);
    const json_t *stale = json_object_get(summary, "stale");
    for (size_t i = 0; i < json_array_size(stale); i++) {
        const json_t *entry = json_array_get(stale, i);
        add_title(text, &colors, colors.red, "STALE", entry);
        text_printf(text, " on line %lld of the baseline matches no case\n\n",
                    record_number(entry, "line"));
    }
    text_add(text, report->verbose ? "\n" : "");
    add_table(summary, &colors, text);
    add_notes(summary, text);
    add_verdict(summary, &colors, text);
    text_printf(text, " (%.2f s)\n", (double)record_number(summary, "microseconds") / 1e6);
}

const ReportFormat TERMINAL_FORMAT = {begin, add_result, end};
