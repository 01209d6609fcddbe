// Allocation that cannot fail: out of memory ends the program with status 2.
#ifndef UTIL_MEMORY_H
#define UTIL_MEMORY_H

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof(*(array)))

// Returns zeroed memory.
void *xalloc(size_t size);
void *xrealloc(void *block, size_t size);
char *xstrdup(const char *string);
char *xformat(const char *format, ...) __attribute__((format(printf, 1, 2)));

// Makes room for item number `count` in an array that only ever grows through this function, and
// zeroes that item. The capacity is implied: the next power of two.
void *array_grow(void *items, size_t count, size_t item_size);

// Appends a zeroed item to `items`, adds one to `count`, and gives a pointer to the item.
#define ARRAY_PUSH(items, count)                                                                   \
    ((items) = array_grow((items), (count), sizeof(*(items))), &(items)[(count)++])

#endif
