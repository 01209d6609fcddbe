// A stack of short-lived blocks. The arena never frees, and the checker visits a body several
// times, so what it needs only for a moment comes from here and is used again.
#pragma once

#include "syntax/unit.h"

typedef struct {
    struct ScratchChunk *chunk;
    size_t used; // of that chunk
    size_t live; // of all chunks
} ScratchMark;

typedef struct {
    Unit *unit;
    struct ScratchChunk *first;
    ScratchMark top; // assign an earlier value to release what came after it
} Scratch;

// Zeroed memory.
void *scratch_alloc(Scratch *scratch, size_t size);
#define SCRATCH(scratch, Kind, count) ((Kind *)scratch_alloc(scratch, sizeof(Kind) * (count)))
