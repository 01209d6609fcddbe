#include "verdict/verdict.h"

#include "util/escape.h"
#include "util/memory.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    MAX_SHOWN_BYTES = 200,
    SHOWN_BEFORE_DIFFERENCE = 40
};

typedef struct {
    const Suite *suite;
    const Expectation *expect;
    const Outcome *outcome;
    Verdict verdict;
    bool checked_any; // of the expectations that the case states
} Judge;

const char *verdict_name(VerdictKind kind) {
    static const char *const NAMES[] = {"pass", "fail", "skip"};
    return NAMES[kind];
}

static void add_mismatch(Judge *judge, const char *failure, const char *what, Text expected,
                         Text actual) {
    Verdict *verdict = &judge->verdict;
    *ARRAY_PUSH(verdict->mismatches, verdict->mismatch_count) =
        (Mismatch){failure, text_from(what), expected, actual};
}

// Whether a stated expectation can be checked; if not, it is noted as unchecked.
static bool can_check(Judge *judge, unsigned expected, bool is_reported, const char *name) {
    if (!(judge->expect->stated & expected))
        return false;
    if (is_reported)
        judge->checked_any = true;
    else
        list_add(&judge->verdict.unchecked, name);
    return is_reported;
}

// The text in quotes. Of a long one, only the part around byte `focus`.
static Text quote(const Text *text, size_t focus) {
    size_t start =
        focus > MAX_SHOWN_BYTES / 2 ? clipped_length(text, focus - SHOWN_BEFORE_DIFFERENCE) : 0;
    size_t end = clipped_length(text, start + MAX_SHOWN_BYTES);
    Text quoted = text_from(start > 0 ? "..." : "");
    text_add_json(&quoted, text_string(text) + start, end - start);
    if (end < text->length)
        text_printf(&quoted, "... (%zu bytes)", text->length);
    return quoted;
}

static void add_text_mismatch(Judge *judge, const char *failure, const char *what,
                              const Text *expected, const Text *actual) {
    size_t focus = 0;
    while (expected && actual && focus < expected->length && focus < actual->length &&
           expected->data[focus] == actual->data[focus])
        focus++;
    add_mismatch(judge, failure, what,
                 expected ? quote(expected, focus) : text_from("nothing more"),
                 actual ? quote(actual, focus) : text_from("nothing more"));
}

static Text describe_pattern(const ExpectedLine *line) {
    Text text = text_from("a match of /");
    text_add_visible(&text, line->text.data, line->text.length);
    text_add_char(&text, '/');
    return text;
}

static Text describe_expected_end(const Expectation *expect) {
    if (expect->stated & EXPECT_ORDERLY)
        return text_from("any value or orderly error");
    if (expect->stated & EXPECT_ERROR) {
        Text kinds = list_join(&expect->error_kinds, "|");
        Text text = text_from(kinds.length ? "error " : "any orderly error");
        text_add(&text, kinds.data);
        text_free(&kinds);
        return text;
    }
    Outcome success = {.reported = expect->stated & EXPECT_VALUE ? PART_VALUE : 0,
                       .value = expect->value};
    return outcome_describe(&success);
}

static void add_end_mismatch(Judge *judge, const char *failure) {
    add_mismatch(judge, failure, "result", describe_expected_end(judge->expect),
                 outcome_describe(judge->outcome));
}

// Without a kind, a phase still rules out the kinds of other phases.
static bool kind_may_match(const Judge *judge) {
    const Outcome *outcome = judge->outcome;
    const TextList *kinds = &judge->expect->error_kinds;
    if (kinds->count == 0 || !(outcome->reported & (PART_KIND | PART_PHASE)))
        return true;
    if (outcome->reported & PART_KIND)
        return list_has(kinds, outcome->kind.data);
    for (size_t i = 0; i < kinds->count; i++) {
        if (suite_phase_has_kind(judge->suite, outcome->phase.data, kinds->items[i].data))
            return true;
    }
    return false;
}

static Text describe_position(int64_t line, int64_t column) {
    Text text = {0};
    text_printf(&text, "line %" PRId64, line);
    if (column > 0)
        text_printf(&text, ", column %" PRId64, column);
    return text;
}

