#include "reduce/reducer.h"

#include "util/hash.h"
#include "util/memory.h"

#include <stdlib.h>
#include <string.h>

static uint64_t *find_slot(uint64_t *slots, size_t capacity, uint64_t hash) {
    size_t at = hash & (capacity - 1);
    while (slots[at] != 0 && slots[at] != hash)
        at = (at + 1) & (capacity - 1);
    return &slots[at];
}

static void grow_tried(Reducer *reducer) {
    size_t capacity = reducer->tried_capacity ? reducer->tried_capacity * 2 : 1024;
    uint64_t *slots = xalloc(capacity * sizeof *slots);
    for (size_t i = 0; i < reducer->tried_capacity; i++)
        *find_slot(slots, capacity, reducer->tried[i]) = reducer->tried[i];
    free(reducer->tried);
    reducer->tried = slots;
    reducer->tried_capacity = capacity;
}

// Notes the text as tried, and tells whether it is new.
static bool note_tried(Reducer *reducer, const Text *text) {
    if (reducer->tried_count * 2 >= reducer->tried_capacity)
        grow_tried(reducer);
    uint64_t hash = hash_text(text) | UINT64_C(1) << 63; // 0 marks a free slot
    uint64_t *slot = find_slot(reducer->tried, reducer->tried_capacity, hash);
    if (*slot == hash)
        return false;
    *slot = hash;
    reducer->tried_count++;
    return true;
}

Reducer reducer_start(const Lexicon *lexicon, Oracle *oracle, const Text *source) {
    Reducer reducer = {.oracle = oracle, .source = text_copy(source)};
    reducer.tokens = tokens_read(lexicon, &reducer.source);
    note_tried(&reducer, source);
    return reducer;
}

Text reducer_finish(Reducer *reducer) {
    tokens_free(&reducer->tokens);
    text_free(&reducer->draft);
    free(reducer->tried);
    return reducer->source;
}

bool reducer_active(const Reducer *reducer) {
    return reducer->oracle->trials_left > 0;
}

// Adds the white space before a token, or a space where two words would run together.
static void draft_space(Reducer *reducer, const Token *token, char first) {
    Text *draft = &reducer->draft;
    if (draft->length == 0)
        return;
    if (token->space == 0 && is_word_byte(draft->data[draft->length - 1]) && is_word_byte(first))
        text_add_char(draft, ' ');
    text_append(draft, token->text - token->space, token->space);
}

void draft_move(Reducer *reducer, size_t index, Span span) {
    if (span.start >= span.end)
        return;
    const Token *first = &reducer->tokens.items[span.start];
    const Token *last = &reducer->tokens.items[span.end - 1];
    draft_space(reducer, &reducer->tokens.items[index], first->text[0]);
    text_append(&reducer->draft, first->text, (size_t)(last->text - first->text) + last->length);
    reducer->draft_tokens += span.end - span.start;
}

void draft_copy(Reducer *reducer, size_t start, size_t end) {
    draft_move(reducer, start, (Span){start, end});
}

void draft_spell(Reducer *reducer, size_t index, const char *bytes, size_t length) {
    draft_space(reducer, &reducer->tokens.items[index], bytes[0]);
    text_append(&reducer->draft, bytes, length);
    reducer->draft_tokens++;
}

void draft_append(Reducer *reducer, const char *spelling) {
    text_add(&reducer->draft, spelling);
    reducer->draft_tokens++;
}

static void draft_clear(Reducer *reducer) {
    reducer->draft.length = 0;
    reducer->draft_tokens = 0;
}

static void take_draft(Reducer *reducer) {
    const Lexicon *lexicon = reducer->tokens.lexicon;
    Text old = reducer->source;
    reducer->source = reducer->draft;
    reducer->draft = old;
    tokens_free(&reducer->tokens);
    reducer->tokens = tokens_read(lexicon, &reducer->source);
    reducer->successes++;
}

bool draft_try(Reducer *reducer) {
    Text *draft = &reducer->draft;
    Oracle *oracle = reducer->oracle;
    if (draft->length == 0 || draft->data[draft->length - 1] != '\n')
        text_add_char(draft, '\n');

    Trial trial = TRIAL_DULL;
    if (reducer_active(reducer) && note_tried(reducer, draft)) {
        trial = oracle->judge(oracle->context, draft, reducer->edit);
        oracle->trials_left = trial == TRIAL_STOP ? 0 : oracle->trials_left - 1;
    }
    if (trial == TRIAL_INTERESTING)
        take_draft(reducer);
    draft_clear(reducer);
    reducer->last_trial = trial;
    return trial == TRIAL_INTERESTING;
}

bool draft_try_if_shorter(Reducer *reducer) {
    if (reducer->draft_tokens < reducer->tokens.count)
        return draft_try(reducer);
    draft_clear(reducer);
    return false;
}

bool try_replace(Reducer *reducer, Span old, Span kept) {
    if (!reducer_active(reducer))
        return false;
    draft_copy(reducer, 0, old.start);
    draft_move(reducer, old.start, kept);
    draft_copy(reducer, old.end, reducer->tokens.count);
    return draft_try_if_shorter(reducer);
}
