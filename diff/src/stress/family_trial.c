// Puts a family through each setting of the budgets, and shrinks what goes wrong.
#include "stress/probe.h"

enum {
    SWEPT_SIZE = 5,
    // Time and size have no sharp edge and each showing is costly, so their search is cut short.
    MAX_COSTLY_SHOWINGS = 2,
    EDGE_TRIES = 4,
    SIZES_PER_MARGIN = 50,
    MAX_REACHABLE_STEPS = 1000000000,
};

static bool is_chosen(const Rig *rig, const Budgets *budgets) {
    if (rig->chosen->count > 0)
        return list_has(rig->chosen, budgets->name);
    return rig->is_quick ? budgets == rig->kit->budgets : budgets->is_default;
}

static bool would_end(const Trial *trial, const Limit *limits) {
    Request request = {0};
    rig_apply_limits(trial->rig, limits, &request);
    const Limit *steps = &request.limits[LIMIT_STEPS];
    return !trial->family->traits.is_endless || deadline_of(&request) > 0 ||
           (steps->set && steps->value <= MAX_REACHABLE_STEPS);
}

static bool is_costly(Check check) {
    return check == CHECK_TIME || check == CHECK_RESIDENT;
}

// Doubles the size from 1 until the violation shows, then halves the gap. Size is taken to make
// things worse; where it does not, this finds one size that shows it beside one that does not.
static bool shrink(Trial *trial, Probe probe, Violation *violation) {
    probe.counts = false;
    probe.is_suspect = violation->check == CHECK_TIME;
    int64_t passes = 0;
    int showings = 0;
    while (passes + 1 < violation->size && showings < MAX_COSTLY_SHOWINGS) {
        int64_t gap = violation->size - passes;
        if (is_costly(violation->check) && gap * 16 < violation->size)
            break;
        probe.size = passes + (passes < gap / 2 ? passes + (passes == 0) : gap / 2);
        Violation smaller;
        bool ok = probe_run(trial, &probe, &smaller);
        // A script that both hangs and grows is caught by whichever comes first.
        bool shows = smaller.check == violation->check ||
                     (is_costly(smaller.check) && is_costly(violation->check));
        if (ok && shows) {
            showings += is_costly(smaller.check);
            violation_free(violation);
            *violation = smaller;
            continue;
        }
        violation_free(&smaller);
        if (!ok)
            return false;
        passes = probe.size;
    }
    return true;
}

static bool shows_at(Trial *trial, Probe probe, int64_t size, Check check, bool *shows) {
    Violation violation;
    probe.size = size;
    bool ok = probe_run(trial, &probe, &violation);
    *shows = violation.check == check;
    violation_free(&violation);
    return ok;
}

// Where a stack overflows shifts from run to run, with the randomised address space. A case right
// at such an edge would fail only now and then, so it gets a margin.
static bool steady(Trial *trial, Probe probe, Violation *violation) {
    int64_t size = violation->size;
    if (violation->check != CHECK_SURVIVAL || size == 1 || size == probe.size)
        return true;
    probe.counts = false;
    bool shows = true;
    bool shows_below = false;
    for (int i = 0; i < EDGE_TRIES && shows && !shows_below; i++) {
        if (!shows_at(trial, probe, size, CHECK_SURVIVAL, &shows) ||
            !shows_at(trial, probe, size - 1, CHECK_SURVIVAL, &shows_below))
            return false;
    }
    if (shows && !shows_below)
        return true;
    int64_t roomier = size + size / SIZES_PER_MARGIN + 1;
    probe.size = roomier < probe.size ? roomier : probe.size;
    Violation larger;
    bool ok = probe_run(trial, &probe, &larger);
    if (ok && larger.check == CHECK_SURVIVAL) {
        violation_free(violation);
        *violation = larger;
    } else {
        violation_free(&larger);
    }
    return ok;
}

static Probe make_probe(Trial *trial, const Budgets *budgets, int64_t size) {
    Probe probe = {.budgets = budgets, .size = size, .counts = true};
    // Drawn from the budgets' own place, so that choosing other budgets changes no draw.
    Trial lot = *trial;
    lot.dice += (uint64_t)(budgets - trial->rig->kit->budgets);
    for (int kind = 0; kind < LIMIT_COUNT; kind++) {
        Limit *limit = &probe.limits[kind];
        *limit = budgets->limits[kind];
        if (trial->pass > 0 && limit->set && !budgets->rule && trial_draw(&lot, 2) == 1)
            limit->value = trial_draw(&lot, limit->value);
    }
    return probe;
}

// Stops at the first violation, since looser budgets would mostly show it again, at a high price.
// A wrong result is no danger to the host, so the search goes on past one.
static bool try_budgets(Trial *trial, int64_t size, bool *is_sound) {
    const Kit *kit = trial->rig->kit;
    bool has_wrong_result = false;
    for (size_t i = 0; i < kit->budgets_count && *is_sound; i++) {
        Probe probe = make_probe(trial, &kit->budgets[i], size);
        if (!is_chosen(trial->rig, probe.budgets) || !would_end(trial, probe.limits))
            continue;
        Violation violation;
        bool ok = probe_run(trial, &probe, &violation);
        bool is_result = violation.check == CHECK_RESULT;
        if (ok && violation.check != CHECK_COUNT && !(is_result && has_wrong_result)) {
            *is_sound = is_result;
            has_wrong_result |= is_result;
            ok = shrink(trial, probe, &violation) && steady(trial, probe, &violation) &&
                 violation_save(trial, &violation);
        }
        violation_free(&violation);
        if (!ok)
            return false;
    }
    return true;
}

bool family_trial(Trial *trial) {
    Rig *rig = trial->rig;
    int64_t size = trial->family->traits.size;
    int64_t drawn = trial_draw(trial, size);
    size = rig->size > 0 ? rig->size : trial->pass > 0 ? drawn : size;
    int64_t small = size < SWEPT_SIZE ? size : SWEPT_SIZE;
    Case *member = family_member(rig->options->suite, trial->family, small, &rig->error);
    if (!member)
        return false;
    const CaseRun *run = &member->runs[trial->profile];
    bool is_sound = true;
    bool ok = true;
    if (!impl_lacks(rig->impl, &run->request)) {
        ok = try_budgets(trial, size, &is_sound);
        if (ok && is_sound && rig->chosen->count == 0 && would_end(trial, rig->kit->sweep.limits))
            ok = sweep(trial, run, small);
        if (ok)
            ledger_count_trials(&rig->ledger, trial->group, 1);
    }
    case_free(member);
    return ok;
}
