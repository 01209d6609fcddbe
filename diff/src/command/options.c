#include "command/options.h"

#include "impl/spec.h"
#include "util/escape.h"
#include "util/files.h"
#include "util/memory.h"
#include "util/suggest.h"

#include <errno.h>
#include <inttypes.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    DEFAULT_TIMEOUT = 10,
    DEFAULT_MEMORY_MIB = 2048,
    MAX_JOBS = 256,
    MAX_SECONDS = 1000000000,
    HELP_COLUMN = 26,
    HELP_WIDTH = 80,
};

typedef struct {
    Option *table;
    size_t count;
    Options *options;
    ImplChoice named; // what the option just read said of an implementation
    Error error;
} Parser;

int trouble(const Error *error) {
    complain("%s", error->message);
    return STATUS_TROUBLE;
}

static void add_option(Parser *parser, Option option) {
    *ARRAY_PUSH(parser->table, parser->count) = option;
}

static void add_impl_options(Parser *parser) {
    ImplSettings *settings = &parser->options->settings;
    const Option OPTIONS[] = {
        {"adapter", "COMMAND", "an implementation that speaks the adapter protocol",
         .string = &parser->named.adapter},
        {"impl", "NAME-OR-FILE", "an implementation described by an INI file",
         .string = &parser->named.name},
        {"command", "COMMAND", "the command of that INI file, in place of its own",
         .string = &parser->named.command},
        {"timeout", "SECONDS", "for one script (default 10)", .seconds = &settings->timeout},
        {"jobs", "N", "processes at once (default: one a core)", .count = &settings->jobs},
        {"memory-limit", "MIB", "kill a process above this size (default 2048; 0: never)",
         .count = &settings->memory_mib},
    };
    for (size_t i = 0; i < COUNT_OF(OPTIONS); i++)
        add_option(parser, OPTIONS[i]);
}

static void build_table(Parser *parser, unsigned takes, const Option *own) {
    Options *options = parser->options;
    if (takes & (TAKES_IMPL | TAKES_IMPLS))
        add_impl_options(parser);
    if (takes & TAKES_SUITE)
        add_option(parser, (Option){"suite", "NAME-OR-DIR", "the language's suite",
                                    .string = &options->suite_name});
    if (takes & TAKES_PROFILE)
        add_option(parser, (Option){"profile", "PROFILE", "only this profile",
                                    .string = &options->profile});
    if (takes & TAKES_FILTER)
        add_option(parser, (Option){"filter", "PCRE2", "only the names that match",
                                    .string = &options->filter});
    for (; own && own->name; own++)
        add_option(parser, *own);
}

static void show_wrapped(const char *paragraph) {
    TextList words = {0};
    list_add_split(&words, paragraph, " \n");
    size_t column = 0;
    for (size_t i = 0; i < words.count; i++) {
        bool fits = i > 0 && column + 1 + words.items[i].length <= HELP_WIDTH;
        printf("%c%s", fits ? ' ' : '\n', words.items[i].data);
        column = (fits ? column + 1 : 0) + words.items[i].length;
    }
    list_free(&words);
}

static void show_help(const Command *command, const Parser *parser) {
    printf("usage: ncs-conform %s %s\n", command->name, command->usage);
    show_wrapped(command->description);
    puts("\n\nOptions:");
    for (size_t i = 0; i < parser->count; i++) {
        const Option *option = &parser->table[i];
        int width = printf("  --%s %s", option->name, option->argument ? option->argument : "");
        printf("%*s%s\n", width < HELP_COLUMN ? HELP_COLUMN - width : 1, "", option->help);
    }
    TextList lines = {0};
    list_add_split(&lines, command->example, "\n");
    puts(lines.count > 1 ? "\nExamples:" : "\nExample:");
    for (size_t i = 0; i < lines.count; i++)
        printf("  %s\n", lines.items[i].data);
    list_free(&lines);
}

