#include "stress/schedule.h"

#include "suite/selection.h"
#include "util/hash.h"
#include "util/memory.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    Schedule *schedule;
    const TextList *profiles;
    const TextList *only;
    Pattern *filter;
} Planner;

static void add_subject(Planner *planner, Trial subject, unsigned profiles) {
    const Suite *suite = subject.rig->options->suite;
    if ((planner->only->count > 0 && !list_has(planner->only, subject.name)) ||
        (planner->filter && !pattern_matches(planner->filter, subject.name, strlen(subject.name))))
        return;
    for (size_t i = 0; i < suite->profiles.count; i++) {
        if (!(profiles & 1U << i) || !list_has(planner->profiles, suite->profiles.items[i].data))
            continue;
        Text key = text_copy(&suite->profiles.items[i]);
        text_printf(&key, " %s", subject.name);
        subject.profile = i;
        subject.dice = hash_number(hash_text(&key) + (uint64_t)subject.rig->seed);
        text_free(&key);
        *ARRAY_PUSH(planner->schedule->subjects, planner->schedule->count) = subject;
    }
}

static int by_dice(const void *a, const void *b) {
    uint64_t left = ((const Trial *)a)->dice;
    uint64_t right = ((const Trial *)b)->dice;
    return (left > right) - (left < right);
}

static void add_subjects(Planner *planner, Rig *rig) {
    const Families *families = &rig->kit->families;
    for (size_t i = 0; rig->options->paths.count == 0 && i < families->count; i++) {
        const Family *family = &families->items[i];
        Trial subject = {rig, family->name.data, family->group.data, .family = family};
        add_subject(planner, subject, family->traits.profiles);
    }
    for (size_t i = 0; i < planner->schedule->files.count; i++) {
        const char *file = planner->schedule->files.items[i].data;
        Trial subject = {rig, case_name(rig->options->suite, file), "cases", .file = file};
        add_subject(planner, subject, ~0U);
    }
}

bool schedule_make(Schedule *schedule, Rig *rig, const TextList *profiles,
                   const Selection *selection, Error *error) {
    *schedule = (Schedule){0};
    Planner planner = {schedule, profiles, &selection->only, NULL};
    if (!selection->no_cases &&
        !select_cases(rig->options->suite, &rig->options->paths, NULL, &schedule->files, error))
        return false;
    if (selection->filter) {
        planner.filter = pattern_compile(selection->filter, PATTERN_SEARCH, error);
        if (!planner.filter)
            return fail_in(error, "--filter");
    }
    add_subjects(&planner, rig);
    pattern_free(planner.filter);
    if (schedule->count == 0)
        return fail(error, "no family or case is selected; --list shows the families");
    qsort(schedule->subjects, schedule->count, sizeof *schedule->subjects, by_dice);
    return true;
}

Trial schedule_trial(const Schedule *schedule, int64_t number) {
    Trial trial = schedule->subjects[(size_t)number % schedule->count];
    trial.number = number;
    trial.pass = number / (int64_t)schedule->count;
    trial.dice = hash_number(trial.dice + (uint64_t)trial.pass);
    return trial;
}

uint64_t schedule_fingerprint(const Schedule *schedule) {
    uint64_t hash = 0;
    for (size_t i = 0; i < schedule->count; i++) {
        const Trial *subject = &schedule->subjects[i];
        hash = hash_number(hash + subject->dice +
                           (subject->family ? hash_text(&subject->family->template) : 0));
    }
    return hash;
}

void schedule_free(Schedule *schedule) {
    list_free(&schedule->files);
    free(schedule->subjects);
}
