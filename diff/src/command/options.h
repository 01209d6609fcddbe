// Command-line parsing and --help, with the options that commands share.
#ifndef COMMAND_OPTIONS_H
#define COMMAND_OPTIONS_H

#include "command/command.h"
#include "impl/impl.h"

// One of a command's own options. Set exactly one of the targets. A table ends with {0}.
typedef struct {
    const char *name;     // without the dashes
    const char *argument; // its name in the help; NULL for a flag
    const char *help;
    bool *flag;
    const char **string;
    const char **file; // one that the command may write, so no two of these may be the same
    int64_t *count;    // a whole number, 0 or more
    double *seconds;   // more than 0
    TextList *list;    // may be repeated; the command frees it
} Option;

// The shared options that a command takes.
typedef enum {
    TAKES_SUITE = 1 << 0,   // --suite
    TAKES_PROFILE = 1 << 1, // --profile
    TAKES_FILTER = 1 << 2,  // --filter
    TAKES_IMPL = 1 << 3,    // one --adapter or --impl; --command --timeout --jobs --memory-limit
    TAKES_IMPLS = 1 << 4,   // the same, for any number of implementations
    TAKES_PATHS = 1 << 5,   // arguments that are not options
} Takes;

typedef struct {
    const char *suite_name; // these three are NULL when absent
    const char *profile;
    const char *filter;
    ImplChoice *impls; // in the order given; impls[0] is the default choice when none was given
    size_t impl_count;
    ImplSettings settings; // with the defaults filled in
    TextList paths;
    Suite *suite; // loaded under TAKES_SUITE; `profile` is one of its profiles
} Options;

// Parses a command's arguments; `own` may be NULL. Returns true if the command should go on, and
// then needs options_free. Otherwise it has shown the help or an error, and sets `*status`.
bool options_parse(const Command *command, int argc, char **argv, unsigned takes, const Option *own,
                   Options *options, int *status);
void options_free(Options *options);

// The start of a command line that repeats some of this work, quoted for a shell: the program,
// `command_name`, the suite, the implementations and the limits, as far as the user gave them.
Text options_repeat(const Options *options, const char *command_name);

#endif
