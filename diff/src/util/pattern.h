// PCRE2 patterns over UTF-8 text. `^` and `$` match at every line.
#ifndef UTIL_PATTERN_H
#define UTIL_PATTERN_H

#include "util/error.h"
#include "util/text.h"

typedef struct Pattern Pattern;

typedef enum {
    PATTERN_SEARCH, // matches anywhere in the subject
    PATTERN_WHOLE,  // matches all of it
} PatternMode;

Pattern *pattern_compile(const char *source, PatternMode mode, Error *error);
// Accepts NULL.
void pattern_free(Pattern *pattern);

// A match that PCRE2 gives up on, past its limits, counts as none.
bool pattern_matches(Pattern *pattern, const char *subject, size_t length);
// Finds the next match at or after `*end`, and sets its bounds.
bool pattern_find(Pattern *pattern, const Text *subject, size_t *start, size_t *end);

bool pattern_has_group(const Pattern *pattern, const char *name);
// Appends what a named group took in the last match, whose subject must still be alive.
bool pattern_group(const Pattern *pattern, const char *name, Text *capture);

#endif
