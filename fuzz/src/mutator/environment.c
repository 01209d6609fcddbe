#include "mutator/environment.h"

#include "grammar/grammar.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Exit handlers are skipped, or libFuzzer would take this for a crash of its target.
static _Noreturn void refuse(const char *cause) {
    fprintf(stderr, "ncs-mutator: %s\n", cause);
    _Exit(2);
}

NcsMutator *mutator_from_environment(const char *default_grammar) {
    const char *state = getenv("NCS_MUTATOR"), *grammar = getenv("NCS_MUTATOR_GRAMMAR");
    if (state && strcmp(state, "off") == 0)
        return NULL;
    if (state && *state && strcmp(state, "on") != 0)
        refuse("NCS_MUTATOR must be `on` or `off`");
    if (!grammar || !*grammar)
        grammar = default_grammar;
    if (!grammar)
        return NULL;
    char error[GRAMMAR_ERROR_SIZE];
    NcsMutator *mutator = ncs_mutator_new(grammar, error, sizeof error);
    if (!mutator)
        refuse(error);
    return mutator;
}
