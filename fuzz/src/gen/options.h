// The command line of ncs-gen.
#pragma once

#include "kit/draft.h"

#include <stdbool.h>

typedef enum {
    MODE_TYPED,
    MODE_GRAMMAR,
    MODE_JSON,
} Mode;

typedef struct {
    Mode mode;
    const char *profile; // NULL if not given
    uint64_t seed;
    uint64_t count; // 0: without end
    size_t size;    // 0 if not given
    const char *grammar;
    int max_depth;
    Draft without; // feature names, each followed by a comma
    bool open, annotated, jsonl, variants, list_features;
} Options;

// Ends the process after --help, --version or a mistake.
Options options_parse(int argc, char **argv);

// Prints the message and ends the process with status 2.
__attribute__((format(printf, 1, 2))) _Noreturn void give_up(const char *format, ...);

// Finds, among the names that it is shown, the one that a misspelt name was meant to be.
typedef struct {
    const char *typed;
    size_t distance;
    char hint[96]; // "; did you mean `NAME`?", or empty
} Suggestion;

void suggest(Suggestion *suggestion, const char *name, size_t length);
