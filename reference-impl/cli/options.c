// The command line after the command's name.
#include <errno.h>
#include <getopt.h>
#include <stdlib.h>
#include <stdnoreturn.h>

#include "cli.h"

#define MAX_NAME 32

static const struct {
    char letter;
    const char *name, *value, *help;
} flags[] = {
    {'p', "profile", "v1|compat", "the reading of the language (default v1)"},
    {'g', "grant", "NAME[=SCOPE]", "grant a capability; may be repeated"},
    {'s', "max-steps", "N", "the step budget"},
    {'m', "max-memory", "BYTES", "the budget of live memory"},
    {'d', "max-depth", "N", "the call-depth budget"},
    {'l', "deadline-ms", "N", "the time budget"},
    {'v', "value", "stdout|stderr|none",
     "where the script's value goes (default stdout, unless Unit)"},
    {'t', "times", NULL, "show each phase's time on standard error"},
    {'j', "json", NULL, "print JSON"},
    {'c', "check", NULL, "print nothing; fail if the file is not formatted"},
    {'w', "write", NULL, "rewrite the file"},
    {'h', "help", NULL, "show this text"},
};

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

// Levenshtein's distance, of no more than MAX_NAME characters of each.
static size_t distance(const char *a, size_t length, const char *b) {
    size_t row[MAX_NAME + 1];
    length = smaller(length, MAX_NAME);
    for (size_t i = 0; i <= length; i++)
        row[i] = i;
    for (; *b; b++) {
        size_t diagonal = row[0]++;
        for (size_t i = 1; i <= length; i++) {
            size_t best = smaller(diagonal + (a[i - 1] != *b), smaller(row[i], row[i - 1]) + 1);
            diagonal = row[i];
            row[i] = best;
        }
    }
    return row[length];
}

bool is_nearer(const char *word, const char *name, size_t *best) {
    size_t edits = distance(word, strcspn(word, "="), name);
    if (edits >= *best || edits > 2 + strlen(name) / 4)
        return false;
    *best = edits;
    return true;
}

const Command *nearest_command(const Command *commands, size_t count, const char *word) {
    const Command *nearest = NULL;
    size_t best = SIZE_MAX;
    for (size_t i = 0; i < count; i++)
        if (is_nearer(word, commands[i].name, &best))
            nearest = &commands[i];
    return nearest;
}

static bool takes(const Command *command, size_t flag) {
    return flags[flag].letter == 'h' || strchr(command->flags, flags[flag].letter);
}

static noreturn void refuse_flag(const Command *command, const char *word) {
    const char *nearest = NULL;
    size_t best = SIZE_MAX;
    for (size_t i = 0; i < COUNT_OF(flags); i++)
        if (takes(command, i) && is_nearer(word + strspn(word, "-"), flags[i].name, &best))
            nearest = flags[i].name;
    if (nearest)
        exit(trouble("`%s` is no option of `%s`; did you mean `--%s`?", word, command->name,
                     nearest));
    exit(trouble("`%s` is no option; see `ncs %s --help`", word, command->name));
}

static noreturn void help(const Command *command) {
    printf("ncs %s: %s.\n\nUsage: ncs %s [OPTION...]%s\n\nOptions:\n", command->name,
           command->summary, command->name, command->run ? " FILE" : "");
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        if (!takes(command, i))
            continue;
        int width = printf("  --%s %s", flags[i].name, flags[i].value ? flags[i].value : "");
        printf("%*s%s\n", 31 - width, "", flags[i].help);
    }
    printf("\nExample:\n  %s\n", command->example);
    exit(EXIT_FINE);
}

static uint64_t read_count(const char *flag, const char *text) {
    char *end;
    errno = 0;
    uint64_t count = strtoull(text, &end, 10);
    if (text[0] < '0' || text[0] > '9' || *end || errno)
        exit(trouble("--%s takes a whole number below 2^64, not `%s`", flag, text));
    return count;
}

bool profile_named(const char *name, NcsProfile *profile) {
    *profile = strcmp(name, "compat") == 0 ? NCS_COMPAT : NCS_V1;
    return *profile == NCS_COMPAT || strcmp(name, "v1") == 0;
}

static ValueOutput read_value_output(const char *text) {
    static const char *const names[] = {"stdout", "stderr", "none"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (strcmp(text, names[i]) == 0)
            return (ValueOutput)i;
    exit(trouble("--value takes stdout, stderr or none, not `%s`", text));
}

static void apply_flag(Options *options, int letter, const char *name) {
    switch (letter) {
    case 'p':
        if (!profile_named(optarg, &options->profile))
            exit(trouble("--profile takes v1 or compat, not `%s`", optarg));
        break;
    case 'g':
        if (strcspn(optarg, "=") == 0)
            exit(trouble("--grant takes NAME or NAME=SCOPE, not `%s`", optarg));
        options->grants[options->grant_count++] = optarg;
        break;
    case 's':
        options->limits[NCS_STEPS] = read_count(name, optarg);
        break;
    case 'm':
        options->limits[NCS_MEMORY] = read_count(name, optarg);
        break;
    case 'd':
        options->limits[NCS_DEPTH] = read_count(name, optarg);
        break;
    case 'l':
        options->limits[NCS_DEADLINE_MICROS] = micros_of(read_count(name, optarg));
        break;
    case 'v':
        options->value = read_value_output(optarg);
        break;
    default:
        options->times |= letter == 't';
        options->json |= letter == 'j';
        options->check |= letter == 'c';
        options->write |= letter == 'w';
    }
}

static void read_flags(const Command *command, int argc, char **argv, Options *options) {
    struct option known[COUNT_OF(flags) + 1] = {{0}};
    for (size_t i = 0, count = 0; i < COUNT_OF(flags); i++)
        if (takes(command, i))
            known[count++] =
                (struct option){flags[i].name, flags[i].value != NULL, NULL, flags[i].letter};
    opterr = 0;
    for (int index = 0, letter; (letter = getopt_long(argc, argv, ":h", known, &index)) != -1;) {
        if (letter == 'h')
            help(command);
        if (letter == ':')
            exit(trouble("%s needs a value", argv[optind - 1]));
        // getopt has not moved past a word of several short flags.
        bool is_inside = letter == '?' && optopt && optind < argc && argv[optind][0] == '-' &&
                         argv[optind][1] == optopt;
        if (letter == '?')
            refuse_flag(command, argv[optind - !is_inside]);
        apply_flag(options, letter, known[index].name);
    }
}

Options read_options(const Command *command, int argc, char **argv) {
    Options options = {
        .limits = {NCS_UNLIMITED, NCS_UNLIMITED, NCS_UNLIMITED, NCS_UNLIMITED},
        .grants = calloc((size_t)argc, sizeof(char *)),
    };
    if (!options.grants)
        exit(trouble("out of memory"));
    read_flags(command, argc, argv, &options);
    if (argc - optind != (command->run != NULL))
        exit(trouble("`%s` takes %s; see `ncs %s --help`", command->name,
                     command->run ? "one file" : "no file", command->name));
    options.path = argv[optind];
    if (options.write && (options.check || strcmp(options.path, "-") == 0))
        exit(trouble("--write goes neither with --check nor with standard input"));
    return options;
}
