// What the reducer's passes share: the best script so far, and a draft of the next one.
//
// A pass builds a draft from the script's tokens and tries it. A draft that is taken becomes the
// script: tokens before the first change keep their index, and all pointers to tokens go stale.
#ifndef REDUCE_REDUCER_H
#define REDUCE_REDUCER_H

#include "reduce/reduce.h"
#include "reduce/tokens.h"

typedef struct {
    Oracle *oracle;
    Text source;
    Tokens tokens;
    Text draft;
    size_t draft_tokens; // how many the draft has
    uint64_t *tried;     // a hash set of the drafts so far, which also rules out going in circles
    size_t tried_count;
    size_t tried_capacity;
    Edit edit; // what the pass at work does
    size_t successes;
    Trial last_trial;
} Reducer;

Reducer reducer_start(const Lexicon *lexicon, Oracle *oracle, const Text *source);
// Frees the reducer and gives its script.
Text reducer_finish(Reducer *reducer);
bool reducer_active(const Reducer *reducer);

void draft_copy(Reducer *reducer, size_t start, size_t end);
// Each adds something in place of the token at `index`, with the white space that it has.
void draft_move(Reducer *reducer, size_t index, Span span);
void draft_spell(Reducer *reducer, size_t index, const char *bytes, size_t length);
// Adds a token with no space before it.
void draft_append(Reducer *reducer, const char *spelling);
// Each empties the draft. The second gives up on one that has as many tokens as the script.
bool draft_try(Reducer *reducer);
bool draft_try_if_shorter(Reducer *reducer);

// Tries the script with `kept`, which may be empty, in place of `old`.
bool try_replace(Reducer *reducer, Span old, Span kept);

// The passes. remove.c:
void remove_lines(Reducer *reducer);
void remove_units(Reducer *reducer);
void remove_nesting(Reducer *reducer);
void remove_trees(Reducer *reducer);
void remove_mentions(Reducer *reducer);
// hoist.c:
void hoist_phrases(Reducer *reducer);
void simplify_phrases(Reducer *reducer);
// inline.c:
void inline_variables(Reducer *reducer);
void inline_functions(Reducer *reducer);
void remove_parameters(Reducer *reducer);
// respell.c:
void shrink_literals(Reducer *reducer);
void prefer_alike(Reducer *reducer);
void rename_names(Reducer *reducer);
// layout.c:
void lay_out(Reducer *reducer);

#endif
