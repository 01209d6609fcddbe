#include "compare/compare.h"

#include "compare/signature.h"

// How far two runs got, as their output and effects show.
typedef struct {
    bool diverged; // neither is the start of the other
    bool expected_further;
    bool actual_further;
} Progress;

static bool both_report(const Outcome *a, const Outcome *b, OutcomePart part) {
    return a->reported & b->reported & part;
}

static void compare_lines(const TextList *expected, const TextList *actual, Progress *progress) {
    for (size_t i = 0; i < expected->count && i < actual->count; i++)
        progress->diverged |= !text_equal(&expected->items[i], &actual->items[i]);
    progress->expected_further |= expected->count > actual->count;
    progress->actual_further |= actual->count > expected->count;
}

static Progress progress_of(const Outcome *expected, const Outcome *actual) {
    Progress progress = {0};
    compare_lines(&expected->output, &actual->output, &progress);
    if (both_report(expected, actual, PART_EFFECTS))
        compare_lines(&expected->effects, &actual->effects, &progress);
    progress.diverged |= progress.expected_further && progress.actual_further;
    return progress;
}

static bool end_alike(const Outcome *a, const Outcome *b) {
    if (a->status != b->status)
        return false;
    if (a->status == OUTCOME_ERROR)
        return !both_report(a, b, PART_KIND) || text_equal(&a->kind, &b->kind);
    return (!both_report(a, b, PART_VALUE) || text_equal(&a->value, &b->value)) &&
           (!both_report(a, b, PART_VALUE_KIND) || text_equal(&a->value_kind, &b->value_kind));
}

bool hit_budget(const Suite *suite, const Outcome *outcome) {
    const IniSection *budgets = ini_section(&suite->ini, "budgets");
    for (size_t i = 0; outcome->status == OUTCOME_ERROR && budgets && i < budgets->count; i++)
        if (text_is(&outcome->kind, budgets->entries[i].value))
            return true;
    return false;
}

// A script may really be endless, so running away is a bug only where another run came to an end.
static Relation judge_fault(const Suite *suite, const Outcome *expected, const Outcome *fault) {
    bool ran_away = fault->status != OUTCOME_CRASH && fault->status != OUTCOME_BAD_REPLY;
    bool may_be_endless = !expected || hit_budget(suite, expected);
    return ran_away && may_be_endless ? RELATION_INCONCLUSIVE : RELATION_DIFFERENT;
}

Relation compare_outcomes(const Suite *suite, const Outcome *expected, const Outcome *actual) {
    if (outcome_is_fault(actual))
        return judge_fault(suite, expected, actual);
    if (!expected)
        return RELATION_SAME;

    Progress progress = progress_of(expected, actual);
    if (progress.diverged)
        return RELATION_DIFFERENT;
    if ((hit_budget(suite, expected) && !progress.expected_further) ||
        (hit_budget(suite, actual) && !progress.actual_further))
        return RELATION_INCONCLUSIVE;
    if (hit_budget(suite, expected) && hit_budget(suite, actual))
        return RELATION_INCONCLUSIVE;
    bool same =
        !progress.expected_further && !progress.actual_further && end_alike(expected, actual);
    return same ? RELATION_SAME : RELATION_DIFFERENT;
}

static Text error_name(const Outcome *outcome) {
    return outcome->reported & PART_KIND ? text_copy(&outcome->kind) : text_from("error");
}

bool outlasts(const Suite *suite, const Outcome *run, const Outcome *other) {
    return other->status == OUTCOME_ERROR && both_report(run, other, PART_PHASE) &&
           list_find(&suite->phases, text_string(&run->phase)) >
               list_find(&suite->phases, text_string(&other->phase));
}

Symptom symptom_of(const Suite *suite, const Lexicon *lexicon, const Outcome *expected,
                   const Outcome *actual) {
    Symptom symptom = {0};
    if (outcome_is_fault(actual)) {
        symptom.actual = text_from(outcome_status_name(actual->status));
        if (actual->status == OUTCOME_CRASH)
            symptom.detail = crash_signature(lexicon, actual);
        return symptom;
    }
    Progress progress = progress_of(expected, actual);
    if (expected->status == OUTCOME_ERROR && !progress.diverged && !progress.expected_further &&
        !outlasts(suite, expected, actual)) {
        symptom.expected = error_name(expected);
        symptom.reason = message_signature(lexicon, text_string(&expected->message));
    }
    if (actual->status == OUTCOME_ERROR && !progress.diverged && !progress.actual_further &&
        !outlasts(suite, actual, expected)) {
        symptom.actual = error_name(actual);
        symptom.detail = message_signature(lexicon, text_string(&actual->message));
    }
    if (symptom_is_wrong_result(&symptom))
        symptom.gap = gap_between(expected, actual);
    return symptom;
}

bool symptom_is_wrong_result(const Symptom *symptom) {
    return symptom->expected.length == 0 && symptom->actual.length == 0;
}

static bool same_expected(const Symptom *a, const Symptom *b) {
    return text_equal(&a->expected, &b->expected) && text_equal(&a->reason, &b->reason);
}

static bool same_actual(const Symptom *a, const Symptom *b) {
    return text_equal(&a->actual, &b->actual) && text_equal(&a->detail, &b->detail);
}

bool symptom_equal(const Symptom *a, const Symptom *b) {
    return same_expected(a, b) && same_actual(a, b) && gap_continues(&a->gap, &b->gap);
}

bool symptom_is_milder(const Symptom *found, const Symptom *wanted) {
    return (found->expected.length == 0 || same_expected(found, wanted)) &&
           (found->actual.length == 0 || same_actual(found, wanted));
}

Text symptom_describe(const Symptom *symptom) {
    const char *expected = text_string(&symptom->expected);
    const char *actual = text_string(&symptom->actual);
    Text text = {0};
    if (*expected && *actual)
        text_printf(&text, "%s instead of %s", actual, expected);
    else if (*expected)
        text_printf(&text, "missing %s", expected);
    else if (*actual)
        text_printf(&text, "unexpected %s", actual);
    else
        text_add(&text, "wrong result");
    return text;
}

void symptom_free(Symptom *symptom) {
    text_free(&symptom->expected);
    text_free(&symptom->actual);
    text_free(&symptom->reason);
    text_free(&symptom->detail);
}
