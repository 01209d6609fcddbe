// What the fuzz targets share: the engines' entry point, and the way an oracle reports.
#pragma once

#include "kit/dice.h"
#include "ncs_mutator.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

// A target ignores a longer input, so that no engine's settings can make it crawl.
#define MAX_INPUT_BYTES 16384

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

// Campaigns group findings by the oracle's name, which they read from this line.
__attribute__((format(printf, 2, 3))) static inline _Noreturn void
violated(const char *oracle, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "oracle %s: ", oracle);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    abort();
}

#define EXPECT(condition, oracle, ...) ((condition) ? (void)0 : violated(oracle, __VA_ARGS__))

// The arguments of "%.*s" for an NcsText.
#define SHOWN(text) (int)(text).length, (text).bytes

// A target's own choices come from a hash of its input. So an input is an ordinary file, with no
// bytes set aside for settings, and it always behaves the same.
static inline Dice dice_from_input(const uint8_t *data, size_t size) {
    uint64_t hash = size;
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ data[i]) * 0x100000001B3U;
    return dice_from_seed(hash);
}
