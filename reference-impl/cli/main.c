// `ncs`: runs ncScript with the reference interpreter, and serves it to the harness.
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli.h"

// libncs refuses a larger source, so there is no need to read on.
#define MAX_SOURCE_BYTES (16 * MIB)

static const Command commands[] = {
    {"run", "pgsmdlvt", "run a script", "ncs run job.ncs --grant fs.read=/srv --max-steps 1000000",
     run_command},
    {"check", "pt", "report a script's errors and warnings without running it", "ncs check job.ncs",
     check_command},
    {"tokens", "p", "list a script's tokens", "ncs tokens job.ncs", tokens_command},
    {"ast", "p", "print a script's syntax tree", "ncs ast job.ncs", ast_command},
    {"caps", "pj", "print the capabilities that a script declares", "ncs caps --json job.ncs",
     caps_command},
    {"fmt", "pcw", "print a script in the standard style", "ncs fmt --check job.ncs", fmt_command},
    {"serve", "", "speak the adapter protocol on standard input and output",
     "echo '{\"op\":\"hello\",\"protocol\":1}' | ncs serve", NULL},
};

static void usage(FILE *out) {
    fputs("The reference interpreter of ncScript.\n\n"
          "Usage: ncs COMMAND [OPTION...] FILE\n"
          "FILE may be - for standard input. `ncs FILE` is `ncs run FILE`.\n\nCommands:\n",
          out);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        fprintf(out, "  %-8s %s\n", commands[i].name, commands[i].summary);
    fputs("\n`ncs COMMAND --help` lists a command's options.\n"
          "Exit status: 0 all is well; 1 the script failed; 2 the command could not do its job.\n\n"
          "Example:\n  echo 'print(6 * 7);' | ncs run -\n",
          out);
}

static NcsText read_script(const char *path) {
    int fd = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY);
    NcsText source = fd < 0 ? (NcsText){0} : read_all(fd, MAX_SOURCE_BYTES);
    if (!source.bytes)
        trouble("cannot read %s: %s", path, strerror(errno));
    if (fd >= 0)
        close(fd);
    return source;
}

static int run_on_file(const Command *command, const Options *options) {
    NcsText source = read_script(options->path);
    if (!source.bytes)
        return EXIT_TROUBLE;
    NcsVm *vm = ncs_new(options->profile, NULL, NULL);
    int status = vm ? command->run(options, vm, source) : trouble("out of memory");
    ncs_free(vm);
    free((char *)source.bytes);
    return status;
}

static int start(const Command *command, int argc, char **argv) {
    Options options = read_options(command, argc, argv);
    int status = command->run ? run_on_file(command, &options) : serve();
    free(options.grants);
    return status;
}

static int dispatch(int argc, char **argv) {
    if (argc == 3 && strcmp(argv[1], "help") == 0) {
        argv[1] = argv[2];
        argv[2] = "--help";
    }
    const char *word = argv[1];
    if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0 || strcmp(word, "help") == 0) {
        usage(stdout);
        return EXIT_FINE;
    }
    if (strcmp(word, "--version") == 0) {
        printf("ncs %s\n", ncs_version());
        return EXIT_FINE;
    }
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (strcmp(word, commands[i].name) == 0)
            return start(&commands[i], argc - 1, argv + 1);
    size_t edits = SIZE_MAX;
    if (word[0] == '-' && is_nearer(word, "--version", &edits))
        return trouble("`%s` is no option; did you mean `--version`?", word);
    if (word[0] == '-' || strpbrk(word, "./") || access(word, F_OK) == 0)
        return start(&commands[0], argc, argv);

    const Command *nearest = nearest_command(commands, COUNT_OF(commands), word);
    if (nearest)
        return trouble("`%s` is no command or file; did you mean `%s`?", word, nearest->name);
    return trouble("`%s` is no command or file; see `ncs --help`", word);
}

int main(int argc, char **argv) {
    setvbuf(stderr, NULL, _IOLBF, 0);
    if (argc < 2) {
        usage(stderr);
        return EXIT_TROUBLE;
    }
    int status = dispatch(argc, argv);
    if (fflush(stdout) != 0 || ferror(stdout))
        return trouble("cannot write the output: %s", strerror(errno));
    return status;
}
