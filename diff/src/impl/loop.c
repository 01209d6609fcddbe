// The one event loop: it serves the pipes of every worker, and enforces time and memory limits.
#include "impl/pool.h"

#include "impl/process_table.h"
#include "util/memory.h"
#include "util/terminal.h"

#include <inttypes.h>
#include <poll.h>
#include <stdlib.h>

enum {
    TICK_MS = 25,
    PIPES_PER_WORKER = 3,
    // Past this much finished work that nobody has collected, no new work starts.
    MAX_FINISHED_WEIGHT = 32 << 20,
};

// A longer gap means that the harness was stalled (a pager, Ctrl-Z), which is no fault of a job.
static const double MAX_COUNTED_GAP = 0.25;
static const double MIN_GREETING_TIMEOUT = 10;
static const double MEMORY_CHECK_INTERVAL = 0.05;
static const double FULL_READ_INTERVAL = 1;
static const double IDLE_GAP = 0.0003;

static Impl *open_impls;
static double last_step;
static double last_memory_check;
static double last_full_read;

void loop_add(Impl *impl) {
    impl->next = open_impls;
    open_impls = impl;
}

void loop_remove(Impl *impl) {
    for (Impl **link = &open_impls; *link; link = &(*link)->next) {
        if (*link == impl) {
            *link = impl->next;
            return;
        }
    }
}

bool loop_is_due(void) {
    return clock_seconds() - last_step > IDLE_GAP;
}

typedef struct {
    Worker **items;
    size_t count;
} Workers;

static Workers running_workers(void) {
    Workers running = {0};
    for (Impl *impl = open_impls; impl; impl = impl->next) {
        for (size_t i = 0; i < impl->worker_count; i++) {
            if (impl->workers[i].process.pid > 0)
                *ARRAY_PUSH(running.items, running.count) = &impl->workers[i];
        }
    }
    return running;
}

static void watch(const Worker *worker, struct pollfd *pipes) {
    const Process *process = &worker->process;
    // With no events asked for, poll still tells when the child closes its input.
    pipes[0] = (struct pollfd){worker->input_is_broken ? -1 : process->input,
                               worker->unsent.length > 0 ? POLLOUT : 0, 0};
    pipes[1] = (struct pollfd){process->output, POLLIN, 0};
    pipes[2] = (struct pollfd){process->errors, POLLIN, 0};
}

static void serve(Worker *worker, const struct pollfd *pipes, bool a_child_ended) {
    // Asked before reading, so that all that a dead process wrote gets read.
    bool has_ended =
        (a_child_ended || worker->process.output < 0) && process_has_ended(&worker->process, 0);
    if (pipes[0].revents & POLLERR)
        worker->input_is_broken = true;
    if (pipes[0].revents & POLLOUT)
        worker_write(worker);
    if (pipes[1].revents || has_ended)
        read_pipe(&worker->process.output, &worker->output);
    if (pipes[2].revents)
        worker_read_errors(worker);

    const Driver *driver = worker->impl->driver;
    if (worker->output.length > MAX_ANSWER_BYTES || worker->errors.length > MAX_ANSWER_BYTES) {
        Outcome fault = {0};
        outcome_set_fault(&fault, OUTCOME_FLOOD, "wrote more than the limit of %d MiB",
                          MAX_ANSWER_BYTES >> 20);
        driver->abort(worker, &fault);
    } else {
        driver->serve(worker, has_ended);
    }
}

static void poll_and_serve(const Workers *workers, bool wait) {
    size_t count = workers->count * PIPES_PER_WORKER;
    struct pollfd *pipes = xalloc((count + 1) * sizeof *pipes);
    for (size_t i = 0; i < workers->count; i++)
        watch(workers->items[i], &pipes[i * PIPES_PER_WORKER]);
    pipes[count] = (struct pollfd){process_wakeup_fd(), POLLIN, 0};

    // After a signal, look again: the pipes may hold an answer that beats the time-out.
    if (poll(pipes, count + 1, wait ? TICK_MS : 0) < 0)
        poll(pipes, count + 1, 0);
    bool a_child_ended = pipes[count].revents != 0;
    if (a_child_ended)
        process_wakeup_clear();
    for (size_t i = 0; i < workers->count; i++)
        serve(workers->items[i], &pipes[i * PIPES_PER_WORKER], a_child_ended);
    free(pipes);
}

