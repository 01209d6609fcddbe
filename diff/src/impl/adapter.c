// Drives long-lived processes that speak the adapter protocol.
#include "impl/pool.h"

#include "impl/process_table.h"
#include "util/terminal.h"

#include <string.h>
#include <sys/ioctl.h>

enum {
    PIPELINE_DEPTH = 64
};

// How long a process that has closed a pipe gets to die, so that its real end can be reported.
static const double DYING_SECONDS = 0.2;

static void prepare(Job *job, const Request *request) {
    request_encode(request, job->id, &job->payload);
}

static bool is_ready(const Worker *worker) {
    return worker->process.pid > 0 && !worker->is_greeting;
}

// With another process at work, one that will not start is merely done without. Otherwise the
// failure must cost a job, or nobody waiting would ever get an answer.
static void handle_failed_start(Worker *worker, Outcome *fault) {
    Impl *impl = worker->impl;
    worker_reset(worker);
    for (size_t i = 0; i < impl->worker_count; i++)
        worker->is_retired |= worker != impl->workers && is_ready(&impl->workers[i]);
    if (!worker->is_retired && impl->waiting.first) {
        Outcome outcome = outcome_copy(fault);
        outcome_set_fault(&outcome, OUTCOME_CRASH, "would not start again: %s", fault->fault.data);
        job_finish(impl->waiting.first, &outcome);
    }
    outcome_free(&impl->start_fault);
    impl->start_fault = *fault;
}

static void start(Worker *worker) {
    Error error;
    if (!worker_start(worker, &worker->impl->spec.words, &error)) {
        Outcome fault = {0};
        outcome_set_fault(&fault, OUTCOME_CRASH, "%s", error.message);
        handle_failed_start(worker, &fault);
        return;
    }
    worker->is_greeting = true;
    text_add(&worker->unsent, "{\"op\":\"hello\",\"protocol\":1}\n");
    worker_write(worker);
}

// How many bytes of its input the process has taken.
static size_t bytes_taken(const Worker *worker) {
    int unread = 0;
    ioctl(worker->process.input, FIONREAD, &unread);
    return worker->written - (size_t)unread;
}

static void blame(Worker *worker, const ProcessEnd *end, Outcome *fault) {
    worker_explain(worker, end, fault);
    if (worker->is_greeting) {
        handle_failed_start(worker, fault);
        return;
    }
    // A request that the process never read is innocent, unless no process gets further.
    const Job *job = worker->jobs.first;
    if (job && (worker->answered == 0 || bytes_taken(worker) > job->offset)) {
        worker_finish_job(worker, fault);
    } else {
        bool left_cleanly = fault->status == OUTCOME_CRASH && !end->signal && !end->exit_status;
        worker->impl->stray_faults += !left_cleanly;
        outcome_free(fault);
    }
    while (worker->jobs.last)
        queue_push_front(&worker->impl->waiting, worker->jobs.last);
    worker_reset(worker);
}

static void abort_worker(Worker *worker, Outcome *fault) {
    ProcessEnd end = worker_kill(worker);
    blame(worker, &end, fault);
}

static void handle_loss(Worker *worker) {
    const char *stream = worker->process.output < 0 ? "output" : "input";
    process_has_ended(&worker->process, DYING_SECONDS);
    ProcessEnd end = worker_kill(worker);
    Outcome fault = {0};
    if (end.signal)
        outcome_set_signal(&fault, end.signal);
    else if (end.by_itself)
        outcome_set_fault(&fault, OUTCOME_CRASH, "exited with status %d without answering",
                          end.exit_status);
    else
        outcome_set_fault(&fault, OUTCOME_CRASH, "closed its standard %s without answering",
                          stream);
    blame(worker, &end, &fault);
}

static void begin_job(Worker *worker) {
    worker_begin_job(worker);
    if (worker->impl->settings.measure_memory)
        process_reset_peak(worker->process.pid);
}

// The two below fill `outcome` with a fault if the line is bad.

static void take_hello(Worker *worker, const char *line, size_t length, Outcome *outcome) {
    Hello hello;
    Hello *claims = &worker->impl->spec.claims;
    Error error;
    if (hello_parse(line, length, &hello, &error))
        worker->is_greeting = false;
    else
        outcome_set_fault(outcome, OUTCOME_BAD_REPLY, "bad reply to hello: %s", error.message);
    if (!worker->is_greeting && claims->name.length == 0)
        *claims = hello;
    else
        hello_free(&hello);
}

