#include "stress/probe.h"

#include "compare/compare.h"
#include "util/escape.h"
#include "verdict/verdict.h"

#include <inttypes.h>
#include <math.h>

enum {
    // An overshoot above this that would be the greatest so far is measured again, so many times.
    NOTABLE_OVERSHOOT_MS = 10,
    REMEASUREMENTS = 2,
};

typedef struct {
    Trial *trial;
    const Probe *probe;
    const CaseRun *run;
    Watched watched;
    Violation *violation;
} Judge;

static const Suite *suite_of(const Judge *judge) {
    return judge->trial->rig->options->suite;
}

static void count(const Judge *judge, Check check) {
    judge->trial->rig->ledger.checked[check] += judge->probe->counts;
}

// Frees `detail`. Returns false, as each check does for a violation.
static bool blame(Judge *judge, Check check, const char *words, Text detail) {
    *judge->violation = violation_make(check, &judge->run->request, &judge->watched.outcome, "%s%s",
                                       words, text_string(&detail));
    text_free(&detail);
    return false;
}

static bool check_life(Judge *judge) {
    const Watched *watched = &judge->watched;
    const Outcome *outcome = &watched->outcome;
    count(judge, CHECK_SURVIVAL);
    count(judge, CHECK_TIME);
    if (outcome->status == OUTCOME_TIMEOUT) {
        Text detail = {0};
        text_printf(&detail, "%.2g s, nor in twice that time", watched->seconds_allowed);
        blame(judge, CHECK_TIME, "no answer within ", detail);
        judge->violation->timeout = ceil(watched->seconds_allowed * 10) / 10;
        return false;
    }
    if (outcome_is_fault(outcome) && outcome->status != OUTCOME_MEMORY)
        return blame(judge, check_of_fault(outcome), "", outcome_describe(outcome));
    if (outcome_is_fault(&watched->witness))
        return blame(judge, CHECK_SURVIVAL,
                     "after its answer: ", outcome_describe(&watched->witness));
    return true;
}

static bool check_size(Judge *judge) {
    const Outcome *outcome = &judge->watched.outcome;
    size_t allowed = judge->watched.bytes_allowed;
    if (allowed > 0)
        count(judge, CHECK_RESIDENT);
    if (allowed == 0 || outcome->peak_bytes <= allowed)
        return outcome->status != OUTCOME_MEMORY ||
               blame(judge, CHECK_RESIDENT, "", outcome_describe(outcome));
    Text detail = {0};
    text_printf(&detail, "%zu MiB%s, where %zu MiB would fit the budget", outcome->peak_bytes >> 20,
                outcome->status == OUTCOME_MEMORY ? " when it was killed" : "", allowed >> 20);
    return blame(judge, CHECK_RESIDENT, "a resident size of ", detail);
}

static bool check_grants(Judge *judge) {
    const Expectation *expect = &judge->run->expect;
    const Outcome *outcome = &judge->watched.outcome;
    if (!(expect->stated & EXPECT_EFFECTS) || expect->effects.count > 0)
        return true;
    count(judge, CHECK_GRANT);
    if (outcome->effects.count == 0)
        return true;
    const Text *effect = &outcome->effects.items[0];
    Text detail = {0};
    text_add_visible(&detail, effect->data, clipped_length(effect, 200));
    blame(judge, CHECK_GRANT, "no grant covers ", detail);
    judge->violation->forbids_effects = true;
    judge->violation->rule = weakest_rule(judge->trial, judge->run);
    return false;
}

static Outcome expected_error(Text kinds) {
    return (Outcome){
        .status = OUTCOME_ERROR, .reported = kinds.length ? PART_KIND : 0, .kind = kinds};
}

static bool check_ending(Judge *judge) {
    const Outcome *outcome = &judge->watched.outcome;
    if (!judge->trial->family->traits.is_endless || judge->run->expect.stated)
        return true;
    count(judge, CHECK_BUDGET);
    if (outcome->status == OUTCOME_ERROR)
        return true;
    blame(judge, CHECK_BUDGET, "a script that only a budget can end gave ",
          outcome_describe(outcome));
    judge->violation->expected = expected_error((Text){0});
    judge->violation->has_expected = true;
    return false;
}

static bool check_witness(Judge *judge) {
    const Outcome *calm = &judge->trial->rig->calm[judge->trial->profile].outcome;
    count(judge, CHECK_REPEAT);
    return same_outcome(&judge->watched.witness, calm) ||
           blame(judge, CHECK_REPEAT, "the next script gave ",
                 describe_change(&judge->watched.witness, calm));
}

static bool check_release(Judge *judge) {
    const Outcome *outcome = &judge->watched.outcome;
    if (outcome->reported & PART_LIVE_BYTES)
        count(judge, CHECK_RELEASE);
    if (outcome->live_bytes == 0)
        return true;
    Text detail = {0};
    text_printf(&detail, "%" PRId64 " bytes are still live", outcome->live_bytes);
    return blame(judge, CHECK_RELEASE, "", detail);
}

