// The `json` module (manual 22).
#pragma once

#include "runtime/vm.h"

// The characters that have a short escape, and the letter of each.
#define JSON_ESCAPED "\"\\\b\f\n\r\t/"
#define JSON_LETTERS "\"\\bfnrt/"

// `Some` of the document's value, or `None` if it is not RFC 8259.
Value json_parse(Vm *vm, const Value *arguments);

// How many bytes at the start of `text`, up to a piece of work, stand for themselves in a string.
static inline size_t json_plain_length(NcsText text) {
    size_t length = 0;
    for (size_t most = next_piece(text.length); length < most; length++) {
        uint8_t c = (uint8_t)text.bytes[length];
        if (c < ' ' || c == '"' || c == '\\')
            break;
    }
    return length;
}
