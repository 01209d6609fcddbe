#include "record/record.h"

#include "suite/selection.h"
#include "util/escape.h"
#include "util/files.h"

#include <string.h>

// What is kept of an outcome. A mismatch quotes the line that differs wherever that is.
enum {
    MAX_KEPT_LINES = 200,
    MAX_KEPT_BYTES = 4096
};

static json_t *implementation_to_json(const Impl *impl) {
    const Hello *hello = impl_hello(impl);
    TextList features = feature_names(hello->features);
    json_t *object = json_object();
    json_put(object, "name", json_from_text(&hello->name));
    json_put(object, "version", json_from_text(&hello->version));
    json_put(object, "kind", json_string(impl_is_adapter(impl) ? "adapter" : "command"));
    json_put(object, "profiles", json_from_list(&hello->profiles));
    json_put(object, "features", json_from_list(&features));
    list_free(&features);
    return object;
}

static json_t *rule_to_json(const Suite *suite, const Rule *rule) {
    json_t *levels = json_object();
    for (size_t i = 0; i < suite->profiles.count; i++) {
        if (rule->levels[i] != LEVEL_ABSENT)
            json_put(levels, suite->profiles.items[i].data,
                     json_string(level_name(rule->levels[i])));
    }
    json_t *object = json_object();
    json_put(object, "text", json_from_string(rule->text));
    json_put(object, "sections", json_from_list(&rule->sections));
    json_put(object, "levels", levels);
    json_put(object, "tags", json_from_list(&rule->tags));
    return object;
}

static json_t *chapters_to_json(const Suite *suite) {
    const IniSection *section = ini_section(&suite->ini, "chapters");
    json_t *titles = json_object();
    for (size_t i = 0; section && i < section->count; i++)
        json_put(titles, section->entries[i].key, json_from_string(section->entries[i].value));
    return titles;
}

json_t *record_head(const Suite *suite, const Impl *impl, const TextList *profiles, bool strict) {
    json_t *rules = json_object();
    for (size_t i = 0; i < suite->rule_count; i++)
        json_put(rules, suite->rules[i].id, rule_to_json(suite, &suite->rules[i]));
    json_put(rules, UNTRIAGED_RULE, rule_to_json(suite, &suite->untriaged));

    json_t *head =
        json_pack("{ss si ss}", "format", RECORD_FORMAT, "version", 1, "harness", PROJECT_VERSION);
    json_put(head, "implementation", implementation_to_json(impl));
    json_put(head, "suite",
             json_pack("{ss ss ss so so}", "name", suite->name, "title", suite->title, "comment",
                       suite->comment, "profiles", json_from_list(&suite->profiles), "chapters",
                       chapters_to_json(suite)));
    json_put(head, "profiles", json_from_list(profiles));
    json_put(head, "strict", json_boolean(strict));
    json_put(head, "rules", rules);
    return head;
}

static bool is_about_security(const CaseRun *run) {
    for (size_t i = 0; i < run->rule_count; i++) {
        if (list_has(&run->rules[i]->tags, "security"))
            return true;
    }
    return false;
}

json_t *record_result(const Judged *judged) {
    const Verdict *verdict = judged->verdict;
    Text area = case_area(judged->suite, judged->file);
    json_t *result = json_object();
    json_put(result, "case", json_from_string(case_name(judged->suite, judged->file)));
    json_put(result, "profile", json_string_nocheck(judged->run->request.profile));
    json_put(result, "area", json_from_text(&area));
    json_put(result, "level", json_string_nocheck(level_name(judged->run->level)));
    json_put(result, "verdict", json_string_nocheck(verdict_name(verdict->kind)));
    text_free(&area);

    if (verdict->kind == VERDICT_FAIL)
        json_put(result, "failure", json_string(verdict->mismatches[0].failure));
    if (verdict->kind == VERDICT_FAIL && is_about_security(judged->run))
        json_put(result, "security", json_true());
    if (verdict->kind == VERDICT_SKIP)
        json_put(result, "skip_reason", json_from_text(&verdict->skip_reason));
    if (verdict->unchecked.count > 0)
        json_put(result, "unchecked", json_from_list(&verdict->unchecked));
    return result;
}

static json_t *output_to_json(const Expectation *expect) {
    json_t *lines = json_array();
    for (size_t i = 0; i < expect->output_count; i++) {
        json_t *text = json_from_text(&expect->output[i].text);
        json_array_append_new(lines,
                              expect->output[i].pattern ? json_pack("{so}", "match", text) : text);
    }
    return lines;
}

static json_t *error_to_json(const Expectation *expect) {
    json_t *error = json_object();
    json_put(error, "kinds", json_from_list(&expect->error_kinds));
    if (expect->stated & EXPECT_PHASE)
        json_put(error, "phase", json_from_text(&expect->phase));
    if (expect->stated & EXPECT_MESSAGE)
        json_put(error, "message", json_from_text(&expect->message.text));
    if (expect->line > 0)
        json_put(error, "line", json_integer(expect->line));
    if (expect->column > 0)
        json_put(error, "column", json_integer(expect->column));
    return error;
}

