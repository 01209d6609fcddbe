#include "base/sort.h"

#include <string.h>

void merge_sort(void *items, void *scratch, size_t count, size_t size, Precedes precedes,
                void *context) {
    if (count < 2)
        return;
    char *out = items;
    char *right = out + count / 2 * size;
    char *right_end = out + count * size;
    merge_sort(out, scratch, count / 2, size, precedes, context);
    merge_sort(right, scratch, count - count / 2, size, precedes, context);
    if (!precedes(context, right, right - size))
        return;

    char *left = memcpy(scratch, out, count / 2 * size);
    char *left_end = left + count / 2 * size;
    for (; left < left_end; out += size) {
        char **from = right < right_end && precedes(context, right, left) ? &right : &left;
        memcpy(out, *from, size);
        *from += size;
    }
}
