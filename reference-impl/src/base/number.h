// Numbers to and from decimal text, whatever the C locale.
#pragma once

#include "ncs.h"

// Enough for the smallest Float written without an exponent.
#define NUMBER_ROOM 352

NcsText format_int(int64_t number, char room[NUMBER_ROOM]);

// The shortest digits that read back, with no exponent: `2`, `0.1`, `-0`, `inf`, `NaN`.
NcsText format_float(double number, char room[NUMBER_ROOM]);

typedef enum {
    INT_OK,
    INT_EMPTY,
    INT_INVALID,
    INT_OUT_OF_RANGE,
} IntStatus;

// An optional sign, then decimal digits.
IntStatus read_int(NcsText text, int64_t *number);

// The nearest Float to a well-formed decimal numeral, which may hold `_`. Infinite if too large.
double read_float(NcsText text);
