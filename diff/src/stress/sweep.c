// Runs one script under tighter budgets and spoilt grants, all in one process, and holds each
// outcome against the one under loose budgets. The implementation is compared only with itself.
#include "stress/grants.h"
#include "stress/watch.h"
#include "util/escape.h"
#include "util/memory.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    DRAWS_PER_BUDGET = 3,
    // Most scripts of a suite need less than this, so most draws below it bite.
    LIKELY_STEPS = 500,
    LIKELY_BYTES = 4096,
    LIKELY_DEPTH = 8,
    // Budgets below this are all tried, in search of the smallest that shows a violation.
    MAX_SCANNED_BUDGET = 256,
};

// The script with one thing changed, or with nothing.
typedef struct {
    Request request;
    LimitKind tightened; // LIMIT_COUNT: none
    bool is_denied;
    const Rule *rule; // for an effect that gets through; NULL: that of the check
    const Outcome *same_as;
    Job *job;
    Outcome outcome;
} Variation;

typedef struct {
    Trial *trial;
    int64_t size;
    Variation loose;
    Variation *variations;
    size_t count;
    unsigned broken; // a bit for each check
} Sweep;

static size_t common_prefix(const TextList *a, const TextList *b) {
    size_t length = 0;
    while (length < a->count && length < b->count &&
           text_equal(&a->items[length], &b->items[length]))
        length++;
    return length;
}

static TextList copy_common_prefix(const TextList *a, const TextList *b) {
    return list_copy(&(TextList){a->items, common_prefix(a, b)});
}

static const char *error_of(const Sweep *sweep, LimitKind kind) {
    return suite_setting(sweep->trial->rig->options->suite, "budgets", LIMIT_NAMES[kind]);
}

static bool obeys_budget(const Sweep *sweep, const Variation *variation) {
    const Outcome *loose = &sweep->loose.outcome;
    const Outcome *tight = &variation->outcome;
    return same_outcome(tight, loose) ||
           (text_is(&tight->kind, error_of(sweep, variation->tightened)) &&
            common_prefix(&tight->output, &loose->output) == tight->output.count &&
            common_prefix(&tight->effects, &loose->effects) == tight->effects.count);
}

static Check broken_check(const Sweep *sweep, const Variation *variation) {
    const Outcome *outcome = &variation->outcome;
    if (outcome_is_fault(outcome))
        return check_of_fault(outcome);
    if (variation->is_denied && outcome->effects.count > 0)
        return CHECK_GRANT;
    if (variation->same_as && !same_outcome(outcome, variation->same_as))
        return CHECK_REPEAT;
    if (variation->tightened != LIMIT_COUNT && !obeys_budget(sweep, variation))
        return CHECK_BUDGET;
    return outcome->live_bytes != 0 ? CHECK_RELEASE : CHECK_COUNT;
}

static Text describe(const Sweep *sweep, const Variation *variation, Check check) {
    const Outcome *outcome = &variation->outcome;
    Text text = {0};
    if (check == CHECK_GRANT) {
        text_add(&text, "no grant covers ");
        text_add_visible(&text, outcome->effects.items[0].data,
                         clipped_length(&outcome->effects.items[0], 200));
    } else if (check == CHECK_RELEASE) {
        text_printf(&text, "%" PRId64 " bytes are still live", outcome->live_bytes);
    } else if (check == CHECK_REPEAT || check == CHECK_BUDGET) {
        text = describe_change(outcome,
                               check == CHECK_REPEAT ? variation->same_as : &sweep->loose.outcome);
    } else {
        text = outcome_describe(outcome);
    }
    return text;
}

static bool save(Sweep *sweep, const Variation *variation, Check check) {
    const Outcome *outcome = &variation->outcome;
    const Outcome *loose = &sweep->loose.outcome;
    Text what = describe(sweep, variation, check);
    Violation violation =
        violation_make(check, &variation->request, outcome, "%s%s",
                       check == CHECK_REPEAT ? "the second run gave " : "", what.data);
    text_free(&what);
    violation.budgets = &sweep->trial->rig->kit->sweep;
    violation.size = sweep->size;
    violation.forbids_effects = check == CHECK_GRANT;
    violation.rule = check == CHECK_GRANT ? variation->rule : NULL;
    if (outcome_is_fault(outcome))
        violation.rule = rule_for_fault(sweep->trial, violation.budgets, &variation->request);
    violation.has_expected = check == CHECK_REPEAT || check == CHECK_BUDGET;
    if (check == CHECK_REPEAT)
        violation.expected = outcome_copy(variation->same_as);
    if (check == CHECK_BUDGET)
        violation.expected = (Outcome){
            .status = OUTCOME_ERROR,
            .reported = PART_KIND,
            .kind = text_from(error_of(sweep, variation->tightened)),
            .output = copy_common_prefix(&outcome->output, &loose->output),
            .effects = copy_common_prefix(&outcome->effects, &loose->effects),
        };
    return violation_save(sweep->trial, &violation);
}

