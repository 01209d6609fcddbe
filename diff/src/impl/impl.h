// An implementation under test: a pool of adapter processes, or a command run once a request.
//
// Submit any number of requests, then wait for them in whatever order the results are wanted.
// Waiting for one job drives the jobs of every open implementation. A fault costs the request
// that caused it, and the process is replaced. There are no threads.
#ifndef IMPL_IMPL_H
#define IMPL_IMPL_H

#include "impl/reply.h"
#include "model/request.h"

typedef struct Impl Impl;
typedef struct Job Job;

// An implementation as the user named it. All NULL: the suite's default.
typedef struct {
    const char *adapter; // --adapter COMMAND
    const char *name;    // --impl NAME-OR-INI-FILE
    const char *command; // --command COMMAND, in place of that file's own
} ImplChoice;

typedef struct {
    double timeout;      // seconds for one request
    int64_t jobs;        // processes at once
    int64_t memory_mib;  // resident size at which a process and its children are killed
    bool measure_memory; // fill Outcome.peak_bytes; slower
} ImplSettings;

// Starts the implementation and greets it. The suite must outlive it.
Impl *impl_open(const Suite *suite, const ImplChoice *choice, const ImplSettings *settings,
                Error *error);
// Ends its processes and frees the jobs that nobody waited for. Accepts NULL.
void impl_close(Impl *impl);
// Ends its processes, with no job outstanding. Gives whether all left at the end of their input.
bool impl_end_input(Impl *impl);

const Hello *impl_hello(const Impl *impl);
bool impl_is_adapter(const Impl *impl);
// The command as it is run, quoted for a shell.
const char *impl_command(const Impl *impl);

// The Feature bits that the request needs and the implementation lacks. Run it only if 0.
unsigned impl_lacks(const Impl *impl, const Request *request);

// Sets the time-out of the requests submitted from now on.
void impl_set_timeout(Impl *impl, double seconds);

// Queues a request, which is not needed afterwards. A few hundred queued keep all processes busy.
Job *impl_submit(Impl *impl, const Request *request);

// Waits for a job, frees it and overwrites `outcome`, which the caller frees. Returns false, with
// a zeroed outcome, once the program has been interrupted (see impl/process.h).
bool job_wait(Job *job, Outcome *outcome);

// impl_submit, then job_wait.
bool impl_run(Impl *impl, const Request *request, Outcome *outcome);

// How often a process died or wrote between two requests, where no request is to blame.
size_t impl_stray_faults(const Impl *impl);

#endif
