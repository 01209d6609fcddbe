// Passes that put something simpler in place of a phrase: a run of tokens that may be an
// expression or a statement. Without a grammar that is a guess, which the oracle checks.
#include "reduce/reducer.h"

#include <stdlib.h>

enum {
    MAX_ENDS = 3,      // of the phrases that start at one token, besides the longest
    SHORT_PHRASE = 40, // tokens; from a longer one, only parts near the surface are hoisted
};

static bool starts_phrase(const Tokens *tokens, size_t index) {
    const Token *token = &tokens->items[index];
    if (token->kind == TOKEN_CLOSE || token->kind == TOKEN_SEPARATOR ||
        token->kind == TOKEN_CONNECTOR || token->kind == TOKEN_END)
        return false;
    if (index == 0)
        return true;
    const Token *last = token - 1;
    if (token_is(token, "{"))
        return true;
    if (last->kind == TOKEN_CONNECTOR)
        return false;
    if (token->kind == TOKEN_OPERATOR)
        return token->length == 1 && !token_ends_operand(last);
    return !token_ends_operand(last) || token_is(last, "}") || token_starts_line(token);
}

// A name is not cut off from its arguments or from the rest of its path.
static bool ends_phrase(const Tokens *tokens, size_t end) {
    const Token *last = &tokens->items[end - 1];
    const Token *next = &tokens->items[end];
    if (last->kind == TOKEN_NAME && token_is(next, "("))
        return false;
    if (last->kind == TOKEN_NAME && next->kind == TOKEN_CONNECTOR && next->length > 1)
        return false;
    return token_ends_operand(last);
}

// The phrases that start at `start` and end by `limit`, the longest first.
static Spans phrases_at(const Tokens *tokens, size_t start, size_t limit) {
    Spans phrases = {0};
    if (!starts_phrase(tokens, start))
        return phrases;
    size_t end = without_separator(tokens, (Span){start, unit_end(tokens, start)}).end;
    end = end < limit ? end : limit;

    size_t ends[MAX_ENDS];
    size_t count = 0;
    for (size_t at = tree_end(tokens, start); at < end && count < MAX_ENDS;
         at = tree_end(tokens, at))
        if (ends_phrase(tokens, at))
            ends[count++] = at;
    spans_add(&phrases, start, end);
    while (count > 0)
        spans_add(&phrases, start, ends[--count]);
    return phrases;
}

// What a phrase might shrink to: the insides of its brackets, and its smaller phrases.
static Spans parts_of(const Tokens *tokens, Span phrase) {
    Spans parts = {0};
    size_t surface = tokens->items[phrase.start].depth;
    bool is_short = phrase.end - phrase.start <= SHORT_PHRASE;
    for (size_t at = phrase.start; at < phrase.end; at++) {
        const Token *token = &tokens->items[at];
        if (token->depth > surface + (is_short ? 2 : 1))
            continue;
        if (token_is(token, "{") && token->kind == TOKEN_OPEN)
            spans_add(&parts, at + 1, token->partner);
        Spans phrases = phrases_at(tokens, at, phrase.end);
        for (size_t i = 0; i < phrases.count; i++)
            spans_add(&parts, at, phrases.items[i].end);
        free(phrases.items);
    }
    return parts;
}

// Where types are checked, a part of another type can only stand as a statement.
static bool try_as_statement(Reducer *reducer, Span phrase, Span part) {
    draft_copy(reducer, 0, phrase.start);
    draft_move(reducer, phrase.start, part);
    draft_append(reducer, ";");
    draft_copy(reducer, phrase.end, reducer->tokens.count);
    return draft_try_if_shorter(reducer);
}

static bool hoist(Reducer *reducer, Span phrase) {
    const Tokens *tokens = &reducer->tokens;
    // A last statement can also become its block's value.
    const Token *next = &tokens->items[phrase.end];
    bool is_last = token_is(next, ";") && next[1].kind == TOKEN_CLOSE;

    bool lacks_terminator =
        (token_is(next - 1, "}") || token_is(next, "}")) && next->kind != TOKEN_SEPARATOR &&
        phrase.end - phrase.start <= SHORT_PHRASE && tokens->items[phrase.start].depth > 0;

    Spans parts = parts_of(tokens, phrase);
    bool taken = false;
    for (size_t i = 0; i < parts.count && !taken; i++)
        taken = (is_last &&
                 try_replace(reducer, (Span){phrase.start, phrase.end + 1}, parts.items[i])) ||
                try_replace(reducer, phrase, parts.items[i]);
    for (size_t i = 0; i < parts.count && !taken && lacks_terminator; i++)
        taken = try_as_statement(reducer, phrase, parts.items[i]);
    free(parts.items);
    return taken;
}

static bool simplify(Reducer *reducer, Span phrase) {
    const Tokens *tokens = &reducer->tokens;
    const TextList *simplest = &tokens->lexicon->simplest;
    const Token *first = &tokens->items[phrase.start];
    const Token *last = &tokens->items[phrase.end - 1];
    Token whole = {.text = first->text,
                   .length = (size_t)(last->text - first->text) + last->length};

    for (size_t i = 0; i < simplest->count && reducer_active(reducer); i++) {
        const Text *simple = &simplest->items[i];
        if (token_is(&whole, simple->data))
            break;
        draft_copy(reducer, 0, phrase.start);
        draft_spell(reducer, phrase.start, simple->data, simple->length);
        draft_copy(reducer, phrase.end, tokens->count);
        if (draft_try(reducer))
            return true;
        if (reducer->last_trial == TRIAL_MALFORMED)
            break; // no expression can stand here
    }
    return false;
}

static void for_each_phrase(Reducer *reducer, bool (*improve)(Reducer *, Span)) {
    const Tokens *tokens = &reducer->tokens;
    for (size_t at = 0; at < tokens->count && reducer_active(reducer);) {
        Spans phrases = phrases_at(tokens, at, tokens->count);
        bool taken = false;
        for (size_t i = 0; i < phrases.count && !taken; i++)
            taken = improve(reducer, phrases.items[i]);
        free(phrases.items);
        at += !taken;
    }
}

// `f(a + b)` becomes `a`, and `if c { s }` becomes `s`.
void hoist_phrases(Reducer *reducer) {
    reducer->edit = EDIT_HOIST;
    for_each_phrase(reducer, hoist);
    reducer->edit = EDIT_OTHER;
}

// `f(a + b)` becomes `0`.
void simplify_phrases(Reducer *reducer) {
    for_each_phrase(reducer, simplify);
}
