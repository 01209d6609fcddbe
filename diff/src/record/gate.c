#include "record/gate.h"

#include "record/record.h"
#include "record/summary.h"
#include "util/escape.h"
#include "util/memory.h"

#include <stdlib.h>
#include <string.h>

// How a case fails, as a baseline spells it, to be freed; NULL if it does not fail.
static char *spell_failure(const Judged *judged) {
    if (judged->verdict->kind != VERDICT_FAIL)
        return NULL;
    const char *failure = judged->verdict->mismatches[0].failure;
    if (ends_with(failure, "-error") && (judged->outcome->reported & PART_KIND))
        return xformat("%s:%s", failure, judged->outcome->kind.data);
    return xstrdup(failure);
}

static const char *state_of(const BaselineEntry *entry, const Judged *judged, const char *failure) {
    if (!entry)
        return "new";
    if (judged->verdict->kind == VERDICT_PASS)
        return "fixed";
    return failure && baseline_failure_matches(entry->failure, failure) ? "known" : "changed";
}

// Gives whether the baseline lists the case.
static bool compare_with_baseline(const Gate *gate, const Judged *judged, json_t *result) {
    const char *name = json_field(result, "case");
    const char *profile = judged->run->request.profile;
    char *failure = spell_failure(judged);
    if (gate->updating)
        baseline_update(gate->baseline, name, profile, failure);
    const BaselineEntry *entry = baseline_take(gate->baseline, name, profile);
    if (entry || failure)
        json_put(result, "baseline",
                 json_pack("{ss ss* ss* ss*}", "state", state_of(entry, judged, failure), "listed",
                           entry ? entry->failure : NULL, "actual", failure, "reason",
                           entry ? entry->reason : NULL));
    free(failure);
    return entry != NULL;
}

void gate_result(const Gate *gate, const Judged *judged, json_t *result) {
    bool is_blocking = judged->verdict->kind == VERDICT_FAIL &&
                       (gate->strict || judged->run->level == LEVEL_REQUIRED);
    if (gate->baseline && compare_with_baseline(gate, judged, result))
        is_blocking = strcmp(record_baseline_state(result), "known") != 0;
    if (is_blocking)
        json_put(result, "blocking", json_true());
}

void gate_summary(const Gate *gate, const Suite *suite, json_t *summary) {
    json_t *stale = json_array();
    for (size_t i = 0; gate->baseline && i < gate->baseline->count; i++) {
        const BaselineEntry *entry = &gate->baseline->entries[i];
        if (!baseline_entry_is_stale(entry, suite))
            continue;
        if (gate->updating)
            baseline_update(gate->baseline, entry->name, entry->profile, NULL);
        else
            json_array_append_new(stale,
                                  json_pack("{ss ss ss ss si}", "case", entry->name, "profile",
                                            entry->profile, "listed", entry->failure, "reason",
                                            entry->reason, "line", entry->line));
    }
    json_put(summary, "stale", stale);
    json_put(summary, "ok", json_boolean(summary_passes(summary)));
}
