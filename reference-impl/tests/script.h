// What the tests of ncs.h share.
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "ncs.h"

static inline bool eval_text(NcsVm *vm, const char *source) {
    return ncs_eval(vm, source, strlen(source));
}

// The display form of the last run's value, or the kind of its error.
static inline NcsText outcome_of(const NcsVm *vm) {
    const NcsDiagnostic *error = ncs_error(vm);
    return error ? (NcsText){error->kind, strlen(error->kind)} : ncs_result_text(vm);
}

#define assert_text(text, expected)                                                                \
    do {                                                                                           \
        NcsText actual_ = (text);                                                                  \
        if (actual_.length != strlen(expected) ||                                                  \
            memcmp(actual_.bytes, expected, actual_.length) != 0)                                  \
            fail_msg("got `%.*s`, not `%s`", (int)actual_.length, actual_.bytes, expected);        \
    } while (0)

// SplitMix64.
static inline uint64_t next_random(uint64_t *state) {
    uint64_t z = *state += 0x9E3779B97F4A7C15U;
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9U;
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBU;
    return z ^ (z >> 31);
}