json_t *record_expectation(const Expectation *expect) {
    unsigned stated = expect->stated;
    bool is_orderly = stated & EXPECT_ORDERLY;
    json_t *object = json_object();
    json_put(object, "status",
             json_string_nocheck(is_orderly              ? "orderly"
                                 : stated & EXPECT_ERROR ? "error"
                                                         : "value"));
    if (!is_orderly || (stated & EXPECT_OUTPUT))
        json_put(object, "output", output_to_json(expect));
    if (!is_orderly || (stated & EXPECT_EFFECTS))
        json_put(object, "effects", json_from_list(&expect->effects));
    if (stated & EXPECT_WARNINGS)
        json_put(object, "warnings", json_from_list(&expect->warnings));
    if (stated & EXPECT_LIVE_BYTES)
        json_put(object, "live_bytes", json_integer(expect->live_bytes));
    if (stated & EXPECT_VALUE)
        json_put(object, "value", json_from_text(&expect->value));
    if (stated & EXPECT_VALUE_KIND)
        json_put(object, "value_kind", json_from_text(&expect->value_kind));
    if (stated & EXPECT_ERROR)
        json_put(object, "error", error_to_json(expect));
    return object;
}

// A view of the start of the text; it shares the bytes.
static Text clip_text(Text text, bool *is_clipped) {
    *is_clipped |= text.length > MAX_KEPT_BYTES;
    text.length = clipped_length(&text, MAX_KEPT_BYTES);
    return text;
}

static TextList clip_list(const TextList *list, Text views[MAX_KEPT_LINES], bool *is_clipped) {
    size_t count = list->count < MAX_KEPT_LINES ? list->count : MAX_KEPT_LINES;
    *is_clipped |= count < list->count;
    for (size_t i = 0; i < count; i++)
        views[i] = clip_text(list->items[i], is_clipped);
    return (TextList){views, count};
}

static json_t *clipped_outcome_to_json(const Outcome *outcome) {
    Text output[MAX_KEPT_LINES];
    Text effects[MAX_KEPT_LINES];
    Text warnings[MAX_KEPT_LINES];
    bool is_clipped = false;
    Outcome view = *outcome;
    view.output = clip_list(&outcome->output, output, &is_clipped);
    view.effects = clip_list(&outcome->effects, effects, &is_clipped);
    view.warnings = clip_list(&outcome->warnings, warnings, &is_clipped);
    view.value = clip_text(outcome->value, &is_clipped);
    view.message = clip_text(outcome->message, &is_clipped);
    json_t *object = outcome_to_json(&view);
    if (is_clipped)
        json_put(object, "clipped", json_true());
    return object;
}

static json_t *mismatches_to_json(const Verdict *verdict) {
    json_t *array = json_array();
    for (size_t i = 0; i < verdict->mismatch_count; i++) {
        const Mismatch *mismatch = &verdict->mismatches[i];
        json_array_append_new(array, json_pack("{ss so so so}", "failure", mismatch->failure,
                                               "what", json_from_text(&mismatch->what), "expected",
                                               json_from_text(&mismatch->expected), "actual",
                                               json_from_text(&mismatch->actual)));
    }
    return array;
}

static json_t *repeat_to_json(const Judged *judged, const char *start) {
    const char *name = case_name(judged->suite, judged->file);
    Text line = text_from(start);
    text_add(&line, " --profile ");
    text_add_shell_word(&line, judged->run->request.profile);
    text_add(&line, *name == '-' ? " -- " : " ");
    text_add_shell_word(&line, name);
    json_t *string = json_from_text(&line);
    text_free(&line);
    return string;
}

void record_add_details(json_t *result, const Judged *judged, const char *repeat) {
    const CaseRun *run = judged->run;
    json_t *rules = json_array();
    for (size_t i = 0; i < run->rule_count; i++)
        json_array_append_new(rules, json_string_nocheck(run->rules[i]->id));
    json_put(result, "rules", rules);
    json_put(result, "about", json_from_text(&run->about));
    if (judged->verdict->kind == VERDICT_FAIL)
        json_put(result, "mismatches", mismatches_to_json(judged->verdict));
    json_put(result, "expected", record_expectation(&run->expect));
    if (judged->outcome) {
        json_put(result, "outcome", clipped_outcome_to_json(judged->outcome));
        json_put(result, "microseconds",
                 json_integer((json_int_t)(judged->outcome->seconds * 1e6)));
    }
    json_put(result, "file", json_from_string(path_from_here(judged->file)));
    json_put(result, "source", json_from_text(&judged->test->text));
    json_put(result, "repeat", repeat_to_json(judged, repeat));
}

const json_t *record_rule(const json_t *head, const json_t *result, size_t index, const char **id) {
    *id = json_string_value(json_array_get(json_object_get(result, "rules"), index));
    return *id ? json_object_get(json_object_get(head, "rules"), *id) : NULL;
}

bool record_is(const json_t *object, const char *key, const char *value) {
    return strcmp(json_field(object, key), value) == 0;
}

bool record_flag(const json_t *object, const char *key) {
    return json_is_true(json_object_get(object, key));
}

long long record_number(const json_t *object, const char *key) {
    return json_integer_value(json_object_get(object, key));
}

const char *record_baseline_state(const json_t *result) {
    return json_field(json_object_get(result, "baseline"), "state");
}
