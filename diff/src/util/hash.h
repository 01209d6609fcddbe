// A quick hash that is the same on every machine. It is no defence against chosen input.
#ifndef UTIL_HASH_H
#define UTIL_HASH_H

#include "util/text.h"

uint64_t hash_text(const Text *text);
// Scatters the bits of a number.
uint64_t hash_number(uint64_t number);

#endif
