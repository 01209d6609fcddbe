// "Did you mean" for misspelt names.
#ifndef UTIL_SUGGEST_H
#define UTIL_SUGGEST_H

#include "util/error.h"
#include "util/text.h"

// The name closest to `word`, or NULL when none is close.
const char *nearest_name(const char *word, const TextList *names);

// Fails with "unknown WHAT 'WORD'", then the nearest name, or all the names when they are few.
bool fail_unknown(Error *error, const char *what, const char *word, const TextList *names);

#endif
