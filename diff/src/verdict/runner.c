#include "verdict/runner.h"

#include "util/memory.h"

#include <stdlib.h>

// How far reading runs ahead of reporting: far enough to keep workers busy behind a slow case.
enum {
    WINDOW_CASES = 1024,
    WINDOW_BYTES = 8 << 20
};

typedef struct {
    Case *test;
    Job *jobs[MAX_PROFILES]; // NULL for a profile that is not run, or is skipped
} Slot;

typedef struct {
    const Runner *runner;
    Slot slots[WINDOW_CASES]; // file number N is in slot N % WINDOW_CASES
    size_t submitted;
    size_t collected;
    size_t bytes;
} Window;

bool choose_profiles(const Suite *suite, const Impl *impl, const char *wanted, TextList *profiles,
                     Error *error) {
    const TextList *claimed = &impl_hello(impl)->profiles;
    for (size_t i = 0; i < suite->profiles.count; i++) {
        const Text *profile = &suite->profiles.items[i];
        if (wanted ? text_is(profile, wanted) : list_has(claimed, profile->data))
            list_add(profiles, profile->data);
    }
    if (profiles->count > 0)
        return true;
    Text names = list_join(&suite->profiles, ", ");
    fail(error, "the implementation claims none of the profiles of %s: %s", suite->title,
         names.data);
    text_free(&names);
    return false;
}

static bool is_selected(const Runner *runner, const CaseRun *run) {
    if (run->level == LEVEL_ABSENT || !list_has(runner->profiles, run->request.profile))
        return false;
    if (!runner->rules || runner->rules->count == 0)
        return true;
    for (size_t i = 0; i < run->rule_count; i++) {
        if (list_has(runner->rules, run->rules[i]->id))
            return true;
    }
    return false;
}

static Case *load_or_complain(const Runner *runner, size_t index) {
    Error error;
    Case *test = case_load(runner->suite, runner->files->items[index].data, CASE_STRICT, &error);
    if (!test)
        complain("%s", error.message);
    return test;
}

static bool submit_next(Window *window) {
    const Runner *runner = window->runner;
    Case *test = load_or_complain(runner, window->submitted);
    if (!test) {
        for (size_t i = window->submitted + 1; i < runner->files->count; i++)
            case_free(load_or_complain(runner, i));
        return false;
    }
    Slot *slot = &window->slots[window->submitted++ % WINDOW_CASES];
    *slot = (Slot){.test = test};
    window->bytes += test->text.length;
    for (size_t i = 0; i < test->run_count; i++) {
        const CaseRun *run = &test->runs[i];
        if (is_selected(runner, run) && !impl_lacks(runner->impl, &run->request))
            slot->jobs[i] = impl_submit(runner->impl, &run->request);
    }
    return true;
}

static bool judge_run(const Runner *runner, Judged judged, Job *job) {
    Outcome outcome = {0};
    if (job && !job_wait(job, &outcome))
        return false;
    Verdict verdict = job ? verdict_judge(runner->suite, &judged.run->expect, &outcome)
                          : verdict_lacking(impl_lacks(runner->impl, &judged.run->request));
    judged.outcome = job ? &outcome : NULL;
    judged.verdict = &verdict;
    bool go_on = runner->take(runner->context, &judged);
    verdict_free(&verdict);
    outcome_free(&outcome);
    return go_on;
}

static bool collect_next(Window *window) {
    const Runner *runner = window->runner;
    size_t index = window->collected++;
    Slot *slot = &window->slots[index % WINDOW_CASES];
    Judged judged = {.suite = runner->suite,
                     .file = runner->files->items[index].data,
                     .file_index = index,
                     .test = slot->test};
    bool ok = true;
    for (size_t i = 0; ok && i < slot->test->run_count; i++) {
        judged.run = &slot->test->runs[i];
        if (is_selected(runner, judged.run))
            ok = judge_run(runner, judged, slot->jobs[i]);
    }
    window->bytes -= slot->test->text.length;
    case_free(slot->test);
    return ok;
}

static bool has_room(const Window *window) {
    return window->submitted < window->runner->files->count &&
           window->submitted - window->collected < WINDOW_CASES && window->bytes < WINDOW_BYTES;
}

bool runner_run(const Runner *runner) {
    Window *window = xalloc(sizeof *window);
    window->runner = runner;
    bool ok = true;
    while (ok && window->collected < runner->files->count)
        ok = has_room(window) ? submit_next(window) : collect_next(window);
    for (size_t i = window->collected; i < window->submitted; i++)
        case_free(window->slots[i % WINDOW_CASES].test);
    free(window);
    return ok;
}
