// A text being written. Start from `{0}`. Once anything is added, `bytes` ends in a NUL.
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct {
    char *bytes;
    size_t length, capacity;
} Draft;

void draft_add(Draft *draft, const char *text);
void draft_add_bytes(Draft *draft, const char *bytes, size_t length);
void draft_add_char(Draft *draft, char byte);
void draft_add_int(Draft *draft, int64_t number);
void draft_add_code_point(Draft *draft, uint32_t code_point);
// Adds UTF-8 text as a JSON string, quotes included.
void draft_add_json(Draft *draft, const char *bytes, size_t length);
// Cuts the text to its first `length` bytes.
void draft_cut(Draft *draft, size_t length);
void draft_free(Draft *draft);

// Returns the length of the UTF-8 character at `bytes`, or 0 if there is no valid one.
size_t decode_code_point(const char *bytes, size_t available, uint32_t *code_point);
