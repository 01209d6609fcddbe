// JUnit XML. A test case has a <failure> or an <error> just when it fails the gate. JUnit has no
// word for a failure that is tolerated, so advisory and known ones are <skipped>.
#include "record/record.h"
#include "record/summary.h"
#include "render/common.h"
#include "render/render.h"
#include "util/escape.h"

enum {
    MAX_ACCOUNT_BYTES = 64 << 10
};

typedef struct {
    long long tests, failures, errors, skipped, microseconds;
} Counts;

// Takes ownership of the value.
static void add_attribute(Text *text, const char *name, Text value) {
    text_printf(text, " %s=\"", name);
    text_add_markup(text, &value);
    text_add_char(text, '"');
    text_free(&value);
}

static Text shown_field(const json_t *object, const char *key) {
    Text text = {0};
    text_add_shown(&text, json_object_get(object, key));
    return text;
}

static void add_time(Text *text, long long microseconds) {
    text_printf(text, " time=\"%lld.%06lld\"", microseconds / 1000000, microseconds % 1000000);
}

static void add_counts(Text *text, Counts counts) {
    text_printf(text, " tests=\"%lld\" failures=\"%lld\" errors=\"%lld\" skipped=\"%lld\"",
                counts.tests, counts.failures, counts.errors, counts.skipped);
    add_time(text, counts.microseconds);
}

static bool is_fault(const json_t *result) {
    const json_t *outcome = json_object_get(result, "outcome");
    return outcome && !record_is(outcome, "status", "value") &&
           !record_is(outcome, "status", "error");
}

static Text message_of(const json_t *result) {
    Text message = {0};
    if (record_flag(result, "blocking")) {
        text_add_headline(&message, result);
    } else if (record_is(result, "verdict", "skip")) {
        text_add_shown(&message, json_object_get(result, "skip_reason"));
    } else {
        const json_t *reason = json_object_get(json_object_get(result, "baseline"), "reason");
        text_add(&message, needs_attention(result) ? "advisory failure: " : "known failure: ");
        text_add_headline(&message, result);
        text_add(&message, json_string_length(reason) > 0 ? "; " : "");
        text_add_shown(&message, reason);
    }
    return message;
}

// Counts the result, and gives the element that its test case holds, or NULL.
static const char *count_result(const json_t *result, Counts *counts) {
    counts->tests++;
    counts->microseconds += record_number(result, "microseconds");
    if (record_flag(result, "blocking")) {
        (*(is_fault(result) ? &counts->errors : &counts->failures))++;
        return is_fault(result) ? "error" : "failure";
    }
    if (record_is(result, "verdict", "pass"))
        return NULL;
    counts->skipped++;
    return "skipped";
}

static void open_test_case(Text *text, const char *group, const json_t *result) {
    Text name = {0};
    text_add_result_name(&name, result);
    text_add(text, "    <testcase");
    add_attribute(text, "classname", text_from(group));
    add_attribute(text, "name", name);
}

static void add_test_case(Text *text, const json_t *record, const char *group, const json_t *result,
                          Counts *counts) {
    open_test_case(text, group, result);
    add_attribute(text, "file", shown_field(result, "file"));
    add_time(text, record_number(result, "microseconds"));
    const char *element = count_result(result, counts);
    if (!element) {
        text_add(text, "/>\n");
        return;
    }
    text_printf(text, ">\n      <%s", element);
    if (record_flag(result, "blocking"))
        add_attribute(text, "type",
                      record_is(result, "verdict", "fail") ? shown_field(result, "failure")
                                                           : text_from("baseline"));
    add_attribute(text, "message", message_of(result));
    text_add_char(text, '>');
    if (needs_attention(result)) {
        Text account = result_account(record, result, MAX_ACCOUNT_BYTES);
        text_add_markup(text, &account);
        text_free(&account);
    }
    text_printf(text, "</%s>\n    </testcase>\n", element);
}

// Takes ownership of `cases`.
static void add_test_suite(Text *text, const char *name, Text cases, Counts counts, Counts *all) {
    text_add(text, "  <testsuite");
    add_attribute(text, "name", text_from(name));
    add_counts(text, counts);
    text_printf(text, ">\n%s  </testsuite>\n", text_string(&cases));
    text_free(&cases);
    all->tests += counts.tests;
    all->failures += counts.failures;
    all->errors += counts.errors;
    all->skipped += counts.skipped;
}

// The results by "SUITE.PROFILE.AREA", which CI servers show as a tree.
static json_t *group_results(const json_t *record) {
    const json_t *results = json_object_get(record, "results");
    json_t *groups = json_object();
    for (size_t i = 0; i < json_array_size(results); i++) {
        json_t *result = json_array_get(results, i);
        Text name = shown_field(json_object_get(record, "suite"), "name");
        text_add_char(&name, '.');
        text_add_shown(&name, json_object_get(result, "profile"));
        if (*json_field(result, "area") && !record_is(result, "area", ".")) {
            text_add_char(&name, '.');
            text_add_shown(&name, json_object_get(result, "area"));
        }
        if (!json_object_get(groups, name.data))
            json_put(groups, name.data, json_array());
        json_array_append(json_object_get(groups, name.data), result);
        text_free(&name);
    }
    return groups;
}

static void add_results(Text *text, const json_t *record, Counts *all) {
    json_t *groups = group_results(record);
    const char *name;
    json_t *results;
    json_object_foreach(groups, name, results) {
        Text cases = {0};
        Counts counts = {0};
        for (size_t i = 0; i < json_array_size(results); i++)
            add_test_case(&cases, record, name, json_array_get(results, i), &counts);
        add_test_suite(text, name, cases, counts, all);
    }
    json_decref(groups);
}

static void add_stale_entries(Text *text, const json_t *stale, Counts *all) {
    long long count = (long long)json_array_size(stale);
    Text cases = {0};
    for (size_t i = 0; i < json_array_size(stale); i++) {
        open_test_case(&cases, "baseline", json_array_get(stale, i));
        text_add(&cases, ">\n      <failure type=\"baseline\" "
                         "message=\"it is in the baseline, but matches no case\"/>\n"
                         "    </testcase>\n");
    }
    if (count > 0)
        add_test_suite(text, "baseline", cases, (Counts){.tests = count, .failures = count}, all);
}

static void add_untested_run(Text *text, Counts *all) {
    Text cases = text_from("    <testcase classname=\"run\" name=\"something was tested\">\n"
                           "      <error message=\"every case was skipped\"/>\n    </testcase>\n");
    add_test_suite(text, "run", cases, (Counts){.tests = 1, .errors = 1}, all);
}

void render_junit(const Material *material, Text *text) {
    const json_t *record = material_subject(material);
    const json_t *summary = json_object_get(record, "summary");
    Counts all = {.microseconds = record_number(summary, "microseconds")};
    Text suites = {0};
    add_results(&suites, record, &all);
    add_stale_entries(&suites, json_object_get(summary, "stale"), &all);
    if (summary_is_all_skips(summary))
        add_untested_run(&suites, &all);

    Text name = {0};
    text_add_implementation(&name, record);
    text_add(text, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites");
    add_attribute(text, "name", name);
    add_counts(text, all);
    text_printf(text, ">\n%s</testsuites>\n", text_string(&suites));
    text_free(&suites);
}
