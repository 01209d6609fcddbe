// Growing bytes with a size limit. A failure sticks, so a writer can check once at the end.
#pragma once

#include <string.h>

#include "base/memory.h"

typedef struct {
    const Memory *memory;
    char *bytes;
    size_t length, capacity, limit;
    bool failed; // out of memory, or past `limit`
} Buffer;

// Makes room for `extra` more bytes.
bool buffer_grow(Buffer *buffer, size_t extra);
void buffer_free(Buffer *buffer);

static inline bool buffer_add(Buffer *buffer, const void *bytes, size_t length) {
    if (length > buffer->capacity - buffer->length && !buffer_grow(buffer, length))
        return false;
    if (length)
        memcpy(buffer->bytes + buffer->length, bytes, length);
    buffer->length += length;
    return true;
}

// Takes back the last `length` bytes, for a buffer used as a stack.
static inline void buffer_pop(Buffer *buffer, void *bytes, size_t length) {
    buffer->length -= length;
    memcpy(bytes, buffer->bytes + buffer->length, length);
}

static inline bool buffer_add_string(Buffer *buffer, const char *string) {
    return buffer_add(buffer, string, strlen(string));
}

static inline bool buffer_add_char(Buffer *buffer, char c) {
    return buffer_add(buffer, &c, 1);
}

static inline NcsText buffer_text(const Buffer *buffer) {
    return (NcsText){buffer->bytes ? buffer->bytes : "", buffer->length};
}