// Finds the option that "--NAME" or "--NAME=VALUE" means.
static const Option *find_option(Parser *parser, const char *argument) {
    TextList names = {0};
    for (size_t i = 0; i < parser->count; i++) {
        list_add(&names, "--");
        text_add(&names.items[i], parser->table[i].name);
    }
    Text name = text_from_bytes(argument, strcspn(argument, "="));
    int index = list_find(&names, name.data);
    list_add(&names, "--help");
    if (index < 0)
        fail_unknown(&parser->error, "option", name.data, &names);
    text_free(&name);
    list_free(&names);
    return index < 0 ? NULL : &parser->table[index];
}

static bool store_value(const Option *option, const char *value, Error *error) {
    if (option->string)
        *option->string = value;
    if (option->file)
        *option->file = value;
    if (option->list)
        list_add(option->list, value);
    if (option->count && !parse_count(value, option->count))
        return fail(error, "--%s takes a whole number, not '%s'", option->name, value);
    if (option->seconds) {
        char *end;
        *option->seconds = strtod(value, &end);
        if (*end || !(*option->seconds > 0 && *option->seconds <= MAX_SECONDS))
            return fail(error, "--%s takes a number of seconds above 0, not '%s'", option->name,
                        value);
    }
    return true;
}

// A --command goes with the --impl before it, or else with the one after it.
static bool note_implementation(Parser *parser) {
    Options *options = parser->options;
    ImplChoice named = parser->named;
    parser->named = (ImplChoice){0};
    if (!named.adapter && !named.name && !named.command)
        return true;
    ImplChoice *last = options->impl_count ? &options->impls[options->impl_count - 1] : NULL;
    if (last && named.command && !last->command)
        last->command = named.command;
    else if (last && !named.command && !last->name && !last->adapter)
        *last = (ImplChoice){named.adapter, named.name, last->command};
    else
        last = NULL;
    if (!last)
        *ARRAY_PUSH(options->impls, options->impl_count) = named;
    return !last || !last->adapter ||
           fail(&parser->error, "--command goes with --impl; --adapter is a command already");
}

// Reads the option at argv[*at], and moves on to its value if that is a word of its own.
static bool read_option(Parser *parser, int argc, char **argv, int *at) {
    const Option *option = find_option(parser, argv[*at]);
    if (!option)
        return false;
    const char *equals = strchr(argv[*at], '=');
    if (option->flag) {
        *option->flag = true;
        return !equals || fail(&parser->error, "--%s takes no value", option->name);
    }
    if (!equals && *at + 1 == argc)
        return fail(&parser->error, "--%s needs a value: --%s %s", option->name, option->name,
                    option->argument);
    return store_value(option, equals ? equals + 1 : argv[++*at], &parser->error) &&
           note_implementation(parser);
}

static bool read_arguments(Parser *parser, int argc, char **argv, bool *wants_help) {
    bool only_paths = false;
    for (int at = 0; at < argc && !*wants_help; at++) {
        const char *argument = argv[at];
        if (only_paths || argument[0] != '-' || !argument[1])
            list_add(&parser->options->paths, argument);
        else if (strcmp(argument, "--") == 0)
            only_paths = true;
        else if (strcmp(argument, "--help") == 0 || strcmp(argument, "-h") == 0)
            *wants_help = true;
        else if (!read_option(parser, argc, argv, &at))
            return false;
    }
    return true;
}

static bool load_suite(Options *options, Error *error) {
    char *implied = NULL;
    for (size_t i = 0; !options->suite_name && !implied && i < options->impl_count; i++)
        implied = options->impls[i].name ? spec_suite(options->impls[i].name) : NULL;
    options->suite = suite_load(implied ? implied : options->suite_name, error);
    free(implied);
    return options->suite &&
           (!options->profile || suite_profile(options->suite, options->profile, error) >= 0);
}