// Leaves the variation at the smallest budget that breaks the check.
static bool shrink_budget(Sweep *sweep, Variation *variation, Check check) {
    Limit *limit = &variation->request.limits[variation->tightened];
    Variation smaller = *variation;
    for (int64_t value = 0; value < limit->value && value < MAX_SCANNED_BUDGET; value++) {
        smaller.request.limits[variation->tightened].value = value;
        if (!impl_run(sweep->trial->rig->impl, &smaller.request, &smaller.outcome))
            return false;
        if (broken_check(sweep, &smaller) == check) {
            outcome_free(&variation->outcome);
            *variation = smaller;
            break;
        }
        outcome_free(&smaller.outcome);
    }
    return true;
}

static bool confirm_timeout(Sweep *sweep, Variation *variation) {
    Watched watched;
    bool ok = watch(sweep->trial, &variation->request, true, &watched);
    outcome_free(&variation->outcome);
    variation->outcome = outcome_copy(&watched.outcome);
    watched_free(&watched);
    return ok;
}

static bool collect(Sweep *sweep, Variation *variation) {
    if (!job_wait(variation->job, &variation->outcome) ||
        (variation->outcome.status == OUTCOME_TIMEOUT && !confirm_timeout(sweep, variation)))
        return false;
    Ledger *ledger = &sweep->trial->rig->ledger;
    ledger->runs++;
    ledger->checked[CHECK_SURVIVAL]++;
    ledger->checked[CHECK_TIME]++;
    ledger->checked[CHECK_GRANT] += variation->is_denied;
    ledger->checked[CHECK_REPEAT] += variation->same_as != NULL;
    ledger->checked[CHECK_BUDGET] += variation->tightened != LIMIT_COUNT;
    ledger->checked[CHECK_RELEASE] += (variation->outcome.reported & PART_LIVE_BYTES) != 0;
    return true;
}

static bool judge(Sweep *sweep, Variation *variation) {
    Check check = broken_check(sweep, variation);
    // A script that differs from itself says nothing about its budgets.
    bool is_moot = check == CHECK_BUDGET && (sweep->broken & 1U << CHECK_REPEAT);
    if (check == CHECK_COUNT || is_moot || (sweep->broken & 1U << check))
        return true;
    sweep->broken |= 1U << check;
    bool can_shrink = variation->tightened != LIMIT_COUNT &&
                      (check == CHECK_BUDGET || check == CHECK_RELEASE || check == CHECK_SURVIVAL);
    return (!can_shrink || shrink_budget(sweep, variation, check)) && save(sweep, variation, check);
}

// Takes ownership of the request.
static Variation *add(Sweep *sweep, Request request) {
    Variation *variation = ARRAY_PUSH(sweep->variations, sweep->count);
    *variation = (Variation){.request = request, .tightened = LIMIT_COUNT};
    return variation;
}

static void tighten(Sweep *sweep, LimitKind kind, int64_t value) {
    const Limit *loose = &sweep->loose.request.limits[kind];
    bool is_claimed = impl_hello(sweep->trial->rig->impl)->features & (1U << kind);
    if (!is_claimed || !error_of(sweep, kind) || value < 0 || (loose->set && value >= loose->value))
        return;
    Variation *variation = add(sweep, request_copy(&sweep->loose.request));
    variation->tightened = kind;
    variation->request.limits[kind] = (Limit){true, value};
}

