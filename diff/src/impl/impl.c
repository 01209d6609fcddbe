#include "impl/impl.h"

#include "impl/pool.h"
#include "util/files.h"
#include "util/memory.h"
#include "util/terminal.h"
#include "util/words.h"

#include <stdlib.h>

static const double SHUTDOWN_SECONDS = 2;

static void add_workers(Impl *impl) {
    impl->worker_count = impl->settings.jobs > 0 ? (size_t)impl->settings.jobs : 1;
    impl->workers = xalloc(impl->worker_count * sizeof *impl->workers);
    for (size_t i = 0; i < impl->worker_count; i++)
        impl->workers[i] =
            (Worker){.impl = impl, .process = {.input = -1, .output = -1, .errors = -1}};
}

static bool start(Impl *impl, Error *error) {
    impl->driver = impl->spec.is_adapter ? &ADAPTER_DRIVER : &COMMAND_DRIVER;
    impl->command = words_join(&impl->spec.words);
    add_workers(impl);
    loop_add(impl);
    return impl->driver->open(impl, error) ||
           fail_in(error, "the implementation would not start (%s)", impl->command.data);
}

Impl *impl_open(const Suite *suite, const ImplChoice *choice, const ImplSettings *settings,
                Error *error) {
    Impl *impl = xalloc(sizeof *impl);
    impl->suite = suite;
    impl->settings = *settings;
    if (spec_load(&impl->spec, suite, choice, error) && start(impl, error))
        return impl;
    impl_close(impl);
    return NULL;
}

static void job_free(Job *job) {
    queue_remove(job);
    text_free(&job->payload);
    request_free(&job->request);
    outcome_free(&job->outcome);
    free(job);
}

static void free_jobs(JobQueue *queue) {
    while (queue->first)
        job_free(queue->first);
}

static bool is_idle(const Worker *worker) {
    return worker->process.pid > 0 && worker->jobs.count == 0 && !worker->is_greeting;
}

// An idle adapter gets to end by itself: it may have coverage data or a leak report to write.
bool impl_end_input(Impl *impl) {
    for (size_t i = 0; i < impl->worker_count; i++) {
        if (is_idle(&impl->workers[i]))
            close_pipe(&impl->workers[i].process.input);
    }
    double deadline = clock_seconds() + (process_interrupted() ? 0 : SHUTDOWN_SECONDS);
    bool all_ended = true;
    for (size_t i = 0; i < impl->worker_count; i++) {
        Worker *worker = &impl->workers[i];
        if (is_idle(worker) && !process_has_ended(&worker->process, deadline - clock_seconds()))
            all_ended = false;
        free_jobs(&worker->jobs);
        worker_reset(worker);
    }
    return all_ended;
}

void impl_close(Impl *impl) {
    if (!impl)
        return;
    loop_remove(impl);
    impl_end_input(impl);
    free_jobs(&impl->waiting);
    free_jobs(&impl->finished);
    if (impl->scratch_folder)
        folder_remove(impl->scratch_folder);
    free(impl->scratch_folder);
    free(impl->workers);
    outcome_free(&impl->start_fault);
    text_free(&impl->command);
    spec_free(&impl->spec);
    free(impl);
}

const Hello *impl_hello(const Impl *impl) {
    return &impl->spec.claims;
}

bool impl_is_adapter(const Impl *impl) {
    return impl->spec.is_adapter;
}

const char *impl_command(const Impl *impl) {
    return impl->command.data;
}

unsigned impl_lacks(const Impl *impl, const Request *request) {
    unsigned lacks = request_needs(request) & ~impl->spec.claims.features;
    // An adapter claims grants by claiming effects.
    return impl->spec.is_adapter && (lacks & FEATURE_GRANTS) ? lacks | FEATURE_EFFECTS : lacks;
}

void impl_set_timeout(Impl *impl, double seconds) {
    impl->settings.timeout = seconds;
}

size_t impl_stray_faults(const Impl *impl) {
    return impl->stray_faults;
}

Job *impl_submit(Impl *impl, const Request *request) {
    Job *job = xalloc(sizeof *job);
    job->impl = impl;
    job->id = ++impl->last_id;
    job->timeout = impl->settings.timeout;
    impl->driver->prepare(job, request);
    queue_push(&impl->waiting, job);
    return job;
}

bool job_wait(Job *job, Outcome *outcome) {
    Impl *impl = job->impl;
    if (job->queue == &impl->finished && loop_is_due() && !process_interrupted())
        loop_step(false, NULL);
    while (job->queue != &impl->finished && !process_interrupted())
        loop_step(true, job);

    *outcome = (Outcome){0};
    if (process_interrupted())
        return false; // impl_close frees the job, which a worker may still hold
    *outcome = job->outcome;
    job->outcome = (Outcome){0};
    impl->finished_weight -= job->weight;
    job_free(job);
    return true;
}

bool impl_run(Impl *impl, const Request *request, Outcome *outcome) {
    return job_wait(impl_submit(impl, request), outcome);
}
