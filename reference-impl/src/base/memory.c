#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

#include "base/ceilings.h"

#define ALIGNMENT sizeof(uint64_t)
#define MIN_CHUNK (32 * KIB)
#define MAX_CHUNK MIB

typedef struct Chunk {
    struct Chunk *next;
    size_t size;
} Chunk;

static void *system_allocator(void *user, void *block, size_t old_size, size_t new_size) {
    (void)user;
    (void)old_size;
    if (new_size == 0) {
        free(block);
        return NULL;
    }
    return block ? realloc(block, new_size) : malloc(new_size);
}

Memory memory_from(NcsAllocator hook, void *user) {
    return (Memory){hook ? hook : system_allocator, user};
}

static bool add_chunk(Arena *arena, size_t needed) {
    size_t size = clamp_budget(arena->total, MIN_CHUNK, MAX_CHUNK);
    if (size < needed + sizeof(Chunk))
        size = needed + sizeof(Chunk);
    if (arena->total + size > arena->limit)
        return false;
    Chunk *chunk = memory_alloc(arena->memory, size);
    if (!chunk)
        return false;
    *chunk = (Chunk){arena->chunks, size};
    arena->chunks = chunk;
    arena->next = (char *)(chunk + 1);
    arena->room = size - sizeof(Chunk);
    arena->total += size;
    return true;
}

void *arena_alloc(Arena *arena, size_t size) {
    if (size > arena->limit)
        return NULL;
    size = (size + ALIGNMENT - 1) & ~(ALIGNMENT - 1);
    if (size >= arena->room && !add_chunk(arena, size))
        return NULL;
    void *block = arena->next;
    arena->next += size;
    arena->room -= size;
    return memset(block, 0, size);
}

void arena_free(Arena *arena) {
    while (arena->chunks) {
        Chunk *chunk = arena->chunks;
        arena->chunks = chunk->next;
        memory_free(arena->memory, chunk, chunk->size);
    }
    *arena = (Arena){.memory = arena->memory, .limit = arena->limit};
}
