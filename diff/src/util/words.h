// Command lines as lists of words. Nothing here, or anywhere in the harness, calls a shell.
#ifndef UTIL_WORDS_H
#define UTIL_WORDS_H

#include "util/error.h"
#include "util/text.h"

// Adds the words of `line`, honouring '...', "..." and backslash as a shell does. Nothing expands.
bool words_split(const char *line, TextList *words, Error *error);

// Replaces each `placeholder`, such as "{file}", inside the words from index `first` on.
void words_replace(TextList *words, size_t first, const char *placeholder, const char *value);

// The words as one line that words_split or a shell would read back.
Text words_join(const TextList *words);

#endif
