#include "base/text.h"

#include <unistr.h>

size_t count_chars(NcsText text) {
    size_t count = 0;
    for (size_t i = 0; i < text.length; i++)
        count += !is_continuation(text.bytes[i]);
    return count;
}

size_t valid_prefix(NcsText text) {
    const uint8_t *bytes = (const uint8_t *)text.bytes;
    const uint8_t *bad = u8_check(bytes, text.length);
    return bad ? (size_t)(bad - bytes) : text.length;
}

uint32_t next_char(NcsText text, size_t *offset) {
    const uint8_t *bytes = (const uint8_t *)text.bytes + *offset;
    ucs4_t code = *bytes;
    *offset += code < 0x80 ? 1 : (size_t)u8_mbtouc(&code, bytes, text.length - *offset);
    return code;
}

uint32_t previous_char(NcsText text, size_t *offset) {
    do
        --*offset;
    while (is_continuation(text.bytes[*offset]));
    size_t start = *offset;
    return next_char(text, &start);
}

NcsText encode_char(uint32_t code, char room[4]) {
    return (NcsText){room, (size_t)u8_uctomb((uint8_t *)room, code, 4)};
}
