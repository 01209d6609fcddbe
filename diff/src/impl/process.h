// Child processes that never outlive the program, and the signals that end it.
#ifndef IMPL_PROCESS_H
#define IMPL_PROCESS_H

#include "util/error.h"
#include "util/text.h"

#include <sys/types.h>

// A child in a process group of its own. The pipe ends do not block; a closed one is -1.
typedef struct {
    pid_t pid; // 0: not running
    int input;
    int output;
    int errors;
} Process;

typedef struct {
    bool by_itself; // it had ended before it was killed
    int signal;     // or 0
    int exit_status;
    size_t peak_bytes;
} ProcessEnd;

// Catches SIGINT, SIGTERM and SIGHUP, and adopts orphaned descendants. Starting a process does it.
void process_setup(void);

// The signal that asked the program to end, or 0. A command that sees one saves its work and
// returns; main then ends all descendants and dies of that signal.
int process_interrupted(void);

// Becomes readable when a child ends or an interrupt arrives; process_wakeup_clear empties it.
int process_wakeup_fd(void);
void process_wakeup_clear(void);

// Runs `words`, found on PATH, with pipes on its three streams.
bool process_start(Process *process, const TextList *words, Error *error);

// Whether it has ended, waiting up to `seconds` for that.
bool process_has_ended(const Process *process, double seconds);

// Kills its whole group and reaps it. The pipes stay open, to be drained, until process_close.
ProcessEnd process_kill(Process *process);
void process_close(Process *process);
void close_pipe(int *fd);

// Appends what a pipe holds now, up to about a megabyte. Closes the pipe at its end.
size_t read_pipe(int *fd, Text *text);

// Kills every remaining descendant, also those that left their process group.
void process_kill_descendants(void);

#endif
