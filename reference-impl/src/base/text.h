// Small helpers on UTF-8 text.
#pragma once

#include <string.h>

#include "ncs.h"

static inline NcsText text_of(const char *string) {
    return (NcsText){string, strlen(string)};
}

static inline bool text_equal(NcsText a, NcsText b) {
    return a.length == b.length && memcmp(a.bytes, b.bytes, a.length) == 0;
}

static inline bool text_starts_with(NcsText text, NcsText prefix) {
    return text.length >= prefix.length && memcmp(text.bytes, prefix.bytes, prefix.length) == 0;
}

// By bytes, which for UTF-8 is by code points.
static inline int text_compare(NcsText a, NcsText b) {
    int order = memcmp(a.bytes, b.bytes, a.length < b.length ? a.length : b.length);
    return order ? order : (a.length > b.length) - (a.length < b.length);
}

static inline NcsText text_slice(NcsText text, size_t start, size_t end) {
    return (NcsText){text.bytes + start, end - start};
}

static inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

// The value of a hexadecimal digit, or -1.
static inline int hex_value(char c) {
    if (is_digit(c))
        return c - '0';
    int lower = c | 0x20;
    return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}

static inline bool is_continuation(char byte) {
    return (byte & 0xC0) == 0x80;
}

size_t count_chars(NcsText text);
// The offset of the first byte that is not UTF-8, or the length.
size_t valid_prefix(NcsText text);
// The character at `offset` of valid text; moves `offset` past it.
uint32_t next_char(NcsText text, size_t *offset);
// The character before `offset` of valid text; moves `offset` to its start.
uint32_t previous_char(NcsText text, size_t *offset);
// Writes a Unicode scalar value into `room`.
NcsText encode_char(uint32_t code, char room[4]);
