#include "check/scratch.h"

#include <string.h>

#define FIRST_CHUNK KIB
#define LARGEST_CHUNK (256 * KIB)

typedef struct ScratchChunk {
    struct ScratchChunk *next;
    size_t size;
    char bytes[];
} ScratchChunk;

static void enter_next_chunk(Scratch *scratch, size_t needed) {
    ScratchChunk *current = scratch->top.chunk;
    ScratchChunk **next = current ? &current->next : &scratch->first;
    if (!*next || (*next)->size < needed) {
        size_t size = clamp_budget(scratch->top.live, FIRST_CHUNK, LARGEST_CHUNK) + 2 * needed;
        ScratchChunk *chunk = unit_alloc(scratch->unit, sizeof(ScratchChunk) + size);
        chunk->size = size;
        chunk->next = *next;
        *next = chunk;
    }
    scratch->top.chunk = *next;
    scratch->top.used = 0;
}

void *scratch_alloc(Scratch *scratch, size_t size) {
    ScratchMark *top = &scratch->top;
    size = (size + sizeof(void *) - 1) & ~(sizeof(void *) - 1);
    if (!top->chunk || size > top->chunk->size - top->used)
        enter_next_chunk(scratch, size);
    void *block = top->chunk->bytes + top->used;
    top->used += size;
    top->live += size;
    return memset(block, 0, size);
}
