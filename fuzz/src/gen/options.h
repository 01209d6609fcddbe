// The command line of ncs-gen.
#pragma once

#include "grammar/grammar.h"

typedef enum {
    MODE_TYPED,
    MODE_GRAMMAR,
    MODE_JSON,
} Mode;

typedef struct {
    Mode mode;
    uint64_t seed;
    uint64_t count; // 0: without end
    const char *grammar;
    DeriveLimits limits;
    bool jsonl;
} Options;

// Ends the process after --help, --version or a mistake.
Options options_parse(int argc, char **argv);

__attribute__((format(printf, 1, 2))) _Noreturn void give_up(const char *format, ...);
