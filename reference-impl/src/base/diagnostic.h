// Errors and warnings, as ncs.h shows them.
#pragma once

#include <stdarg.h>

#include "ncs.h"

#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))

// Byte offsets into the source.
typedef struct {
    uint32_t start, end;
} Span;

#define NO_SPAN ((Span){UINT32_MAX, UINT32_MAX})

// A place in the source that only moves forward, so that many places cost one pass.
typedef struct {
    uint32_t offset, line, column;
} Position;

#define FIRST_POSITION ((Position){0, 1, 1})

void advance_position(Position *position, NcsText source, uint32_t offset);

// Fills in all but the line and the column.
void describe(NcsDiagnostic *diagnostic, NcsCode code, Span span, const char *format,
              va_list arguments) __attribute__((format(printf, 4, 0)));

// Fills in the line and the column, moving `position` there.
void locate(NcsDiagnostic *diagnostic, NcsText source, Position *position);