static void add_tighter_budgets(Sweep *sweep) {
    const Outcome *loose = &sweep->loose.outcome;
    int64_t steps = loose->reported & PART_STEPS ? loose->steps : LIKELY_STEPS;
    for (int i = 0; i < DRAWS_PER_BUDGET; i++) {
        // Counted from both ends: the last steps of a run are as telling as the first.
        int64_t drawn = trial_draw(sweep->trial, steps);
        tighten(sweep, LIMIT_STEPS, i == 0 ? drawn - 1 : steps - drawn);
        tighten(sweep, LIMIT_MEMORY, trial_draw(sweep->trial, LIKELY_BYTES / 16) * 16 - 16);
    }
    tighten(sweep, LIMIT_DEPTH, trial_draw(sweep->trial, LIKELY_DEPTH) - 1);
    tighten(sweep, LIMIT_DEPTH, 1);
    tighten(sweep, LIMIT_DEADLINE, 0);
}

static void add_denials(Sweep *sweep, const CaseRun *run) {
    Denials denials = denials_of(&sweep->loose.request, sweep->trial->rig->kit->elsewhere);
    for (size_t i = 0; i < denials.count; i++) {
        Variation *variation = add(sweep, denials.items[i].request);
        variation->is_denied = true;
        // Such a script may be about a call that the texts do not match against any scope.
        if (denials.items[i].moves_scope && run->level == LEVEL_ADVISORY)
            variation->rule = weakest_rule(sweep->trial, run);
    }
    free(denials.items);
}

// The last variation is the loose request again, after all the failed runs. It is judged first.
static bool vary(Sweep *sweep, const CaseRun *run) {
    add_tighter_budgets(sweep);
    add_denials(sweep, run);
    add(sweep, request_copy(&sweep->loose.request))->same_as = &sweep->loose.outcome;
    for (size_t i = 0; i < sweep->count; i++)
        sweep->variations[i].job =
            impl_submit(sweep->trial->rig->impl, &sweep->variations[i].request);
    bool ok = true;
    for (size_t i = 0; ok && i < sweep->count; i++)
        ok = collect(sweep, &sweep->variations[i]);
    for (size_t i = 0; ok && i < sweep->count; i++)
        ok = judge(sweep, &sweep->variations[(i + sweep->count - 1) % sweep->count]);
    return ok;
}

static void variation_free(Variation *variation) {
    request_free(&variation->request);
    outcome_free(&variation->outcome);
}

bool sweep(Trial *trial, const CaseRun *run, int64_t size) {
    Rig *rig = trial->rig;
    Sweep state = {.trial = trial, .size = size};
    Variation *loose = &state.loose;
    *loose = (Variation){.request = request_copy(&run->request), .tightened = LIMIT_COUNT};
    // Where a deadline strikes differs from run to run.
    loose->request.limits[LIMIT_DEADLINE] = (Limit){0};
    rig_apply_limits(rig, rig->kit->sweep.limits, &loose->request);
    loose->job = impl_submit(rig->impl, &loose->request);
    bool ok = collect(&state, loose) && judge(&state, loose) &&
              (outcome_is_fault(&loose->outcome) || vary(&state, run));
    for (size_t i = 0; i < state.count; i++)
        variation_free(&state.variations[i]);
    free(state.variations);
    variation_free(loose);
    return ok;
}

// Such a case is about what the sweep's budgets need not stop. The families look into that, and
// judge it at its own level.
static bool is_beyond_budgets(const Kit *kit, const CaseRun *run) {
    for (size_t i = 0; i < run->rule_count; i++) {
        for (size_t j = 0; j < kit->budgets_count; j++) {
            if (run->rules[i] == kit->budgets[j].rule)
                return true;
        }
    }
    return false;
}

// A case with a deadline may need it in order to end.
static bool is_fit_to_sweep(const Rig *rig, const CaseRun *run) {
    return run->level != LEVEL_ABSENT && !impl_lacks(rig->impl, &run->request) &&
           !run->request.limits[LIMIT_DEADLINE].set && !is_beyond_budgets(rig->kit, run);
}

bool case_trial(Trial *trial) {
    Rig *rig = trial->rig;
    Case *test = case_load(rig->options->suite, trial->file, CASE_SCRIPT, &rig->error);
    if (!test)
        return false;
    const CaseRun *run = &test->runs[trial->profile];
    bool is_fit = is_fit_to_sweep(rig, run);
    bool ok = !is_fit || sweep(trial, run, 0);
    if (ok && is_fit)
        ledger_count_trials(&rig->ledger, trial->group, 1);
    case_free(test);
    return ok;
}
