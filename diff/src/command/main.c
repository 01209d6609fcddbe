#include "command/command.h"
#include "impl/process.h"
#include "util/memory.h"
#include "util/suggest.h"
#include "util/terminal.h"

#include <errno.h>
#include <signal.h>
#include <string.h>

static const Command *const COMMANDS[] = {
#define COMMAND(name) &(name),
#include "command/table.def"
#undef COMMAND
};

static void show_help(FILE *stream) {
    fputs("usage: ncs-conform COMMAND [OPTION...]\n\n"
          "Tests implementations of a language against its conformance suite, and against each "
          "other.\n\n"
          "Commands:\n",
          stream);
    for (size_t i = 0; i < COUNT_OF(COMMANDS); i++)
        fprintf(stream, "  %-8s %s\n", COMMANDS[i]->name, COMMANDS[i]->summary);
    fputs("\n`ncs-conform COMMAND --help` lists a command's options.\n"
          "Exit status: 0 all is well; 1 a case or a comparison failed; 2 the job could not be "
          "done.\n\n"
          "Example:\n  ncs-conform run --adapter ./my-adapter\n",
          stream);
}

static int run_named(const char *name, int argc, char **argv) {
    for (size_t i = 0; i < COUNT_OF(COMMANDS); i++) {
        if (strcmp(name, COMMANDS[i]->name) == 0)
            return COMMANDS[i]->run(argc, argv);
    }
    TextList names = {0};
    for (size_t i = 0; i < COUNT_OF(COMMANDS); i++)
        list_add(&names, COMMANDS[i]->name);
    if (*name == '-')
        list_add_split(&names, "--help --version", " ");
    Error error;
    fail_unknown(&error, "command", name, &names);
    list_free(&names);
    return trouble(&error);
}

static int dispatch(int argc, char **argv) {
    if (argc < 2) {
        show_help(stderr);
        return STATUS_TROUBLE;
    }
    const char *name = argv[1];
    if (strcmp(name, "help") == 0 && argc > 2)
        return run_named(argv[2], 1, (char *[]){"--help", NULL});
    if (strcmp(name, "help") == 0 || strcmp(name, "--help") == 0 || strcmp(name, "-h") == 0)
        show_help(stdout);
    else if (strcmp(name, "--version") == 0)
        puts("ncs-conform " PROJECT_VERSION);
    else
        return run_named(name, argc - 2, argv + 2);
    return STATUS_OK;
}

int main(int argc, char **argv) {
    // A file that outgrows its limit is then a failed write, like a full disk.
    signal(SIGXFSZ, SIG_IGN);
    int status = dispatch(argc, argv);
    progress_clear();
    process_kill_descendants();

    errno = 0;
    if (fflush(stdout) != 0 || ferror(stdout)) {
        if (errno != EPIPE)
            complain("cannot write to standard output%s%s", errno ? ": " : "",
                     errno ? strerror(errno) : "");
        status = STATUS_TROUBLE;
    }
    // Dying of the signal tells a calling shell or make to stop too.
    if (process_interrupted()) {
        signal(process_interrupted(), SIG_DFL);
        raise(process_interrupted());
    }
    return status;
}
