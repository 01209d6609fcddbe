// Whether a `match` covers every value (NCIP-030 S1, manual 11.4), judged from its patterns alone.
#pragma once

#include "check/constructors.h"
#include "check/scratch.h"

// The stack that a search needs beyond STACK_MARGIN, so that at its deepest the host's allocator
// still has what ncs.h promises. Under ASan the margin is large enough alone.
#define SEARCH_STACK_BYTES (UNDER_ASAN ? 0 : 48 * KIB)

typedef struct {
    Unit *unit;
    Scratch *scratch;
    Part *root;         // the matched value
    Table parts;        // all others
    size_t spare_steps; // for matches that need more work than their size allows
} Coverage;

void start_coverage(Coverage *coverage, Unit *unit, Scratch *scratch);
// Reports E_NONEXHAUSTIVE_MATCH, naming a missing pattern. A match that is too hard is let through.
void check_exhaustive(Coverage *coverage, const Expr *match);
