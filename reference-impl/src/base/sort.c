#include "base/sort.h"

#include <string.h>

bool merge_sort(void *items, void *scratch, size_t count, size_t size, Precedes precedes,
                void *context) {
    if (count < 2)
        return true;
    char *out = items;
    char *right = out + count / 2 * size;
    char *right_end = out + count * size;
    if (!merge_sort(out, scratch, count / 2, size, precedes, context) ||
        !merge_sort(right, scratch, count - count / 2, size, precedes, context))
        return false;
    int right_first = precedes(context, right, right - size);
    if (right_first != 1)
        return right_first != STOP_SORTING;

    char *left = memcpy(scratch, out, count / 2 * size);
    char *left_end = left + count / 2 * size;
    for (; left < left_end && right < right_end; out += size) {
        right_first = precedes(context, right, left);
        if (right_first == STOP_SORTING)
            break;
        char **from = right_first ? &right : &left;
        memcpy(out, *from, size);
        *from += size;
    }
    memcpy(out, left, (size_t)(left_end - left));
    return right_first != STOP_SORTING;
}