static bool finish(Options *options, unsigned takes, Error *error) {
    if (options->paths.count > 0 && !(takes & TAKES_PATHS))
        return fail(error, "unexpected argument '%s'", options->paths.items[0].data);
    if (options->impl_count > 1 && !(takes & TAKES_IMPLS))
        return fail(error, "this command takes one implementation");
    if (options->settings.jobs < 1 || options->settings.jobs > MAX_JOBS)
        return fail(error, "--jobs takes a number from 1 to %d", MAX_JOBS);
    if (!options->impls)
        options->impls = xalloc(sizeof *options->impls);
    return !(takes & TAKES_SUITE) || load_suite(options, error);
}

static const char *file_of(const Option *option) {
    return option->file ? *option->file : NULL;
}

static bool is_script(const Suite *suite, const char *path) {
    for (size_t i = 0; suite && i < suite->extensions.count; i++) {
        if (ends_with(path, suite->extensions.items[i].data))
            return is_file(path);
    }
    return false;
}

// A slip such as `--junit cases/*` or `--json known.txt --baseline known.txt` must cost no file.
static bool check_file(Parser *parser, const Option *option) {
    const char *path = file_of(option);
    if (strcmp(path, "-") == 0)
        return fail(&parser->error, "--%s takes a file: standard output has a report of its own",
                    option->name);
    if (is_script(parser->options->suite, path))
        return fail(&parser->error, "--%s needs a file of its own, and %s is a script",
                    option->name, path);
    for (const Option *other = parser->table; other < option; other++) {
        const char *taken = file_of(other);
        if (taken && !starts_with(path, "/dev/") &&
            (is_same_file(taken, path) || strcmp(taken, path) == 0))
            return fail(&parser->error, "--%s and --%s both name %s", other->name, option->name,
                        path);
    }
    return true;
}

static bool check_files(Parser *parser) {
    for (size_t i = 0; i < parser->count; i++) {
        if (file_of(&parser->table[i]) && !check_file(parser, &parser->table[i]))
            return false;
    }
    return true;
}

static int64_t core_count(void) {
    cpu_set_t cores;
    int count = sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
    return count < MAX_JOBS ? count : MAX_JOBS;
}

bool options_parse(const Command *command, int argc, char **argv, unsigned takes, const Option *own,
                   Options *options, int *status) {
    *options = (Options){.settings = {DEFAULT_TIMEOUT, core_count(), DEFAULT_MEMORY_MIB, false}};
    Parser parser = {.options = options};
    build_table(&parser, takes, own);
    bool wants_help = false;
    bool ok = read_arguments(&parser, argc, argv, &wants_help) &&
              (wants_help || (finish(options, takes, &parser.error) && check_files(&parser)));
    if (wants_help)
        show_help(command, &parser);
    *status = ok ? STATUS_OK : trouble(&parser.error);
    free(parser.table);
    if (ok && !wants_help)
        return true;
    options_free(options);
    return false;
}

void options_free(Options *options) {
    suite_free(options->suite);
    list_free(&options->paths);
    free(options->impls);
    *options = (Options){0};
}

static void repeat_option(Text *line, const char *name, const char *value) {
    if (!value)
        return;
    text_printf(line, " --%s ", name);
    text_add_shell_word(line, value);
}

Text options_repeat(const Options *options, const char *command_name) {
    Text line = {0};
    text_add_shell_word(&line, program_invocation_name);
    text_printf(&line, " %s", command_name);
    repeat_option(&line, "suite", options->suite_name);
    for (size_t i = 0; i < options->impl_count; i++) {
        repeat_option(&line, "adapter", options->impls[i].adapter);
        repeat_option(&line, "impl", options->impls[i].name);
        repeat_option(&line, "command", options->impls[i].command);
    }
    if (options->settings.timeout != DEFAULT_TIMEOUT)
        text_printf(&line, " --timeout %g", options->settings.timeout);
    if (options->settings.memory_mib != DEFAULT_MEMORY_MIB)
        text_printf(&line, " --memory-limit %" PRId64, options->settings.memory_mib);
    return line;
}