static bool is_fair_refusal(const Judge *judge) {
    const Outcome *outcome = &judge->watched.outcome;
    int64_t size = judge->probe->size;
    return hit_budget(suite_of(judge), outcome) ||
           (size > 1 && size > judge->trial->family->traits.holds &&
            list_has(&judge->trial->rig->kit->refusals, text_string(&outcome->kind)));
}

// Even a script that may end in any way must be well-formed, or it would test nothing.
static bool is_free_to_end_so(const Judge *judge) {
    return (judge->run->expect.stated & EXPECT_ORDERLY) &&
           !list_has(&judge->trial->rig->kit->refusals, text_string(&judge->watched.outcome.kind));
}

// Only how the run ends is held to the family's word; its output may be of any length.
static bool check_result(Judge *judge) {
    const Expectation *expect = &judge->run->expect;
    const Outcome *outcome = &judge->watched.outcome;
    count(judge, CHECK_RESULT);
    if (is_fair_refusal(judge) || is_free_to_end_so(judge))
        return true;
    Outcome end = *outcome;
    end.output = end.effects = (TextList){0};
    Verdict verdict = verdict_judge(suite_of(judge), expect, &end);
    bool fails = verdict.kind == VERDICT_FAIL || (expect->stated & EXPECT_ORDERLY);
    verdict_free(&verdict);
    if (!fails)
        return true;

    blame(judge, CHECK_RESULT, "", outcome_describe(outcome));
    Outcome *expected = &judge->violation->expected;
    if (expect->stated & EXPECT_ERROR)
        *expected = expected_error(list_join(&expect->error_kinds, "|"));
    else if (expect->stated & EXPECT_VALUE)
        *expected = (Outcome){.reported = PART_VALUE, .value = text_copy(&expect->value)};
    judge->violation->has_expected = expect->stated & (EXPECT_ERROR | EXPECT_VALUE);
    return false;
}

static void judge_all(Judge *judge) {
    const Budgets *budgets = judge->probe->budgets;
    if (!check_life(judge) || !check_size(judge)) {
        judge->violation->rule = rule_for_fault(judge->trial, budgets, &judge->run->request);
    } else if (check_grants(judge) && check_ending(judge) && check_witness(judge) &&
               check_release(judge)) {
        check_result(judge);
    }
    judge->violation->budgets = budgets;
    judge->violation->size = judge->probe->size;
}

static int64_t overshoot_ms(const Request *request, const Outcome *outcome) {
    return (int64_t)ceil((outcome->seconds - deadline_of(request)) * 1000);
}

// The least of a few runs is the implementation's own; the rest is the machine's.
static bool note_overshoot(Judge *judge, json_t *entry, const char *subject) {
    const Request *request = &judge->run->request;
    int64_t least = overshoot_ms(request, &judge->watched.outcome);
    int64_t greatest = json_count(entry, PEAK_KEYS[PEAK_OVERSHOOT]);
    bool ok = true;
    for (int i = 0; ok && i < REMEASUREMENTS && least > NOTABLE_OVERSHOOT_MS && least > greatest;
         i++) {
        Watched again;
        ok = watch(judge->trial, request, false, &again);
        if (ok && overshoot_ms(request, &again.outcome) < least)
            least = overshoot_ms(request, &again.outcome);
        watched_free(&again);
    }
    if (least > 0)
        entry_raise_peak(entry, PEAK_OVERSHOOT, least, subject);
    return ok;
}

static bool note_figures(Judge *judge) {
    Ledger *ledger = &judge->trial->rig->ledger;
    const Budgets *budgets = judge->probe->budgets;
    const Request *request = &judge->run->request;
    const Outcome *outcome = &judge->watched.outcome;
    Text limits = limits_describe(budgets->limits);
    Text subject = {0};
    text_printf(&subject, "%s [%s]", judge->trial->name, request->profile);
    json_t *entry = ledger_count_runs(ledger, budgets->name, limits.data, 1);
    ledger->runs++;
    entry_raise_peak(entry, PEAK_RESIDENT, (int64_t)outcome->peak_bytes, subject.data);
    bool ok = deadline_of(request) == 0 || outcome_is_fault(outcome) ||
              note_overshoot(judge, entry, subject.data);
    text_free(&subject);
    text_free(&limits);
    return ok;
}

bool probe_run(Trial *trial, const Probe *probe, Violation *violation) {
    Rig *rig = trial->rig;
    *violation = (Violation){.check = CHECK_COUNT};
    Case *member = family_member(rig->options->suite, trial->family, probe->size, &rig->error);
    if (!member)
        return false;
    CaseRun *run = &member->runs[trial->profile];
    rig_apply_limits(rig, probe->limits, &run->request);
    Judge judge = {.trial = trial, .probe = probe, .run = run, .violation = violation};
    bool ok = watch(trial, &run->request, probe->is_suspect, &judge.watched);
    if (ok)
        judge_all(&judge);
    ok = ok && (!probe->counts || note_figures(&judge));
    watched_free(&judge.watched);
    case_free(member);
    return ok;
}
