#pragma once

#include "ncs_mutator.h"

// Makes the mutator that NCS_MUTATOR and NCS_MUTATOR_GRAMMAR ask for, or returns NULL if it is
// switched off. A bad setting ends the process: a campaign must not run on with the wrong mutator.
NcsMutator *mutator_from_environment(const char *default_grammar);
