#include "base/buffer.h"

#define MIN_CAPACITY 256

bool buffer_grow(Buffer *buffer, size_t extra) {
    if (buffer->failed || extra > buffer->limit - buffer->length) {
        buffer->failed = true;
        return false;
    }
    size_t capacity = buffer->capacity ? buffer->capacity * 2 : MIN_CAPACITY;
    if (capacity < buffer->length + extra)
        capacity = buffer->length + extra;
    if (capacity > buffer->limit)
        capacity = buffer->limit;
    char *bytes = memory_resize(buffer->memory, buffer->bytes, buffer->capacity, capacity);
    if (!bytes) {
        buffer->failed = true;
        return false;
    }
    buffer->bytes = bytes;
    buffer->capacity = capacity;
    return true;
}

void buffer_free(Buffer *buffer) {
    memory_free(buffer->memory, buffer->bytes, buffer->capacity);
    *buffer = (Buffer){.memory = buffer->memory, .limit = buffer->limit};
}
