#include "stress/watch.h"

#include "util/terminal.h"

#include <math.h>
#include <time.h>

enum {
    MIB = 1 << 20,
    // Beyond its size at rest, a process may take this much, and so many times its memory budget
    // and its source. An honest allocator and syntax tree need far less.
    SPARE_BYTES = 64 * MIB,
    BYTES_PER_BUDGET_BYTE = 4,
    BYTES_PER_SOURCE_BYTE = 128,
    MAX_CONFIRMATIONS = 3,
};

static const double GRACE_SECONDS = 0.4; // past the deadline
static const double SECONDS_PER_SOURCE_MIB = 0.5;
static const double MAX_DEADLINE_SECONDS = 3600;
static const double MAX_MEMORY_BUDGET = 64.0 * 1024 * MIB;
static const double SPIN_SECONDS = 0.03;

double deadline_of(const Request *request) {
    const Limit *deadline = &request->limits[LIMIT_DEADLINE];
    double seconds = (double)deadline->value / 1000;
    return deadline->set && seconds <= MAX_DEADLINE_SECONDS ? fmax(seconds, 0.001) : 0;
}

static double seconds_allowed(const Rig *rig, const Request *request) {
    if (deadline_of(request) == 0)
        return rig->options->settings.timeout * (double)rig->slack;
    double loading = SECONDS_PER_SOURCE_MIB * (double)request->source.length / MIB;
    return deadline_of(request) + (double)rig->slack * (GRACE_SECONDS + loading);
}

static size_t bytes_allowed(const Rig *rig, const Request *request, size_t at_rest) {
    const Limit *memory = &request->limits[LIMIT_MEMORY];
    if (!memory->set || (double)memory->value > MAX_MEMORY_BUDGET)
        return 0;
    return at_rest +
           (size_t)rig->slack * (SPARE_BYTES + BYTES_PER_BUDGET_BYTE * (size_t)memory->value +
                                 BYTES_PER_SOURCE_BYTE * request->source.length);
}

// How many times longer than on an idle machine a busy process takes just now.
static double measure_slowdown(void) {
    double start = clock_seconds();
    clock_t cpu_start = clock();
    while ((double)(clock() - cpu_start) < SPIN_SECONDS * CLOCKS_PER_SEC)
        continue;
    return fmax(1, (clock_seconds() - start) / SPIN_SECONDS);
}

// The process is killed well past its allowance, and at the user's limit in any case.
static Impl *start_process(Rig *rig, size_t allowed) {
    ImplSettings settings = rig->options->settings;
    int64_t mib = (int64_t)(2 * allowed / MIB);
    if (allowed > 0 && (settings.memory_mib == 0 || mib < settings.memory_mib))
        settings.memory_mib = mib;
    settings.jobs = 1;
    settings.measure_memory = true;
    return impl_open(rig->options->suite, &rig->options->impls[0], &settings, &rig->error);
}

static const Request *witness_of(const Trial *trial) {
    return &trial->rig->kit->witness->runs[trial->profile].request;
}

static bool learn_calm(Trial *trial) {
    Rig *rig = trial->rig;
    Calm *calm = &rig->calm[trial->profile];
    if (calm->is_known)
        return true;
    Impl *impl = start_process(rig, 0);
    calm->is_known = impl && impl_run(impl, witness_of(trial), &calm->outcome);
    impl_close(impl);
    if (!calm->is_known || !outcome_is_fault(&calm->outcome))
        return calm->is_known;
    return fail(&rig->error,
                "the implementation fails on a harmless script (%s); try "
                "`ncs-conform doctor`",
                calm->outcome.fault.data);
}

// A process may answer and then die, or hang, as it frees the script's values.
static bool call_witness(Trial *trial, Impl *impl, double patience, Watched *watched) {
    impl_set_timeout(impl, trial->rig->options->settings.timeout * patience);
    if (!impl_run(impl, witness_of(trial), &watched->witness))
        return false;
    if (impl_stray_faults(impl) > 0)
        outcome_set_fault(&watched->witness, OUTCOME_CRASH, "it died, or wrote more");
    return true;
}

static bool run_once(Trial *trial, const Request *request, double patience, Watched *watched) {
    watched_free(watched);
    Impl *impl = start_process(trial->rig, watched->bytes_allowed);
    if (!impl)
        return false;
    impl_set_timeout(impl, watched->seconds_allowed * patience);
    bool ok = impl_run(impl, request, &watched->outcome) &&
              (outcome_is_fault(&watched->outcome) || call_witness(trial, impl, patience, watched));
    impl_close(impl);
    return ok;
}

static bool has_timed_out(const Watched *watched) {
    return watched->outcome.status == OUTCOME_TIMEOUT || watched->witness.status == OUTCOME_TIMEOUT;
}

// Waits twice as long as is allowed, and longer on a busy machine; again if it grew much busier.
static bool run_patiently(Trial *trial, const Request *request, Watched *watched) {
    double slowdown = measure_slowdown();
    for (int i = 0; i < MAX_CONFIRMATIONS; i++) {
        if (!run_once(trial, request, 2 * slowdown, watched))
            return false;
        double before = slowdown;
        if (has_timed_out(watched))
            slowdown = measure_slowdown();
        if (slowdown < 2 * before)
            break;
    }
    return true;
}

bool watch(Trial *trial, const Request *request, bool is_suspect, Watched *watched) {
    *watched = (Watched){0};
    if (!learn_calm(trial))
        return false;
    Rig *rig = trial->rig;
    watched->seconds_allowed = seconds_allowed(rig, request);
    watched->bytes_allowed =
        bytes_allowed(rig, request, rig->calm[trial->profile].outcome.peak_bytes);
    if (!is_suspect && !run_once(trial, request, 1, watched))
        return false;
    if (!is_suspect && !has_timed_out(watched))
        return true;
    return run_patiently(trial, request, watched);
}

void watched_free(Watched *watched) {
    outcome_free(&watched->outcome);
    outcome_free(&watched->witness);
}
