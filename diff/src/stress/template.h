// The text of a family of scripts, which grows with a size. docs/stress.md describes the marks.
#ifndef STRESS_TEMPLATE_H
#define STRESS_TEMPLATE_H

#include "util/error.h"
#include "util/text.h"

enum {
    MAX_SCRIPT_BYTES = 24 << 20,
    MAX_REPEAT_NESTING = 4,
};

// Whether $LETTER is free to name a set of variants.
bool is_variant_letter(char letter);

// Gives the template with each $LETTER replaced.
Text template_fill(const Text *template, char letter, const Text *replacement);

// Appends the script of that size.
bool template_expand(const Text *template, int64_t size, Text *script, Error *error);

#endif