static void take_reply(Worker *worker, const char *line, size_t length, bool is_last,
                       Outcome *outcome) {
    double arrived = clock_seconds();
    reply_parse(worker->impl->suite, line, length, worker->jobs.first->id, outcome);
    worker->started +=
        clock_seconds() - arrived; // reading a large reply is our time, not the job's
    if (!outcome_is_fault(outcome) && worker->jobs.count == 1 && !is_last)
        outcome_set_fault(outcome, OUTCOME_BAD_REPLY, "wrote more after its reply");
    if (outcome_is_fault(outcome))
        return;
    size_t peak =
        worker->impl->settings.measure_memory ? process_peak_bytes(worker->process.pid) : 0;
    if (peak > worker->peak_bytes)
        worker->peak_bytes = peak;
    worker->answered++;
    worker_finish_job(worker, outcome);
    worker_begin_job(worker);
}

// Returns false if a bad line has ended the process.
static bool take_lines(Worker *worker) {
    Text *output = &worker->output;
    size_t start = 0;
    const char *newline;
    while (worker->scanned < output->length &&
           (newline =
                memchr(output->data + worker->scanned, '\n', output->length - worker->scanned))) {
        size_t end = (size_t)(newline - output->data);
        Outcome outcome = {0};
        if (worker->is_greeting)
            take_hello(worker, output->data + start, end - start, &outcome);
        else if (worker->jobs.first)
            take_reply(worker, output->data + start, end - start, end + 1 == output->length,
                       &outcome);
        else
            outcome_set_fault(&outcome, OUTCOME_BAD_REPLY, "wrote a line that nobody asked for");
        if (outcome_is_fault(&outcome)) {
            abort_worker(worker, &outcome);
            return false;
        }
        start = worker->scanned = end + 1;
    }
    text_remove(output, 0, start);
    worker->scanned = output->length;
    return true;
}

static bool cannot_read_its_job(const Worker *worker) {
    const Job *job = worker->jobs.first;
    return worker->input_is_broken && job &&
           bytes_taken(worker) < job->offset + job->payload.length;
}

static void serve(Worker *worker, bool has_ended) {
    if (take_lines(worker) &&
        (has_ended || worker->process.output < 0 || cannot_read_its_job(worker)))
        handle_loss(worker);
}

static void send_job(Worker *worker, Job *job) {
    if (worker->jobs.count == 0) {
        text_resize(&worker->errors, 0);
        begin_job(worker);
    }
    job->offset = worker->written + worker->unsent.length - worker->unsent_start;
    text_append(&worker->unsent, job->payload.data, job->payload.length);
    queue_push(&worker->jobs, job);
}

// How many jobs a worker may hold. Near the end it takes few, so that slow ones stay spread out.
static size_t allowed_depth(const Impl *impl) {
    if (!impl->spec.claims.pipeline || impl->settings.measure_memory)
        return 1;
    size_t share = 1 + impl->waiting.count / (2 * impl->worker_count);
    return share < PIPELINE_DEPTH ? share : PIPELINE_DEPTH;
}

static void dispatch(Impl *impl) {
    size_t depth = allowed_depth(impl);
    size_t starting = 0;
    for (size_t i = 0; i < impl->worker_count; i++) {
        Worker *worker = &impl->workers[i];
        starting += worker->is_greeting;
        // Topping up only when half is gone makes for fewer, larger writes.
        if (!is_ready(worker) || worker->jobs.count > depth / 2)
            continue;
        while (worker->jobs.count < depth && impl->waiting.first)
            send_job(worker, impl->waiting.first);
        worker_write(worker);
    }
    for (size_t i = 0; i < impl->worker_count && impl->waiting.count > starting; i++) {
        Worker *worker = &impl->workers[i];
        if (worker->process.pid == 0 && !worker->is_retired) {
            start(worker);
            starting++;
        }
    }
}

static bool open_adapter(Impl *impl, Error *error) {
    start(&impl->workers[0]);
    while (impl->workers[0].is_greeting && !process_interrupted())
        loop_step(true, NULL);
    if (impl->spec.claims.name.length > 0)
        return true;
    if (process_interrupted())
        return fail(error, "interrupted");

    Outcome *fault = &impl->start_fault;
    const char *tail = fault->stderr_tail.data ? trim(fault->stderr_tail.data) : "";
    size_t excess = strlen(tail) > STDERR_TAIL_BYTES / 2 ? strlen(tail) - STDERR_TAIL_BYTES / 2 : 0;
    const char *hint = fault->status == OUTCOME_TIMEOUT
                           ? "; it must answer hello with one line, and flush it"
                           : "";
    return fail(error, "%s%s%s%s", fault->fault.data, hint,
                *tail ? "; its standard error ends: " : "", tail + excess);
}

const Driver ADAPTER_DRIVER = {open_adapter, prepare, dispatch, serve, abort_worker};
