// A stable sort that allocates nothing. qsort may call malloc, behind the host's hook.
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef bool (*Precedes)(void *context, const void *a, const void *b);

// Sorts `count` items of `size` bytes, given `scratch` for half of them.
void merge_sort(void *items, void *scratch, size_t count, size_t size, Precedes precedes,
                void *context);
