// A compilation unit, and what every pass over it shares: an arena, names, diagnostics, and a way
// out. A pass allocates only from the arena, so it can stop anywhere and leak nothing.
#pragma once

#include <setjmp.h>
#include <stdnoreturn.h>

#include "base/profile.h"
#include "base/stack.h"
#include "syntax/ast.h"

// A map from a pair of pointers to a pointer. Start it zeroed.
typedef struct {
    struct TableEntry *entries;
    size_t count, capacity;
} Table;

// The enums that every script has. The error enums are NULL in compat.
typedef struct {
    Item *option, *result;
    Item *io_error, *net_error, *ai_error, *config_error, *parse_error, *capability_error;
} Prelude;

typedef struct Unit {
    const Profile *profile;
    Stack *stack;
    Arena arena;
    jmp_buf *escape;
    NcsText source; // valid UTF-8, followed by a NUL

    Name **buckets;
    uint32_t bucket_count, name_count;

    NcsDiagnostic **diagnostics;
    size_t diagnostic_count;
    NcsDiagnostic fatal; // what stopped a pass; `kind` is NULL if nothing did

    // Parsed.
    Declaration *header;
    const NcsCapability **capabilities; // the same, by position
    uint32_t capability_count;
    bool has_header;
    Span header_span;
    Function *top; // its body is a block of all top-level items and statements
    uint32_t height;

    // Resolved.
    Prelude prelude;
    Function *main;      // or NULL
    Function *functions; // all of them, constants and `top` too, through `next_in_unit`
    uint32_t function_count, local_count;
    Table members;
} Unit;

// The stack that a recursive pass may use for each level of Unit.height.
#define PASS_FRAME_BYTES (768 * STACK_SCALE)

// Runs `pass` with stack for a recursive walk of the tree. False if the unit has an error after.
bool run_pass(Unit *unit, void (*pass)(Unit *, void *), void *argument);
// The same, with `bytes` of stack.
bool run_pass_with_stack(Unit *unit, size_t bytes, void (*pass)(Unit *, void *), void *argument);

// Puts the diagnostics in source order and gives them their lines and columns.
void finish_diagnostics(Unit *unit);
const NcsDiagnostic *first_error(const Unit *unit);

// ---- For use inside a pass only. Each may end it, when out of memory. ----

void report(Unit *unit, NcsCode code, Span span, const char *format, ...) PRINTF_LIKE(4);
// Reports, and ends the pass.
noreturn void reject(Unit *unit, NcsCode code, Span span, const char *format, ...) PRINTF_LIKE(4);

// Zeroed memory.
void *unit_alloc(Unit *unit, size_t size);
#define NEW(unit, Kind) ((Kind *)unit_alloc(unit, sizeof(Kind)))
#define NEW_ARRAY(unit, Kind, count) ((Kind *)unit_alloc(unit, sizeof(Kind) * (count)))

Name *intern(Unit *unit, NcsText text);
const Name *name_of(Unit *unit, const char *string);
// The names with `separator` between them, as one name. Stops before `end`, which may be NULL.
const Name *join_names(Unit *unit, const NameList *names, const NameList *end,
                       const char *separator);

// Where the value for the key is kept; it holds NULL at first. `a` is not NULL. The place lasts
// until the next table_at.
void **table_at(Unit *unit, Table *table, const void *a, const void *b);

// ---- For use anywhere. ----

void *table_get(const Table *table, const void *a, const void *b);
bool name_is(const Name *name, const char *string);

static inline NcsText name_text(const Name *name) {
    return (NcsText){name->text, name->length};
}
