// Allocation for the generators. They keep no state worth saving, so exhaustion ends the process.
#pragma once

#include <stddef.h>

void *memory_zeroed(size_t count, size_t size);

// Returns `items`, moved if need be, with room for `needed` items of `size` bytes.
void *memory_reserve(void *items, size_t *capacity, size_t needed, size_t size);
