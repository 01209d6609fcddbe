// A stable sort that allocates nothing. qsort may call malloc, behind the host's hook.
#pragma once

#include <stdbool.h>
#include <stddef.h>

// 1 if `a` goes before `b`, 0 if not, or STOP_SORTING.
typedef int (*Precedes)(void *context, const void *a, const void *b);
#define STOP_SORTING (-1)

// Sorts `count` items of `size` bytes, given `scratch` for half of them. False if it was stopped,
// which leaves them all there in some order.
bool merge_sort(void *items, void *scratch, size_t count, size_t size, Precedes precedes,
                void *context);
