// The inside of an implementation, for the files of this folder only: its jobs, its workers, and
// the two drivers, one for adapters and one for plain commands.
#ifndef IMPL_POOL_H
#define IMPL_POOL_H

#include "impl/process.h"
#include "impl/spec.h"

enum {
    MAX_ANSWER_BYTES = 32 << 20,
    STDERR_TAIL_BYTES = 2048,
};

typedef struct {
    Job *first;
    Job *last;
    size_t count;
} JobQueue;

struct Job {
    Impl *impl;
    JobQueue *queue; // a job is always in one: waiting, at a worker, or finished
    Job *previous;
    Job *next;
    int64_t id;
    double timeout;
    Text payload;    // an adapter's request line, or a command's standard input
    Request request; // kept for a command only
    size_t offset;   // where the payload starts in the worker's input
    size_t weight;   // of the finished outcome, roughly in bytes
    Outcome outcome;
};

// One process at a time, and the jobs given to it. It is working on the first of them.
typedef struct {
    Impl *impl;
    Process process;
    JobQueue jobs;
    bool is_greeting; // its hello is not yet answered
    bool is_retired;  // it would not start, and others do the work
    size_t answered;  // by this process

    Text unsent;
    size_t unsent_start; // the bytes before it have been written
    size_t written;      // to this process, in all
    bool input_is_broken;
    Text output;
    size_t scanned; // the output up to here holds no newline
    Text errors;

    double started; // when it began the first job
    double waited;  // since then, not counting time in which the harness itself was stalled
    size_t peak_bytes;
} Worker;

typedef struct {
    bool (*open)(Impl *impl, Error *error);
    void (*prepare)(Job *job, const Request *request);
    // Hands waiting jobs to workers, and starts processes as needed.
    void (*dispatch)(Impl *impl);
    // The worker's pipes have been served; `has_ended` if its process is gone.
    void (*serve)(Worker *worker, bool has_ended);
    // The worker must be stopped for a fault, which this takes over.
    void (*abort)(Worker *worker, Outcome *fault);
} Driver;

extern const Driver ADAPTER_DRIVER;
extern const Driver COMMAND_DRIVER;

struct Impl {
    Impl *next; // among the open ones
    const Suite *suite;
    const Driver *driver;
    ImplSettings settings;
    ImplSpec spec;
    Text command;
    Worker *workers;
    size_t worker_count;
    JobQueue waiting;
    JobQueue finished;
    size_t finished_weight;
    int64_t last_id;
    size_t stray_faults;
    Outcome start_fault;  // why an adapter last failed to start
    char *scratch_folder; // for a command's scripts
};

// queue.c

// Each takes the job out of the queue that it was in, if any.
void queue_push(JobQueue *queue, Job *job);
void queue_push_front(JobQueue *queue, Job *job);
void queue_remove(Job *job);
// Takes over the outcome.
void job_finish(Job *job, Outcome *outcome);

// worker.c

bool worker_start(Worker *worker, const TextList *words, Error *error);
// Starts the clock of the worker's first job.
void worker_begin_job(Worker *worker);
// Finishes the worker's first job, adding its time and size to the outcome.
void worker_finish_job(Worker *worker, Outcome *outcome);
void worker_write(Worker *worker);
void worker_read_errors(Worker *worker);
// Kills the process and reads what it left in its pipes, which stay open.
ProcessEnd worker_kill(Worker *worker);
// Adds to a fault how the process ended, and the end of its standard error.
void worker_explain(const Worker *worker, const ProcessEnd *end, Outcome *fault);
// Leaves the worker without a process or buffers.
void worker_reset(Worker *worker);
// "killed by signal 11 (SIGSEGV)"
void outcome_set_signal(Outcome *outcome, int signal);

// loop.c

void loop_add(Impl *impl);
void loop_remove(Impl *impl);
// Moves every open implementation on. With `wait`, first sleeps until there is something to do.
// `awaited`, which may be NULL, gets its turn however much finished work is lying about.
void loop_step(bool wait, const Job *awaited);
// Whether the loop has not run for so long that workers may be idle.
bool loop_is_due(void);

#endif
