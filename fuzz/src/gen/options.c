#include "gen/options.h"

#include "grammar/grammar.h"

#include <errno.h>
#include <getopt.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_SUGGESTED_LENGTH = 64
};

static const char usage[] =
    "usage: ncs-gen [OPTION]...\n"
    "Writes random test programs. Program k of a run depends on seed N+k and the options alone.\n"
    "\n"
    "  --mode MODE        typed: ncScript programs that run and print their state (the default)\n"
    "                     json: ncScript programs that feed json::parse near-valid documents\n"
    "                     grammar: texts of a grammar, of any language\n"
    "  --seed N           the first seed (default 1)\n"
    "  --count N          how many programs (default 1); 0 writes without end\n"
    "  --size BYTES       the length to aim at\n"
    "  --jsonl            one JSON object a program\n"
    "\n"
    "The typed and json modes:\n"
    "  --profile P        v1 (the default) or compat\n"
    "  --without F,F...   switch features off; `string.*` names all that start so\n"
    "  --open             also use behaviour that the specification leaves open\n"
    "  --annotated        annotate every binding and function; no Any, no deliberate error\n"
    "  --variants         with --jsonl, add rewritings that must give the same outcome\n"
    "  --list-features    list the features (of one profile, with --profile)\n"
    "\n"
    "The grammar mode:\n"
    "  --grammar FILE     a grammar file, or a built-in one: ncscript (the default) or json\n"
    "  --max-depth N      how deeply rules may nest (default 100)\n"
    "\n"
    "  --help, --version\n"
    "\n"
    "Example: ncs-gen --seed 7 --without 'effect*' | ncs run -\n";

static const struct option flags[] = {
    {"mode", required_argument, NULL, 'm'},    {"seed", required_argument, NULL, 's'},
    {"count", required_argument, NULL, 'c'},   {"size", required_argument, NULL, 'z'},
    {"profile", required_argument, NULL, 'p'}, {"without", required_argument, NULL, 'w'},
    {"grammar", required_argument, NULL, 'g'}, {"max-depth", required_argument, NULL, 'd'},
    {"jsonl", no_argument, NULL, 'j'},         {"open", no_argument, NULL, 'o'},
    {"annotated", no_argument, NULL, 'a'},     {"variants", no_argument, NULL, 'v'},
    {"list-features", no_argument, NULL, 'l'}, {"help", no_argument, NULL, 'h'},
    {"version", no_argument, NULL, 'V'},       {0},
};

void give_up(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("ncs-gen: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    exit(2);
}

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

// Levenshtein's distance, a row at a time.
static size_t edit_distance(const char *typed, const char *name, size_t length) {
    size_t row[MAX_SUGGESTED_LENGTH + 1];
    for (size_t j = 0; j <= length; j++)
        row[j] = j;
    for (; *typed; typed++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            size_t replaced = diagonal + (*typed != name[j - 1]);
            diagonal = row[j];
            row[j] = smaller(replaced, smaller(row[j], row[j - 1]) + 1);
        }
    }
    return row[length];
}

void suggest(Suggestion *suggestion, const char *name, size_t length) {
    length = smaller(length, MAX_SUGGESTED_LENGTH);
    size_t distance = edit_distance(suggestion->typed, name, length);
    if (distance > 1 + length / 3 || (suggestion->hint[0] && distance >= suggestion->distance))
        return;
    suggestion->distance = distance;
    snprintf(suggestion->hint, sizeof suggestion->hint, "; did you mean `%.*s`?", (int)length,
             name);
}

static uint64_t number(const char *flag, uint64_t low, uint64_t high) {
    char *end;
    errno = 0;
    uint64_t value = strtoull(optarg, &end, 10);
    if (optarg[0] < '0' || optarg[0] > '9' || *end || errno || value < low || value > high)
        give_up("--%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not `%s`", flag, low,
                high, optarg);
    return value;
}

static Mode mode_named(const char *name) {
    static const char *const names[] = {"typed", "grammar", "json"};
    Suggestion suggestion = {.typed = name};
    for (size_t i = 0; i < COUNT(names); i++) {
        if (strcmp(name, names[i]) == 0)
            return (Mode)i;
        suggest(&suggestion, names[i], strlen(names[i]));
    }
    give_up("--mode takes typed, grammar or json, not `%s`%s", name, suggestion.hint);
}

static _Noreturn void refuse_flag(const char *word) {
    Suggestion suggestion = {.typed = word};
    for (const struct option *flag = flags; flag->name; flag++) {
        char spelling[MAX_SUGGESTED_LENGTH];
        int length = snprintf(spelling, sizeof spelling, "--%s", flag->name);
        suggest(&suggestion, spelling, (size_t)length);
    }
    give_up("unknown option `%s`%s", word, suggestion.hint[0] ? suggestion.hint : "; try --help");
}

static void take_flag(Options *options, int flag, const char *word) {
    switch (flag) {
    case 'm':
        options->mode = mode_named(optarg);
        break;
    case 's':
        options->seed = number("seed", 0, INT64_MAX);
        break;
    case 'c':
        options->count = number("count", 0, INT64_MAX);
        break;
    case 'z':
        options->size = number("size", 1, DERIVE_MAX_SIZE);
        break;
    case 'd':
        options->max_depth = (int)number("max-depth", 1, DERIVE_MAX_DEPTH);
        break;
    case 'p':
        options->profile = optarg;
        break;
    case 'g':
        options->grammar = optarg;
        break;
    case 'w':
        draft_add(&options->without, optarg);
        draft_add_char(&options->without, ',');
        break;
    case 'h':
    case 'V':
        fputs(flag == 'h' ? usage : "ncs-gen " PROJECT_VERSION "\n", stdout);
        exit(0);
    case ':':
        give_up("%s needs a value", word);
    case '?':
        refuse_flag(word);
    default:
        options->jsonl |= flag == 'j';
        options->open |= flag == 'o';
        options->annotated |= flag == 'a';
        options->variants |= flag == 'v';
        options->list_features |= flag == 'l';
    }
}

// The grammar mode takes any --profile and --variants, so that one command line serves any suite.
static void check_combination(const Options *options) {
    bool from_grammar = options->mode == MODE_GRAMMAR;
    if (!from_grammar && (options->grammar || options->max_depth))
        give_up("--grammar and --max-depth need --mode grammar");
    if (options->mode != MODE_TYPED && options->annotated)
        give_up("--annotated needs --mode typed");
    if (options->variants && !options->jsonl)
        give_up("--variants needs --jsonl");
    if (!from_grammar && options->profile && strcmp(options->profile, "v1") != 0 &&
        strcmp(options->profile, "compat") != 0)
        give_up("--profile takes v1 or compat, not `%s`", options->profile);
    if (options->count > 0 && options->count - 1 > INT64_MAX - options->seed)
        give_up("the last seed would be above %" PRId64, INT64_MAX);
}

Options options_parse(int argc, char **argv) {
    Options options = {.seed = 1, .count = 1};
    for (int at = 1, flag; (flag = getopt_long(argc, argv, "+:h", flags, NULL)) != -1; at = optind)
        take_flag(&options, flag, argv[at]);
    if (optind < argc)
        give_up("unexpected argument `%s`; try --help", argv[optind]);
    check_combination(&options);
    return options;
}
