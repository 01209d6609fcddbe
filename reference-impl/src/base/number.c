#include "base/number.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/text.h"

// Digits past these can only break a tie between two Floats.
#define SIGNIFICANT_DIGITS 800
#define EXPONENT_CAP 100000000000

// digits * 10^exponent
typedef struct {
    int64_t digits;
    int exponent;
} Decimal;

NcsText format_int(int64_t number, char room[NUMBER_ROOM]) {
    uint64_t magnitude = number < 0 ? 0 - (uint64_t)number : (uint64_t)number;
    char *end = room + NUMBER_ROOM;
    char *start = end;
    do {
        *--start = (char)('0' + magnitude % 10);
        magnitude /= 10;
    } while (magnitude);
    if (number < 0)
        *--start = '-';
    return (NcsText){start, (size_t)(end - start)};
}

// A numeral with no decimal point reads the same in every locale.
static bool reads_back(Decimal decimal, double number) {
    char text[48];
    snprintf(text, sizeof text, "%llde%d", (long long)decimal.digits, decimal.exponent);
    return strtod(text, NULL) == number;
}

// Most Floats in scripts have a few decimals, and dividing exact values rounds as reading does.
static bool find_short_decimal(double number, Decimal *decimal) {
    double scale = 1;
    for (int places = 0; places <= 8 && number * scale < 1e15; places++) {
        *decimal = (Decimal){(int64_t)(number * scale + 0.5), -places};
        if ((double)decimal->digits / scale == number)
            return true;
        scale *= 10;
    }
    return false;
}

// At each length, tries the nearer of the two neighbouring decimals and then the other.
static Decimal find_shortest_decimal(double number) {
    char exact[80];
    snprintf(exact, sizeof exact, "%.40e", number);
    const char *exponent = strrchr(exact, 'e');
    const char *fraction = exponent - 40;
    Decimal below = {exact[0] - '0', (int)strtol(exponent + 1, NULL, 10)};
    for (int length = 1;; length++) {
        int next = fraction[length - 1] - '0';
        Decimal nearer = {below.digits + (next >= 5), below.exponent};
        Decimal farther = {below.digits + (next < 5), below.exponent};
        // A normal Float that has a shorter form also has it, padded with zeros, at DBL_DIG.
        if (length >= DBL_DIG || number < DBL_MIN) {
            if (length == DBL_DECIMAL_DIG || reads_back(nearer, number))
                return nearer;
            if (reads_back(farther, number))
                return farther;
        }
        below = (Decimal){below.digits * 10 + next, below.exponent - 1};
    }
}

static char *write_decimal(Decimal decimal, char *out) {
    while (decimal.digits != 0 && decimal.digits % 10 == 0)
        decimal = (Decimal){decimal.digits / 10, decimal.exponent + 1};
    char room[NUMBER_ROOM];
    NcsText digits = format_int(decimal.digits, room);
    int length = (int)digits.length;
    int point = length + decimal.exponent;
    for (int i = point > 0 ? 0 : point - 1; i < length || i < point; i++) {
        if (i == point)
            *out++ = '.';
        *out++ = (char)(i >= 0 && i < length ? digits.bytes[i] : '0');
    }
    return out;
}

NcsText format_float(double number, char room[NUMBER_ROOM]) {
    if (isnan(number))
        return text_of("NaN");
    if (isinf(number))
        return text_of(number < 0 ? "-inf" : "inf");
    char *out = room;
    if (signbit(number))
        *out++ = '-';
    Decimal decimal;
    if (!find_short_decimal(fabs(number), &decimal))
        decimal = find_shortest_decimal(fabs(number));
    return (NcsText){room, (size_t)(write_decimal(decimal, out) - room)};
}

IntStatus read_int(NcsText text, int64_t *number) {
    if (text.length == 0)
        return INT_EMPTY;
    bool negative = text.bytes[0] == '-';
    size_t i = negative || text.bytes[0] == '+';
    if (i == text.length)
        return INT_INVALID;
    *number = 0;
    for (; i < text.length; i++) {
        if (!is_digit(text.bytes[i]))
            return INT_INVALID;
        int digit = text.bytes[i] - '0';
        if (__builtin_mul_overflow(*number, 10, number) ||
            __builtin_add_overflow(*number, negative ? -digit : digit, number))
            return INT_OUT_OF_RANGE;
    }
    return INT_OK;
}

static long long read_exponent(NcsText text) {
    long long exponent = 0;
    for (size_t i = 0; i < text.length; i++)
        if (is_digit(text.bytes[i]) && exponent < EXPONENT_CAP)
            exponent = exponent * 10 + (text.bytes[i] - '0');
    return memchr(text.bytes, '-', text.length) ? -exponent : exponent;
}

double read_float(NcsText text) {
    char numeral[SIGNIFICANT_DIGITS + 32];
    size_t count = 0;
    long long exponent = 0;
    bool in_fraction = false;
    bool inexact = false;
    size_t i = 0;
    for (; i < text.length && text.bytes[i] != 'e' && text.bytes[i] != 'E'; i++) {
        char c = text.bytes[i];
        in_fraction |= c == '.';
        if (!is_digit(c))
            continue;
        exponent -= in_fraction;
        if (count == SIGNIFICANT_DIGITS) {
            exponent++;
            inexact |= c != '0';
        } else if (count > 0 || c != '0') {
            numeral[count++] = c;
        }
    }
    exponent += read_exponent(text_slice(text, i, text.length));
    snprintf(numeral + count, sizeof numeral - count, "%de%lld", inexact, exponent - 1);
    double magnitude = strtod(numeral, NULL);
    return text.bytes[0] == '-' ? -magnitude : magnitude;
}