static void check_position(Judge *judge) {
    const Expectation *expect = judge->expect;
    const Outcome *outcome = judge->outcome;
    if (!can_check(judge, EXPECT_POSITION, outcome->line > 0, "position"))
        return;
    bool checks_column =
        expect->column > 0 && can_check(judge, EXPECT_POSITION, outcome->column > 0, "column");
    if (outcome->line != expect->line || (checks_column && outcome->column != expect->column))
        add_mismatch(judge, "wrong-position", "position",
                     describe_position(expect->line, expect->column),
                     describe_position(outcome->line, outcome->column));
}

static void check_error(Judge *judge) {
    const Expectation *expect = judge->expect;
    const Outcome *outcome = judge->outcome;
    judge->checked_any = true;
    if (!kind_may_match(judge)) {
        add_end_mismatch(judge, "wrong-error");
        return;
    }
    if (expect->error_kinds.count > 0)
        can_check(judge, EXPECT_ERROR, outcome->reported & PART_KIND, "error kind");
    if (can_check(judge, EXPECT_PHASE, outcome->reported & PART_PHASE, "phase") &&
        !text_equal(&expect->phase, &outcome->phase))
        add_text_mismatch(judge, "wrong-phase", "phase", &expect->phase, &outcome->phase);
    if (can_check(judge, EXPECT_MESSAGE, outcome->reported & PART_MESSAGE, "message") &&
        !pattern_matches(expect->message.pattern, outcome->message.data, outcome->message.length))
        add_mismatch(judge, "wrong-message", "message", describe_pattern(&expect->message),
                     quote(&outcome->message, 0));
    check_position(judge);
}

static void check_value(Judge *judge) {
    const Expectation *expect = judge->expect;
    const Outcome *outcome = judge->outcome;
    if (can_check(judge, EXPECT_VALUE, outcome->reported & PART_VALUE, "value") &&
        !text_equal(&expect->value, &outcome->value))
        add_text_mismatch(judge, "wrong-value", "value", &expect->value, &outcome->value);
    if (can_check(judge, EXPECT_VALUE_KIND, outcome->reported & PART_VALUE_KIND, "value kind") &&
        !text_equal(&expect->value_kind, &outcome->value_kind))
        add_text_mismatch(judge, "wrong-value", "kind of value", &expect->value_kind,
                          &outcome->value_kind);
}

static void check_end(Judge *judge) {
    bool expects_error = judge->expect->stated & EXPECT_ERROR;
    bool is_error = judge->outcome->status == OUTCOME_ERROR;
    if (judge->expect->stated & (EXPECT_ORDERLY | EXPECT_SUCCESS))
        judge->checked_any = true;
    if (judge->expect->stated & EXPECT_ORDERLY)
        return;
    if (expects_error != is_error)
        add_end_mismatch(judge, is_error ? "unexpected-error" : "missing-error");
    else if (is_error)
        check_error(judge);
    else
        check_value(judge);
}

// Output and effects that the case does not mention must be empty, unless anything will do.
static bool is_free(const Judge *judge, unsigned expected) {
    return (judge->expect->stated & (EXPECT_ORDERLY | expected)) == EXPECT_ORDERLY;
}

static const Text *item_or_null(const TextList *list, size_t index) {
    return index < list->count ? &list->items[index] : NULL;
}

static bool line_matches(const ExpectedLine *expected, const Text *actual) {
    return expected->pattern ? pattern_matches(expected->pattern, actual->data, actual->length)
                             : text_equal(&expected->text, actual);
}

static void check_output(Judge *judge) {
    const Expectation *expect = judge->expect;
    const TextList *output = &judge->outcome->output;
    if (is_free(judge, EXPECT_OUTPUT))
        return;
    can_check(judge, EXPECT_OUTPUT, true, "output");
    size_t i = 0;
    while (i < expect->output_count && i < output->count &&
           line_matches(&expect->output[i], &output->items[i]))
        i++;
    const ExpectedLine *expected = i < expect->output_count ? &expect->output[i] : NULL;
    const Text *actual = item_or_null(output, i);
    if (!expected && !actual)
        return;

    char *what = xformat("output line %zu", i + 1);
    if (expected && expected->pattern)
        add_mismatch(judge, "wrong-output", what, describe_pattern(expected),
                     actual ? quote(actual, 0) : text_from("nothing more"));
    else
        add_text_mismatch(judge, "wrong-output", what, expected ? &expected->text : NULL, actual);
    free(what);
}

