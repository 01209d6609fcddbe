// The ceilings that hold whatever the budgets. docs/limits.md explains them to users.
#pragma once

#include <stddef.h>
#include <stdint.h>

#define KIB ((size_t)1024)
#define MIB (1024 * KIB)

#define MAX_SOURCE_BYTES (16 * MIB)
#define MAX_NESTING 256
#define MAX_TREE_HEIGHT 20000
#define MAX_DIAGNOSTICS 1000
#define MAX_CALL_DEPTH 20000
#define MAX_LIVE_BYTES (1024 * MIB)
#define MAX_CAPTURED_BYTES (4 * MIB)
#define MAX_TASKS 1000
#define MAX_JSON_DEPTH 128

// Memory that is not the script's values follows the memory budget between a floor and a ceiling,
// so that a small budget keeps the whole process small.
#define MIN_PROGRAM_BYTES (16 * MIB)
#define MAX_PROGRAM_BYTES (1024 * MIB)
#define MIN_STACK_BYTES (24 * MIB)
#define MAX_STACK_BYTES (256 * MIB)
#define MIN_DISPLAY_BYTES (4 * MIB)
#define MAX_DISPLAY_BYTES (64 * MIB)

static inline size_t clamp_budget(uint64_t budget, size_t least, size_t most) {
    if (budget < least)
        return least;
    return budget > most ? most : (size_t)budget;
}
