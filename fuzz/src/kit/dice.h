// Seeded random numbers (SplitMix64): the same sequence on every machine.
//
// C leaves the order of a call's arguments and of an operator's operands open, so never roll
// twice in one expression, unless `&&`, `||` or `?:` orders the rolls.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint64_t state;
} Dice;

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define PICK(dice, array) ((array)[dice_below((dice), COUNT(array))])

static inline uint64_t dice_next(Dice *dice) {
    uint64_t bits = dice->state += 0x9e3779b97f4a7c15u;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9u;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebu;
    return bits ^ (bits >> 31);
}

static inline Dice dice_from_seed(uint64_t seed) {
    Dice scrambler = {seed};
    return (Dice){dice_next(&scrambler)};
}

// From 0 to bound - 1. The bound is below 2^32.
static inline size_t dice_below(Dice *dice, size_t bound) {
    return (size_t)(((dice_next(dice) >> 32) * (uint64_t)bound) >> 32);
}

// From low to high, both included.
static inline int dice_between(Dice *dice, int low, int high) {
    return low + (int)dice_below(dice, (size_t)(high - low) + 1);
}

static inline bool dice_chance(Dice *dice, int percent) {
    return (int)dice_below(dice, 100) < percent;
}