static void check_effects(Judge *judge) {
    const TextList *expected = &judge->expect->effects;
    const TextList *actual = &judge->outcome->effects;
    bool is_reported = judge->outcome->reported & PART_EFFECTS;
    can_check(judge, EXPECT_EFFECTS, is_reported, "effects");
    if (!is_reported || is_free(judge, EXPECT_EFFECTS) || list_equal(expected, actual))
        return;
    size_t i = 0;
    while (i < expected->count && i < actual->count &&
           text_equal(&expected->items[i], &actual->items[i]))
        i++;
    char *what = xformat("effect %zu", i + 1);
    add_text_mismatch(judge, "wrong-effects", what, item_or_null(expected, i),
                      item_or_null(actual, i));
    free(what);
}

// Neither the order of warnings nor how often one is given is specified.
static Text warning_set(const TextList *warnings) {
    TextList sorted = list_copy(warnings);
    list_sort_unique(&sorted);
    Text joined = list_join(&sorted, " ");
    list_free(&sorted);
    return joined;
}

static void check_warnings(Judge *judge) {
    if (!can_check(judge, EXPECT_WARNINGS, judge->outcome->reported & PART_WARNINGS, "warnings"))
        return;
    Text expected = warning_set(&judge->expect->warnings);
    Text actual = warning_set(&judge->outcome->warnings);
    if (!text_equal(&expected, &actual))
        add_mismatch(judge, "wrong-warnings", "warnings",
                     expected.length ? quote(&expected, 0) : text_from("none"),
                     actual.length ? quote(&actual, 0) : text_from("none"));
    text_free(&expected);
    text_free(&actual);
}

static void check_live_bytes(Judge *judge) {
    const Outcome *outcome = judge->outcome;
    if (!can_check(judge, EXPECT_LIVE_BYTES, outcome->reported & PART_LIVE_BYTES, "live bytes") ||
        outcome->live_bytes <= judge->expect->live_bytes)
        return;
    Text expected = {0};
    Text actual = {0};
    text_printf(&expected, "at most %" PRId64, judge->expect->live_bytes);
    text_printf(&actual, "%" PRId64, outcome->live_bytes);
    add_mismatch(judge, "leak", "live bytes", expected, actual);
}

static Verdict skip_for(const char *reason, const TextList *names) {
    Verdict verdict = {.kind = VERDICT_SKIP};
    Text joined = list_join(names, ", ");
    text_printf(&verdict.skip_reason, "the implementation %s: %s", reason, joined.data);
    text_free(&joined);
    return verdict;
}

Verdict verdict_judge(const Suite *suite, const Expectation *expect, const Outcome *outcome) {
    Judge judge = {.suite = suite, .expect = expect, .outcome = outcome};
    if (outcome_is_fault(outcome)) {
        add_end_mismatch(&judge, outcome_status_name(outcome->status));
    } else {
        check_end(&judge);
        check_output(&judge);
        check_effects(&judge);
        check_warnings(&judge);
        check_live_bytes(&judge);
    }
    if (judge.verdict.mismatch_count > 0)
        judge.verdict.kind = VERDICT_FAIL;
    if (judge.verdict.mismatch_count > 0 || judge.checked_any)
        return judge.verdict;
    Verdict skip = skip_for("does not report", &judge.verdict.unchecked);
    verdict_free(&judge.verdict);
    return skip;
}

Verdict verdict_lacking(unsigned features) {
    TextList names = feature_names(features);
    Verdict verdict = skip_for("does not claim", &names);
    list_free(&names);
    return verdict;
}

void verdict_free(Verdict *verdict) {
    for (size_t i = 0; i < verdict->mismatch_count; i++) {
        text_free(&verdict->mismatches[i].what);
        text_free(&verdict->mismatches[i].expected);
        text_free(&verdict->mismatches[i].actual);
    }
    free(verdict->mismatches);
    list_free(&verdict->unchecked);
    text_free(&verdict->skip_reason);
    *verdict = (Verdict){0};
}
