#include "impl/process.h"

#include "impl/process_table.h"
#include "util/memory.h"
#include "util/terminal.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    READ_CHUNK = 64 << 10,
    MAX_READ_AT_ONCE = 1 << 20
};

static volatile sig_atomic_t interrupt;
static int wakeup[2] = {-1, -1};
// A shell may hand us children of its own, as in `ncs-conform run > >(tee log)`. They are spared.
static ProcessTable inherited;

static void on_signal(int number) {
    int saved = errno;
    if (number != SIGCHLD)
        interrupt = number;
    ssize_t written = write(wakeup[1], "", 1);
    (void)written; // a full pipe is readable already
    errno = saved;
}

static bool has_children(void) {
    siginfo_t info;
    return waitid(P_ALL, 0, &info, WEXITED | WNOHANG | WNOWAIT) == 0;
}

void process_setup(void) {
    static const int CAUGHT[] = {SIGCHLD, SIGINT, SIGTERM, SIGQUIT, SIGHUP};
    if (wakeup[0] >= 0 || pipe2(wakeup, O_CLOEXEC | O_NONBLOCK) != 0)
        return;
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART | SA_NOCLDSTOP};
    sigset_t caught;
    sigemptyset(&caught);
    for (size_t i = 0; i < COUNT_OF(CAUGHT); i++) {
        struct sigaction old;
        sigaction(CAUGHT[i], &action, &old);
        if (CAUGHT[i] == SIGHUP && old.sa_handler == SIG_IGN) // under nohup
            sigaction(SIGHUP, &old, NULL);
        sigaddset(&caught, CAUGHT[i]);
    }
    sigprocmask(SIG_UNBLOCK, &caught, NULL);
    signal(SIGPIPE, SIG_IGN);
    if (has_children())
        inherited = process_table_read();
    prctl(PR_SET_CHILD_SUBREAPER, 1);
}

int process_interrupted(void) {
    return interrupt;
}

int process_wakeup_fd(void) {
    return wakeup[0];
}

void process_wakeup_clear(void) {
    char bytes[256];
    while (read(wakeup[0], bytes, sizeof bytes) == sizeof bytes)
        continue;
}

void close_pipe(int *fd) {
    if (*fd >= 0)
        close(*fd);
    *fd = -1;
}

// The child's three streams, and a pipe on which it reports a failed exec.
enum {
    REPORT_PIPE = 3,
    PIPE_COUNT
};

static _Noreturn void become(char **argv, int pipes[PIPE_COUNT][2], pid_t parent) {
    setpgid(0, 0);
    // Covers the one end that the parent cannot clean up after: its own SIGKILL.
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    signal(SIGPIPE, SIG_DFL);
    signal(SIGXFSZ, SIG_DFL);
    dup2(pipes[STDIN_FILENO][0], STDIN_FILENO);
    dup2(pipes[STDOUT_FILENO][1], STDOUT_FILENO);
    dup2(pipes[STDERR_FILENO][1], STDERR_FILENO);
    if (getppid() == parent)
        execvp(argv[0], argv);
    int cause = errno;
    _exit(write(pipes[REPORT_PIPE][1], &cause, sizeof cause) > 0 ? 127 : 126);
}

// Gives 0, or the errno of what went wrong.
static int fork_and_exec(const TextList *words, int pipes[PIPE_COUNT][2], pid_t *child) {
    char **argv = xalloc((words->count + 1) * sizeof *argv);
    for (size_t i = 0; i < words->count; i++)
        argv[i] = (char *)text_string(&words->items[i]);
    pid_t parent = getpid();
    *child = fork();
    if (*child == 0)
        become(argv, pipes, parent);
    int cause = *child < 0 ? errno : 0;
    free(argv);
    close_pipe(&pipes[REPORT_PIPE][1]);
    if (!cause && read(pipes[REPORT_PIPE][0], &cause, sizeof cause) > 0)
        waitpid(*child, NULL, 0);
    return cause;
}

static int take_end(int *end) {
    int fd = *end;
    *end = -1;
    fcntl(fd, F_SETFL, O_NONBLOCK);
    return fd;
}

