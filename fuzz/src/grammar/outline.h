// Finds the subtrees of a grammar in any text, well-formed or not.
#pragma once

#include "grammar/grammar.h"

// Only this much of a text is looked at.
enum {
    OUTLINE_MAX_TEXT = 1 << 16
};

typedef enum {
    SPAN_RULE, // a match of a rule's body
    SPAN_ITEM, // one round of a repeat, which could be left out
    SPAN_GAP,  // an empty place where one more round could stand
} SpanKind;

typedef struct {
    SpanKind kind;
    const Symbol *symbol; // any text of this symbol could take the span's place
    size_t start, end;
} Span;

typedef struct MemoEntry MemoEntry;

// Start from `{0}`; reuse it from text to text.
typedef struct {
    Span *spans; // a parent comes before its children
    size_t count, capacity;
    bool complete; // the whole text is one match of the start rule
    MemoEntry *memo;
    uint32_t round; // tells this text's memo entries from those of earlier ones
} Outline;

// Takes time linear in the text's length.
void outline_text(Outline *outline, const Grammar *grammar, const char *text, size_t length);
void outline_free(Outline *outline);
