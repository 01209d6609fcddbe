// The lexical facts of a language that the reducer uses: the [reducer] section of suite.ini.
// They are hints. With none, or wrong ones, reduction is slower and coarser, but never unsound.
#ifndef REDUCE_LEXICON_H
#define REDUCE_LEXICON_H

#include "suite/suite.h"

typedef struct {
    const char *line_comment;
    const char *quotes;     // the characters that delimit strings
    TextList block_comment; // its opener and its closer, or empty
    TextList operators;     // those of several characters
    TextList connectors;    // operators that join names into one, as in a.b
    TextList keywords;      // words that are never renamed
    TextList continuations; // keywords that carry a statement on after a closing brace
    TextList simplest;      // what to try in place of an expression, the best first
    TextList alike;         // each item: words that can stand for each other, the best first
    const TextList *value_kinds;
} Lexicon;

// The suite must outlive the lexicon. Free it whether or not this succeeds.
bool lexicon_load(Lexicon *lexicon, const Suite *suite, Error *error);
void lexicon_free(Lexicon *lexicon);

#endif
