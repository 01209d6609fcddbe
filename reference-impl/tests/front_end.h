// For tests of the checker and the renderings: a unit of their own, taken through the front end.
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include <cmocka.h>

#include "base/text.h"
#include "check/check.h"
#include "syntax/syntax.h"

typedef struct {
    Memory memory;
    Stack stack;
    Unit unit;
    bool is_static;
    size_t check_bytes; // of arena that the check phase took
} Front;

static inline Buffer new_buffer(void) {
    static Memory memory;
    memory = memory_from(NULL, NULL);
    return (Buffer){.memory = &memory, .limit = 256 * MIB};
}

PRINTF_LIKE(2) static inline void add_format(Buffer *buffer, const char *format, ...) {
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    assert_in_range(vsnprintf(text, sizeof text, format, arguments), 0, sizeof text - 1);
    va_end(arguments);
    buffer_add_string(buffer, text);
}

// The buffer's text as a C string. More may be added afterwards.
static inline const char *buffer_string(Buffer *buffer) {
    assert_true(buffer_add_char(buffer, '\0'));
    buffer->length--;
    return buffer->bytes;
}

// A number below `bound`, by xorshift.
static inline uint32_t draw(uint64_t *seed, uint32_t bound) {
    *seed ^= *seed << 13;
    *seed ^= *seed >> 7;
    *seed ^= *seed << 17;
    return (uint32_t)(*seed >> 24) % bound;
}

static inline bool open_front(Front *front, NcsText source) {
    *front = (Front){.memory = memory_from(NULL, NULL), .stack.memory = &front->memory};
    stack_enter(&front->stack, MAX_STACK_BYTES);
    front->unit = (Unit){.profile = profile_for(NCS_V1),
                         .stack = &front->stack,
                         .arena = {.memory = &front->memory, .limit = MAX_PROGRAM_BYTES}};
    return read_source(&front->unit, source);
}

static inline void close_front(Front *front) {
    arena_free(&front->unit.arena);
    stack_leave(&front->stack);
}

// Checks a source, which must parse. False if it has an error.
static inline bool check_source(Front *front, const char *source) {
    Unit *unit = &front->unit;
    if (!open_front(front, text_of(source)) || !parse_unit(unit) || !resolve_unit(unit, NULL, NULL))
        fail_msg("%s: %.400s", first_error(unit)->message, source);
    size_t before = unit->arena.total - unit->arena.room;
    bool passed = check_unit_statically(unit, &front->is_static);
    front->check_bytes = unit->arena.total - unit->arena.room - before;
    finish_diagnostics(unit);
    return passed;
}
