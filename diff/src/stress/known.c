#include "stress/known.h"

#include "util/escape.h"
#include "util/memory.h"
#include "util/suggest.h"

#include <stdlib.h>
#include <string.h>

static const char HEADING[] =
    "# Known violations, one subject a line: SUBJECT PROFILE CHECK+CHECK... # optional reason\n"
    "# `ncs-conform stress --baseline FILE --update-baseline` rewrites this and keeps the "
    "reasons.\n";

static const char ADVISORY[] = ":advisory";

static bool check_names(const char *failure, Error *error) {
    TextList checks = {0};
    TextList names = {0};
    for (int i = 0; i < CHECK_COUNT; i++)
        list_add(&checks, CHECKS[i].name);
    list_add_split(&names, failure, "+");
    bool ok = true;
    for (size_t i = 0; ok && i < names.count; i++) {
        Text *name = &names.items[i];
        if (ends_with(name->data, ADVISORY))
            text_resize(name, name->length - strlen(ADVISORY));
        ok = list_has(&checks, name->data) || fail_unknown(error, "check", name->data, &checks);
    }
    list_free(&names);
    list_free(&checks);
    return ok;
}

bool stress_baseline_load(Baseline *baseline, const char *path, bool may_be_absent, Error *error) {
    bool ok = baseline_load_with(baseline, path, may_be_absent, check_names, error);
    if (baseline->heading.length == 0)
        text_add(&baseline->heading, HEADING);
    return ok;
}

static bool is_about(const json_t *violation, const char *subject, const char *profile) {
    return strcmp(json_field(violation, "subject"), subject) == 0 &&
           strcmp(json_field(violation, "profile"), profile) == 0;
}

static Text spell_check(const json_t *violation) {
    Text name = text_from(json_field(violation, "check"));
    text_add(&name, violation_is_required(violation) ? "" : ADVISORY);
    return name;
}

static const char *profile_of(const Trial *subject) {
    return subject->rig->options->suite->profiles.items[subject->profile].data;
}

// As an entry spells them; empty if the subject broke none.
static Text broken_checks(const Ledger *ledger, const Trial *subject) {
    TextList names = {0};
    const char *file;
    json_t *violation;
    json_object_foreach(ledger->violations, file, violation) {
        if (is_about(violation, subject->name, profile_of(subject)))
            list_push(&names, spell_check(violation));
    }
    list_sort_unique(&names);
    Text joined = list_join(&names, "+");
    list_free(&names);
    return joined;
}

// The first pass takes the subjects in their order.
static bool was_tried(const Ledger *ledger, size_t place) {
    return (int64_t)place < ledger->next &&
           (int64_t)place % ledger->shard.count == ledger->shard.index - 1;
}

bool stress_baseline_update(Baseline *baseline, const Ledger *ledger, const Schedule *schedule,
                            Error *error) {
    for (size_t i = 0; i < schedule->count; i++) {
        const Trial *subject = &schedule->subjects[i];
        if (!was_tried(ledger, i))
            continue;
        Text checks = broken_checks(ledger, subject);
        baseline_update(baseline, subject->name, profile_of(subject),
                        checks.length > 0 ? checks.data : NULL);
        // In a baseline of cases "a" covers "a:b", but here they differ.
        BaselineEntry *entry = baseline_take(baseline, subject->name, profile_of(subject));
        if (entry && !text_is(&checks, entry->failure)) {
            free(entry->failure);
            entry->failure = xstrdup(checks.data);
            baseline->changed++;
        }
        text_free(&checks);
    }
    return baseline_save(baseline, error);
}

static bool covers(const BaselineEntry *entry, const json_t *violation) {
    if (entry->is_dropped || !is_about(violation, entry->name, entry->profile))
        return false;
    TextList listed = {0};
    list_add_split(&listed, entry->failure, "+");
    Text name = spell_check(violation);
    bool is_listed = list_has(&listed, name.data);
    text_free(&name);
    list_free(&listed);
    return is_listed;
}

void stress_baseline_apply(const Baseline *baseline, Ledger *ledger) {
    const char *file;
    json_t *violation;
    json_object_foreach(ledger->violations, file, violation) {
        json_object_del(violation, "known");
        for (size_t i = 0; i < baseline->count; i++) {
            if (covers(&baseline->entries[i], violation))
                json_put(violation, "known", json_true());
        }
    }
}

void stress_baseline_note_fixed(Baseline *baseline, const Ledger *ledger,
                                const Schedule *schedule) {
    for (size_t i = 0; i < schedule->count; i++) {
        const Trial *subject = &schedule->subjects[i];
        if (!was_tried(ledger, i) || !baseline_take(baseline, subject->name, profile_of(subject)))
            continue;
        Text checks = broken_checks(ledger, subject);
        if (checks.length == 0)
            complain("note: %s [%s] is in the baseline, but showed no violation", subject->name,
                     profile_of(subject));
        text_free(&checks);
    }
}
