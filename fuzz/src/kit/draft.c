// UTF-8 is coded here, not by a library, so that the mutator links with nothing but libc.
#include "kit/draft.h"

#include "kit/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void make_room(Draft *draft, size_t extra) {
    if (draft->length + extra >= draft->capacity)
        draft->bytes = memory_reserve(draft->bytes, &draft->capacity, draft->length + extra + 1, 1);
}

void draft_add_bytes(Draft *draft, const char *bytes, size_t length) {
    make_room(draft, length);
    if (length > 0)
        memcpy(draft->bytes + draft->length, bytes, length);
    draft->length += length;
    draft->bytes[draft->length] = '\0';
}

void draft_add(Draft *draft, const char *text) {
    draft_add_bytes(draft, text, strlen(text));
}

void draft_add_char(Draft *draft, char byte) {
    make_room(draft, 1);
    draft->bytes[draft->length++] = byte;
    draft->bytes[draft->length] = '\0';
}

void draft_add_int(Draft *draft, int64_t number) {
    char digits[20];
    size_t start = sizeof digits;
    uint64_t rest = number < 0 ? 0 - (uint64_t)number : (uint64_t)number;
    do {
        digits[--start] = (char)('0' + rest % 10);
        rest /= 10;
    } while (rest > 0);
    if (number < 0)
        draft_add_char(draft, '-');
    draft_add_bytes(draft, digits + start, sizeof digits - start);
}

void draft_add_code_point(Draft *draft, uint32_t code_point) {
    static const uint32_t lead[] = {0x00, 0xc0, 0xe0, 0xf0};
    int tail = (code_point >= 0x80) + (code_point >= 0x800) + (code_point >= 0x10000);
    draft_add_char(draft, (char)(lead[tail] | code_point >> (6 * tail)));
    while (tail-- > 0)
        draft_add_char(draft, (char)(0x80 | (code_point >> (6 * tail) & 0x3f)));
}

static void add_json_escape(Draft *draft, unsigned char byte) {
    char escape[8] = {'\\', (char)(byte == '\n' ? 'n' : byte)};
    if (byte < ' ' && byte != '\n')
        snprintf(escape, sizeof escape, "\\u%04x", byte);
    draft_add(draft, escape);
}

void draft_add_json(Draft *draft, const char *bytes, size_t length) {
    size_t copied = 0;
    draft_add_char(draft, '"');
    for (size_t i = 0; i < length; i++) {
        unsigned char byte = (unsigned char)bytes[i];
        if (byte >= ' ' && byte != '"' && byte != '\\')
            continue;
        draft_add_bytes(draft, bytes + copied, i - copied);
        add_json_escape(draft, byte);
        copied = i + 1;
    }
    if (copied < length)
        draft_add_bytes(draft, bytes + copied, length - copied);
    draft_add_char(draft, '"');
}

void draft_cut(Draft *draft, size_t length) {
    draft->length = length;
    draft_add_bytes(draft, "", 0);
}

void draft_free(Draft *draft) {
    free(draft->bytes);
    *draft = (Draft){0};
}

size_t decode_code_point(const char *bytes, size_t available, uint32_t *code_point) {
    static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    if (available == 0)
        return 0;
    uint32_t lead = (unsigned char)bytes[0];
    size_t tail = (size_t)(lead >= 0xc0) + (lead >= 0xe0) + (lead >= 0xf0);
    if (tail >= available || (lead >= 0x80 && tail == 0) || lead > 0xf4)
        return 0;
    uint32_t value = tail == 0 ? lead : lead & (0x3fu >> tail);
    for (size_t i = 1; i <= tail; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        value = value << 6 | (uint32_t)(bytes[i] & 0x3f);
    }
    if (value < smallest[tail] || value > 0x10ffff || (value >= 0xd800 && value <= 0xdfff))
        return 0;
    *code_point = value;
    return tail + 1;
}
