#include "impl/pool.h"

#include "util/terminal.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

bool worker_start(Worker *worker, const TextList *words, Error *error) {
    worker_begin_job(worker);
    return process_start(&worker->process, words, error);
}

void worker_begin_job(Worker *worker) {
    worker->started = clock_seconds();
    worker->waited = 0;
    worker->peak_bytes = 0;
}

void worker_finish_job(Worker *worker, Outcome *outcome) {
    outcome->seconds = clock_seconds() - worker->started;
    if (worker->impl->settings.measure_memory)
        outcome->peak_bytes = worker->peak_bytes;
    job_finish(worker->jobs.first, outcome);
}

void worker_write(Worker *worker) {
    Text *unsent = &worker->unsent;
    if (unsent->length == 0 || worker->input_is_broken)
        return;
    ssize_t count = write(worker->process.input, unsent->data + worker->unsent_start,
                          unsent->length - worker->unsent_start);
    if (count < 0) {
        worker->input_is_broken = errno != EAGAIN && errno != EINTR;
        return;
    }
    worker->written += (size_t)count;
    worker->unsent_start += (size_t)count;
    if (worker->unsent_start >= unsent->length / 2) {
        text_remove(unsent, 0, worker->unsent_start);
        worker->unsent_start = 0;
    }
}

void worker_read_errors(Worker *worker) {
    Text *errors = &worker->errors;
    read_pipe(&worker->process.errors, errors);
    // A command's patterns need all of it.
    if (worker->impl->spec.is_adapter && errors->length > 2 * (size_t)STDERR_TAIL_BYTES)
        text_remove(errors, 0, errors->length - STDERR_TAIL_BYTES - 1);
}

ProcessEnd worker_kill(Worker *worker) {
    ProcessEnd end = process_kill(&worker->process);
    if (end.peak_bytes > worker->peak_bytes)
        worker->peak_bytes = end.peak_bytes;
    // One read each, and no wait for the end: a child that left the group may hold the pipes.
    read_pipe(&worker->process.output, &worker->output);
    worker_read_errors(worker);
    return end;
}

void worker_explain(const Worker *worker, const ProcessEnd *end, Outcome *fault) {
    fault->signal = end->signal;
    fault->exit_status = end->exit_status;
    const Text *errors = &worker->errors;
    size_t start = errors->length > STDERR_TAIL_BYTES ? errors->length - STDERR_TAIL_BYTES : 0;
    while (start < errors->length && (errors->data[start] & 0xC0) == 0x80)
        start++;
    if (start > 0)
        text_add(&fault->stderr_tail, "...");
    text_append(&fault->stderr_tail, text_string(errors) + start, errors->length - start);
}

void worker_reset(Worker *worker) {
    process_kill(&worker->process);
    process_close(&worker->process);
    text_free(&worker->unsent);
    text_free(&worker->output);
    text_free(&worker->errors);
    *worker = (Worker){.impl = worker->impl, .process = worker->process, .jobs = worker->jobs};
}

void outcome_set_signal(Outcome *outcome, int signal) {
    const char *name = sigabbrev_np(signal);
    outcome_set_fault(outcome, OUTCOME_CRASH, "killed by signal %d (SIG%s)", signal,
                      name ? name : "RT");
}