static bool is_busy(const Worker *worker) {
    return worker->process.pid > 0 && (worker->is_greeting || worker->jobs.count > 0);
}

static void check_time(Worker *worker, double now) {
    double gap = now - (worker->started > last_step ? worker->started : last_step);
    worker->waited += gap < MAX_COUNTED_GAP ? gap : MAX_COUNTED_GAP;
    double timeout =
        worker->is_greeting ? worker->impl->settings.timeout : worker->jobs.first->timeout;
    if (worker->is_greeting && timeout < MIN_GREETING_TIMEOUT)
        timeout = MIN_GREETING_TIMEOUT;
    if (worker->waited < timeout)
        return;
    Outcome fault = {0};
    outcome_set_fault(&fault, OUTCOME_TIMEOUT, "no answer within %g s%s", timeout,
                      worker->impl->spec.is_adapter && worker->output.length > 0
                          ? "; it wrote a line without its newline"
                          : "");
    worker->impl->driver->abort(worker, &fault);
}

// Reading all of /proc is costly on a busy machine. While no worker shows a child, it is done only
// now and then, for orphans and for the children of other threads.
static ProcessTable read_processes(const Workers *workers) {
    ProcessTable table = {0};
    bool is_enough = clock_seconds() - last_full_read < FULL_READ_INTERVAL;
    for (size_t i = 0; is_enough && i < workers->count; i++)
        is_enough = process_table_add_childless(&table, workers->items[i]->process.pid);
    if (is_enough)
        return table;
    free(table.items);
    last_full_read = clock_seconds();
    return process_table_read();
}

// Resident size is watched rather than capped by setrlimit, which sanitizers and many runtimes
// cannot start under.
static void check_memory(const Workers *workers) {
    ProcessTable table = read_processes(workers);
    for (size_t i = 0; i < workers->count; i++) {
        Worker *worker = workers->items[i];
        if (!is_busy(worker))
            continue;
        size_t bytes = process_table_group_bytes(&table, worker->process.pid);
        if (bytes > worker->peak_bytes)
            worker->peak_bytes = bytes;
        int64_t limit = worker->impl->settings.memory_mib;
        if (limit > 0 && (int64_t)(bytes >> 20) >= limit) {
            Outcome fault = {0};
            outcome_set_fault(&fault, OUTCOME_MEMORY,
                              "its resident size passed the limit of %" PRId64 " MiB", limit);
            worker->impl->driver->abort(worker, &fault);
        }
    }
    process_table_reap_orphans(&table);
    free(table.items);
}

static void enforce_limits(const Workers *workers) {
    double now = clock_seconds();
    bool any_is_slow = false;
    for (size_t i = 0; i < workers->count; i++) {
        Worker *worker = workers->items[i];
        if (is_busy(worker))
            check_time(worker, now);
        any_is_slow |= is_busy(worker) && worker->waited > MEMORY_CHECK_INTERVAL;
    }
    // Quick jobs are looked at too, now and then, for a leak.
    if (last_memory_check == 0)
        last_memory_check = now;
    if (now - last_memory_check > (any_is_slow ? MEMORY_CHECK_INTERVAL : 1)) {
        check_memory(workers);
        last_memory_check = clock_seconds();
    }
    last_step = now;
}

static void dispatch(const Job *awaited) {
    for (Impl *impl = open_impls; impl; impl = impl->next) {
        bool is_needed = awaited && awaited->queue == &impl->waiting;
        if (impl->waiting.count > 0 && (is_needed || impl->finished_weight < MAX_FINISHED_WEIGHT))
            impl->driver->dispatch(impl);
    }
}

void loop_step(bool wait, const Job *awaited) {
    dispatch(awaited);
    Workers workers = running_workers();
    poll_and_serve(&workers, wait && !(awaited && awaited->queue == &awaited->impl->finished));
    enforce_limits(&workers);
    free(workers.items);
    // Workers that have just answered get more before the caller turns to their results.
    dispatch(awaited);
}
