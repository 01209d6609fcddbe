// TAP version 13, with YAML diagnostics. A line is `not ok` without TODO just when it fails the
// gate.
#include "record/report.h"

#include "record/record.h"
#include "record/summary.h"
#include "util/escape.h"

#include <string.h>

// Appends a string so that it cannot end the line or start a directive.
static void add_inert(Text *text, const json_t *string) {
    Text shown = {0};
    text_add_shown(&shown, string);
    for (size_t i = 0; i < shown.length; i++) {
        if (shown.data[i] == '#' || shown.data[i] == '\\')
            text_add_char(text, '\\');
        text_add_char(text, shown.data[i]);
    }
    text_free(&shown);
}

static void add_test_line(Text *text, bool ok, size_t number, const json_t *result) {
    text_printf(text, "%s %zu - ", ok ? "ok" : "not ok", number);
    add_inert(text, json_object_get(result, "case"));
    text_add(text, " [");
    add_inert(text, json_object_get(result, "profile"));
    text_add_char(text, ']');
}

// Appends "KEY: VALUE" unless the value is absent or empty. `key` includes its indentation.
static void add_yaml(Text *text, const char *key, const json_t *value) {
    if (!value || (json_is_string(value) && json_string_length(value) == 0))
        return;
    text_printf(text, "%s: ", key);
    text_add_json_value(text, value);
    text_add_char(text, '\n');
}

static void add_yaml_text(Text *text, const char *key, Text *value) {
    json_t *string = json_from_text(value);
    add_yaml(text, key, string);
    json_decref(string);
    text_free(value);
}

static void add_rules(const Report *report, const json_t *result, Text *text) {
    const json_t *rule;
    const char *id;
    for (size_t i = 0; (rule = record_rule(report->head, result, i, &id)); i++) {
        text_add(text, i == 0 ? "  rules:\n    -\n" : "    -\n");
        Text name = text_from(id);
        add_yaml_text(text, "      id", &name);
        Text sections = {0};
        text_add_shown(&sections, json_object_get(rule, "sections"));
        add_yaml_text(text, "      sections", &sections);
        add_yaml(text, "      text", json_object_get(rule, "text"));
    }
}

static void add_diagnostics(const Report *report, const json_t *result, Text *text) {
    text_add(text, "  ---\n");
    add_yaml(text, "  failure", json_object_get(result, "failure"));
    add_yaml(text, "  level", json_object_get(result, "level"));
    add_yaml(text, "  security", json_object_get(result, "security"));
    add_yaml(text, "  about", json_object_get(result, "about"));
    Text problem = {0};
    describe_baseline_problem(result, &problem);
    add_yaml_text(text, "  baseline", &problem);
    add_rules(report, result, text);

    const json_t *mismatches = json_object_get(result, "mismatches");
    for (size_t i = 0; i < json_array_size(mismatches); i++) {
        const json_t *mismatch = json_array_get(mismatches, i);
        text_add(text, i == 0 ? "  mismatches:\n    -\n" : "    -\n");
        add_yaml(text, "      what", json_object_get(mismatch, "what"));
        add_yaml(text, "      expected", json_object_get(mismatch, "expected"));
        add_yaml(text, "      actual", json_object_get(mismatch, "actual"));
    }
    const json_t *outcome = json_object_get(result, "outcome");
    add_yaml(text, "  signal", json_object_get(outcome, "signal"));
    add_yaml(text, "  stderr", json_object_get(outcome, "stderr"));
    add_yaml(text, "  repeat", json_object_get(result, "repeat"));
    text_add(text, "  ...\n");
}

static void add_directive(const json_t *result, Text *text) {
    const json_t *reason = json_object_get(json_object_get(result, "baseline"), "reason");
    if (record_is(result, "verdict", "skip")) {
        text_add(text, " # SKIP ");
        add_inert(text, json_object_get(result, "skip_reason"));
    } else if (strcmp(record_baseline_state(result), "known") == 0) {
        text_add(text,
                 json_string_length(reason) ? " # TODO known failure: " : " # TODO known failure");
        add_inert(text, reason);
    } else if (record_is(result, "verdict", "fail")) {
        text_add(text, " # TODO advisory");
    } else if (json_object_get(result, "unchecked")) {
        text_add(text, " (unchecked: ");
        add_inert(text, json_object_get(result, "unchecked"));
        text_add_char(text, ')');
    }
}

static void begin(const Report *report, Text *text) {
    const json_t *implementation = json_object_get(report->head, "implementation");
    text_add(text, "TAP version 13\n# implementation: ");
    add_inert(text, json_object_get(implementation, "name"));
    text_add(text, *json_field(implementation, "version") ? " " : "");
    add_inert(text, json_object_get(implementation, "version"));
    text_add_char(text, '\n');
}

static void add_result(const Report *report, const json_t *result, Text *text) {
    bool is_blocking = record_flag(result, "blocking");
    bool ok = !is_blocking && !record_is(result, "verdict", "fail");
    add_test_line(text, ok, report->count, result);
    if (!is_blocking)
        add_directive(result, text);
    text_add_char(text, '\n');
    if (!ok)
        add_diagnostics(report, result, text);
}

static void end(const Report *report, const json_t *summary, Text *text) {
    if (!summary) {
        text_add(text, "Bail out! The run could not be finished.\n");
        return;
    }
    const json_t *stale = json_object_get(summary, "stale");
    for (size_t i = 0; i < json_array_size(stale); i++) {
        add_test_line(text, false, report->count + i + 1, json_array_get(stale, i));
        text_add(text, " is in the baseline, but matches no case\n");
    }
    if (summary_is_all_skips(summary))
        text_add(text, "Bail out! Every case was skipped, so nothing was tested.\n");
    text_printf(text, "1..%zu\n", report->count + json_array_size(stale));
}

const ReportFormat TAP_FORMAT = {begin, add_result, end};
