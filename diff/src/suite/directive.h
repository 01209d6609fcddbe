// Applies one directive of a case to one profile's run. For case.c only.
#ifndef SUITE_DIRECTIVE_H
#define SUITE_DIRECTIVE_H

#include "suite/case.h"

typedef enum {
    ENCODE_BOM = 1 << 0,
    ENCODE_CRLF = 1 << 1,
    ENCODE_NO_FINAL_NEWLINE = 1 << 2,
} Encoding;

// A run while its case is being read.
typedef struct {
    const Suite *suite;
    size_t profile;
    CaseRun *run;
    bool excluded;       // by a rule that the profile lacks
    bool names_profiles; // there is a `profile` line
    bool is_named;       // and it names this profile
    unsigned encoding;   // Encoding bits
    bool has_source;     // from a `source-json` line
    Error *error;
} Draft;

bool directive_apply(Draft *draft, const char *name, const char *text);

// Refuses expectations that contradict each other.
bool directives_check(const Draft *draft);

#endif
