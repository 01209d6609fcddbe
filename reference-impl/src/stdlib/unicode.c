#include "stdlib/unicode.h"

#include <unicase.h>
#include <unictype.h>

#define CAPITAL_SIGMA 0x03A3
#define SMALL_SIGMA "\xCF\x83"
#define FINAL_SIGMA "\xCF\x82"
// A character maps to at most three.
#define MAPPED_ROOM 16

// Whether the nearest character in one direction that is not case-ignorable is cased.
static bool is_beside_cased(Vm *vm, NcsText text, size_t at, bool forward) {
    while (at != (forward ? text.length : 0) && spend(vm, 1)) {
        uint32_t code = forward ? next_char(text, &at) : previous_char(text, &at);
        if (!uc_is_property_case_ignorable(code))
            return uc_is_property_cased(code);
    }
    return false;
}

// Maps the character at `*at` and moves past it. Only a sigma's depends on its neighbours.
static NcsText map_char(Vm *vm, NcsText text, size_t *at, bool upper, uint8_t room[MAPPED_ROOM]) {
    size_t start = *at;
    if (next_char(text, at) == CAPITAL_SIGMA && !upper) {
        bool is_final =
            is_beside_cased(vm, text, start, false) && !is_beside_cased(vm, text, *at, true);
        return text_of(is_final ? FINAL_SIGMA : SMALL_SIGMA);
    }
    size_t length = MAPPED_ROOM;
    (upper ? u8_toupper : u8_tolower)((const uint8_t *)text.bytes + start, *at - start, NULL, NULL,
                                      room, &length);
    return (NcsText){(const char *)room, length};
}

// Maps the ASCII at `*at`, as much as `room` takes, and moves past it.
static NcsText map_ascii(NcsText text, size_t *at, bool upper, uint8_t room[BYTES_PER_STEP]) {
    uint8_t first = upper ? 'a' : 'A';
    size_t length = 0;
    for (; length < BYTES_PER_STEP && *at < text.length && !(text.bytes[*at] & 0x80); ++*at) {
        uint8_t c = (uint8_t)text.bytes[*at];
        room[length++] = c >= first && c < first + 26 ? (uint8_t)(c ^ 0x20) : c;
    }
    return (NcsText){(const char *)room, length};
}

static Value map_case(Vm *vm, NcsText text, bool upper) {
    Value mapped = new_string(vm, text.length);
    for (size_t at = 0; at < text.length && spend(vm, 1);) {
        uint8_t room[BYTES_PER_STEP];
        string_append(vm, &mapped,
                      text.bytes[at] & 0x80 ? map_char(vm, text, &at, upper, room)
                                            : map_ascii(text, &at, upper, room));
    }
    return unless_failed(vm, mapped);
}

Value to_upper(Vm *vm, NcsText text) {
    return map_case(vm, text, true);
}

Value to_lower(Vm *vm, NcsText text) {
    return map_case(vm, text, false);
}

NcsText trim_text(Vm *vm, NcsText text) {
    size_t start = 0;
    size_t end = text.length;
    for (size_t at = start; at < end && spend(vm, 1); start = at)
        if (!uc_is_property_white_space(next_char(text, &at)))
            break;
    for (size_t at = end; at > start && spend(vm, 1); end = at)
        if (!uc_is_property_white_space(previous_char(text, &at)))
            break;
    return text_slice(text, start, end);
}
