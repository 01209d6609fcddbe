// A subcommand of ncs-conform. To add one, define a Command and name it in command/table.def.
#ifndef COMMAND_COMMAND_H
#define COMMAND_COMMAND_H

#include "util/error.h"

enum {
    STATUS_OK = 0,
    STATUS_FAILED = 1,  // a required case or a comparison failed
    STATUS_TROUBLE = 2, // the command could not do its job
};

typedef struct {
    const char *name;
    const char *summary;     // one line, for the list of commands
    const char *usage;       // what follows "ncs-conform NAME"
    const char *description; // one paragraph, which --help wraps
    const char *example;     // one or more lines
    // Gets the arguments after the command's name, and returns the exit status.
    int (*run)(int argc, char **argv);
} Command;

#define COMMAND(name) extern const Command name;
#include "command/table.def"
#undef COMMAND

// Shows the error and returns STATUS_TROUBLE.
int trouble(const Error *error);

#endif
