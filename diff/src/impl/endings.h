// Turns a command's exit status and output into an outcome, by the patterns of its INI file.
#ifndef IMPL_ENDINGS_H
#define IMPL_ENDINGS_H

#include "model/outcome.h"
#include "suite/suite.h"
#include "util/pattern.h"

// One [crash], [error] or [success] section. An absent pattern is NULL.
typedef struct {
    const IniSection *section;
    OutcomeStatus status;
    Pattern *exit;
    Pattern *output;
    Pattern *errors;
} Ending;

typedef struct {
    const IniFile *ini;
    const Suite *suite;
    Ending *items;
    size_t count;
    Pattern *warning;
} Endings;

// Also refuses any section that an implementation's file may not have.
bool endings_load(Endings *endings, const IniFile *ini, const Suite *suite, Error *error);
void endings_free(Endings *endings);

// Fills a zeroed outcome for a command that exited. May cut a part out of `output`.
void endings_interpret(const Endings *endings, int exit_status, Text *output, const Text *errors,
                       Outcome *outcome);

#endif