bool process_start(Process *process, const TextList *words, Error *error) {
    process_setup();
    *process = (Process){.input = -1, .output = -1, .errors = -1};
    if (words->count == 0)
        return fail(error, "the command is empty");

    int pipes[PIPE_COUNT][2];
    memset(pipes, -1, sizeof pipes);
    int cause = 0;
    for (int i = 0; i < PIPE_COUNT && !cause; i++)
        cause = pipe2(pipes[i], O_CLOEXEC) == 0 ? 0 : errno;
    pid_t child = 0;
    if (!cause)
        cause = fork_and_exec(words, pipes, &child);
    if (!cause) {
        process->pid = child;
        process->input = take_end(&pipes[STDIN_FILENO][1]);
        process->output = take_end(&pipes[STDOUT_FILENO][0]);
        process->errors = take_end(&pipes[STDERR_FILENO][0]);
    }
    for (int i = 0; i < PIPE_COUNT; i++) {
        close_pipe(&pipes[i][0]);
        close_pipe(&pipes[i][1]);
    }
    return !cause ||
           fail(error, "cannot run '%s': %s", text_string(&words->items[0]), strerror(cause));
}

bool process_has_ended(const Process *process, double seconds) {
    double deadline = clock_seconds() + seconds;
    for (useconds_t pause = 50;; pause = pause < 5000 ? pause * 2 : pause) {
        // It stays a zombie, so that its id cannot pass to another group before process_kill.
        siginfo_t info = {0};
        if (waitid(P_PID, (id_t)process->pid, &info, WEXITED | WNOHANG | WNOWAIT) != 0 ||
            info.si_pid != 0)
            return true;
        if (clock_seconds() >= deadline)
            return false;
        usleep(pause);
    }
}

ProcessEnd process_kill(Process *process) {
    ProcessEnd end = {0};
    if (process->pid <= 0)
        return end;
    bool had_ended = process_has_ended(process, 0);
    kill(-process->pid, SIGKILL);
    kill(process->pid, SIGKILL); // in case it left its group
    int status = 0;
    struct rusage usage = {0};
    wait4(process->pid, &status, 0, &usage);
    while (waitpid(-process->pid, NULL, WNOHANG) > 0)
        continue;
    process->pid = 0;

    end.by_itself = had_ended || !WIFSIGNALED(status) || WTERMSIG(status) != SIGKILL;
    end.signal = end.by_itself && WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    end.exit_status = WIFEXITED(status) ? WEXITSTATUS(status) : 0;
    end.peak_bytes = (size_t)usage.ru_maxrss << 10;
    return end;
}

void process_close(Process *process) {
    close_pipe(&process->input);
    close_pipe(&process->output);
    close_pipe(&process->errors);
}

size_t read_pipe(int *fd, Text *text) {
    size_t total = 0;
    while (*fd >= 0 && total < MAX_READ_AT_ONCE) {
        ssize_t count = read(*fd, text_reserve(text, READ_CHUNK), READ_CHUNK);
        if (count == 0 || (count < 0 && errno != EAGAIN && errno != EINTR))
            close_pipe(fd);
        if (count <= 0)
            break;
        text_resize(text, text->length + (size_t)count);
        total += (size_t)count;
        if (count < READ_CHUNK)
            break;
    }
    return total;
}

static bool is_inherited(const ProcessInfo *process) {
    for (size_t i = 0; i < inherited.count; i++) {
        if (inherited.items[i].pid == process->pid &&
            inherited.items[i].start_time == process->start_time)
            return true;
    }
    return false;
}

// Orphans become our children, so each round reaches one more generation.
static bool kill_children(void) {
    ProcessTable table = process_table_read();
    bool killed_any = false;
    for (size_t i = 0; i < table.count; i++) {
        const ProcessInfo *process = &table.items[i];
        if (process->parent != getpid() || is_inherited(process) ||
            kill(process->pid, SIGKILL) != 0)
            continue;
        waitpid(process->pid, NULL, 0);
        killed_any = true;
    }
    free(table.items);
    return killed_any;
}

void process_kill_descendants(void) {
    while (wakeup[0] >= 0 && has_children() && kill_children())
        continue;
}
