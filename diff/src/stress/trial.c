#include "stress/trial.h"

#include "util/hash.h"

#include <inttypes.h>

int64_t trial_draw(Trial *trial, int64_t most) {
    trial->dice = hash_number(trial->dice);
    int bits = most > 1 ? 64 - __builtin_clzll((uint64_t)most) : 1;
    uint64_t least = UINT64_C(1) << (trial->dice % (uint64_t)bits);
    int64_t drawn = (int64_t)(least + hash_number(~trial->dice) % least);
    return drawn <= most || most < 1 ? drawn : most;
}

void rig_apply_limits(const Rig *rig, const Limit *limits, Request *request) {
    for (int kind = 0; kind < LIMIT_COUNT; kind++) {
        Limit *own = &request->limits[kind];
        bool is_claimed = impl_hello(rig->impl)->features & (1U << kind);
        if (is_claimed && limits[kind].set && (!own->set || limits[kind].value < own->value))
            *own = limits[kind];
    }
}

Text limits_describe(const Limit *limits) {
    Text text = text_from("");
    for (int kind = 0; kind < LIMIT_COUNT; kind++) {
        if (limits[kind].set)
            text_printf(&text, "%s%s=%" PRId64, text.length ? " " : "", LIMIT_NAMES[kind],
                        limits[kind].value);
    }
    return text;
}

Check check_of_fault(const Outcome *outcome) {
    if (outcome->status == OUTCOME_TIMEOUT)
        return CHECK_TIME;
    // All of a flood was in the process's memory, or would be in the host's.
    bool is_large = outcome->status == OUTCOME_MEMORY || outcome->status == OUTCOME_FLOOD;
    return is_large ? CHECK_RESIDENT : CHECK_SURVIVAL;
}

static bool same_end(const Outcome *a, const Outcome *b) {
    return a->status == b->status && text_equal(&a->value, &b->value) &&
           text_equal(&a->value_kind, &b->value_kind) && text_equal(&a->kind, &b->kind);
}

bool same_outcome(const Outcome *a, const Outcome *b) {
    return same_end(a, b) && list_equal(&a->output, &b->output) &&
           list_equal(&a->effects, &b->effects);
}

Text describe_change(const Outcome *outcome, const Outcome *usual) {
    Text text = outcome_describe(outcome);
    if (!list_equal(&outcome->output, &usual->output))
        text_add(&text, ", after other output");
    if (!list_equal(&outcome->effects, &usual->effects))
        text_add(&text, ", after other effects");
    if (!same_end(outcome, usual)) {
        Text end = outcome_describe(usual);
        text_printf(&text, ", in place of %s", end.data);
        text_free(&end);
    }
    return text;
}

// An implementation that lacks one of the budgets has run without it, where nothing is promised.
const Rule *rule_for_fault(const Trial *trial, const Budgets *budgets, const Request *request) {
    for (int kind = 0; kind < LIMIT_COUNT && !budgets->rule; kind++) {
        if (budgets->limits[kind].set && !request->limits[kind].set)
            return trial->rig->kit->unbudgeted;
    }
    return budgets->rule;
}

const Rule *weakest_rule(const Trial *trial, const CaseRun *run) {
    for (size_t i = 0; i < run->rule_count; i++) {
        if (run->rules[i]->levels[trial->profile] == LEVEL_ADVISORY)
            return run->rules[i];
    }
    return run->rule_count > 0 ? run->rules[0] : NULL;
}
