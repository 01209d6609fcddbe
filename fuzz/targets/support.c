#include "support.h"

#include <inttypes.h>
#include <stdio.h>

Buffer new_buffer(void) {
    static Memory memory;
    memory = memory_from(NULL, NULL);
    return (Buffer){.memory = &memory, .limit = SIZE_MAX / 4};
}

void add_text(Buffer *buffer, NcsText text) {
    buffer_add(buffer, text.bytes, text.length);
}

bool buffers_equal(const Buffer *a, const Buffer *b) {
    return text_equal(buffer_text(a), buffer_text(b));
}

NcsText take_piece(NcsText *rest, char separator) {
    NcsText whole = *rest;
    const char *end = memchr(whole.bytes, separator, whole.length);
    if (!end) {
        *rest = (NcsText){0};
        return whole;
    }
    size_t length = (size_t)(end - whole.bytes);
    *rest = text_slice(whole, length + 1, whole.length);
    return text_slice(whole, 0, length);
}

bool read_plain_integer(NcsText text, int64_t *integer) {
    char digits[24] = {0};
    if (text.length >= sizeof digits)
        return false;
    memcpy(digits, text.bytes, text.length);
    *integer = strtoimax(digits, NULL, 10);
    snprintf(digits, sizeof digits, "%" PRId64, *integer);
    return text_equal(text, text_of(digits));
}

const char *profile_name(NcsProfile profile) {
    return profile == NCS_V1 ? "v1" : "compat";
}
