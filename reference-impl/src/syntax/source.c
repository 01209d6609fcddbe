// What a source file may be made of (NCIP-030 S9).
#include "base/text.h"
#include "syntax/syntax.h"

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

// With no mark, UTF-16 shows in the NUL beside each of its first two characters. But a string
// literal may hold NULs.
static bool is_utf16(NcsText source) {
    const char *at = source.bytes;
    if (text_starts_with(source, text_of("\xFF\xFE")) ||
        text_starts_with(source, text_of("\xFE\xFF")))
        return true;
    return source.length >= 4 && at[0] != '"' &&
           ((at[0] && !at[1] && at[2] && !at[3]) || (!at[0] && at[1] && !at[2] && at[3]));
}

static void copy_source(Unit *unit, void *argument) {
    NcsText source = *(NcsText *)argument;
    if (source.length > MAX_SOURCE_BYTES)
        reject(unit, NCS_E_PARSE, NO_SPAN, "the source is larger than the limit of %zu MiB",
               MAX_SOURCE_BYTES / MIB);
    if (is_utf16(source))
        reject(unit, NCS_UNEXPECTED_CHAR, (Span){0, 0}, "the source is UTF-16; save it as UTF-8");
    if (text_starts_with(source, text_of(BYTE_ORDER_MARK)))
        source = text_slice(source, strlen(BYTE_ORDER_MARK), source.length);

    uint32_t valid = (uint32_t)valid_prefix(source);
    char *copy = unit_alloc(unit, (size_t)valid + 1);
    unit->source = (NcsText){memcpy(copy, source.bytes, valid), valid};
    if (valid < source.length)
        reject(unit, NCS_UNEXPECTED_CHAR, (Span){valid, valid},
               "byte 0x%02X is not UTF-8 (a legacy code page?); save the source as UTF-8",
               (uint8_t)source.bytes[valid]);
}

bool read_source(Unit *unit, NcsText source) {
    return run_pass(unit, copy_source, &source);
}
