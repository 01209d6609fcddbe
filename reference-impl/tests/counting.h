// An allocator that counts what is live, checks the sizes it is told, and fails on request.
#pragma once

#include <stdlib.h>

#include "ncs.h"

typedef struct {
    size_t requests;
    size_t fail_at;    // counts from 1; 0 is never
    bool stays_failed; // every later request fails too
    size_t live_bytes;
} Counter;

// Each block lies after a record of its size.
static inline void *counting_allocator(void *user, void *block, size_t old_size, size_t new_size) {
    Counter *counter = user;
    size_t *record = block ? (size_t *)block - 2 : NULL;
    if (old_size != (record ? *record : 0))
        abort();
    if (new_size == 0) {
        counter->live_bytes -= old_size;
        free(record);
        return NULL;
    }
    counter->requests++;
    if (counter->fail_at && (counter->requests == counter->fail_at ||
                             (counter->stays_failed && counter->requests > counter->fail_at)))
        return NULL;
    record = realloc(record, new_size + 2 * sizeof(size_t));
    *record = new_size;
    counter->live_bytes += new_size - old_size;
    return record + 2;
}
