// The host's allocator, and an arena on top of it.
#pragma once

#include "ncs.h"

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

#if defined(__SANITIZE_ADDRESS__)
#define UNDER_ASAN 1
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define UNDER_ASAN 1
#endif
#endif
#ifndef UNDER_ASAN
#define UNDER_ASAN 0
#endif

typedef struct {
    NcsAllocator hook;
    void *user;
} Memory;

// A NULL `hook` means the C library's allocator.
Memory memory_from(NcsAllocator hook, void *user);

static inline void *memory_resize(const Memory *memory, void *block, size_t old, size_t size) {
    return memory->hook(memory->user, block, old, size);
}

static inline void *memory_alloc(const Memory *memory, size_t size) {
    return memory->hook(memory->user, NULL, 0, size);
}

static inline void memory_free(const Memory *memory, void *block, size_t size) {
    if (block)
        memory->hook(memory->user, block, size, 0);
}

// Blocks that are all freed together.
typedef struct {
    const Memory *memory;
    struct Chunk *chunks;
    char *next;
    size_t room;
    size_t total, limit;
} Arena;

// Zeroed memory, or NULL when out of memory or past the arena's limit.
void *arena_alloc(Arena *arena, size_t size);
void arena_free(Arena *arena);
