#include "reduce/tandem.h"

#include "reduce/tokens.h"

enum {
    MAX_TOKENS = 20000, // the search for twins is quadratic
};

// Renaming and reformatting keep every token in its place.
static bool runs_parallel(const Tokens *a, const Tokens *b) {
    if (a->count != b->count)
        return false;
    for (size_t at = 0; at < a->count; at++)
        if (!tokens_alike(&a->items[at], &b->items[at]) &&
            (a->items[at].kind != TOKEN_NAME || b->items[at].kind != TOKEN_NAME))
            return false;
    return true;
}

static bool stands_at(const Tokens *tokens, size_t start, const Tokens *model, Span unit) {
    for (size_t i = 0; i < unit.end - unit.start; i++)
        if (!tokens_alike(&tokens->items[start + i], &model->items[unit.start + i]))
            return false;
    return unit_around(tokens, start).start == start;
}

// Counts the units of `tokens` that read like `unit` of `model`, and gives the start of the last.
static size_t count_twins(const Tokens *tokens, const Tokens *model, Span unit, size_t *start) {
    size_t count = 0;
    for (size_t at = 0; at + unit.end - unit.start <= tokens->count; at++) {
        if (stands_at(tokens, at, model, unit)) {
            *start = at;
            count++;
        }
    }
    return count;
}

// Finds the variant's counterpart of a unit, if that is beyond doubt.
static bool find_twin(const Tokens *original, const Tokens *variant, Span unit, Span *twin) {
    size_t start = unit.start;
    if (!runs_parallel(original, variant) && (count_twins(original, original, unit, &start) != 1 ||
                                              count_twins(variant, original, unit, &start) != 1))
        return false;
    *twin = (Span){start, start + unit.end - unit.start};
    return true;
}

// Comments are no part of the alignment, but stay in the text: they may be what matters.
static Tokens read_code(const Lexicon *lexicon, const Text *source, Text *blanked) {
    Tokens tokens = tokens_read(lexicon, source);
    *blanked = text_copy(source);
    for (const Token *token = tokens.items; token->kind != TOKEN_END; token++)
        for (size_t i = 0; token->kind == TOKEN_COMMENT && i < token->length; i++)
            blanked->data[(size_t)(token->text - source->data) + i] = ' ';
    tokens_free(&tokens);
    return tokens_read(lexicon, blanked);
}

static Text without_span(const Text *source, const Text *blanked, const Tokens *tokens, Span span) {
    const Token *first = &tokens->items[span.start];
    const Token *last = &tokens->items[span.end - 1];
    size_t start = (size_t)(first->text - blanked->data) - first->space;
    Text shorter = text_copy(source);
    text_remove(&shorter, start, (size_t)(last->text - blanked->data) + last->length - start);
    return shorter;
}

static bool is_statement(const Tokens *tokens, Span unit) {
    const Token *last = &tokens->items[unit.end - 1];
    return token_is(last, ";") || token_is(last, "}");
}

typedef struct {
    const Lexicon *lexicon;
    PairJudge *judge;
    void *context;
    Text *sources[2];
} Tandem;

// Tries deleting statements from token `*from` backwards, until one goes.
static Trial delete_one(const Tandem *tandem, size_t *from) {
    Text blanked[2];
    Tokens tokens[2];
    for (int side = 0; side < 2; side++)
        tokens[side] = read_code(tandem->lexicon, tandem->sources[side], &blanked[side]);

    Trial trial = tokens[0].count > MAX_TOKENS ? TRIAL_STOP : TRIAL_DULL;
    *from = *from < tokens[0].count ? *from : tokens[0].count;
    while (*from > 0 && trial != TRIAL_INTERESTING && trial != TRIAL_STOP) {
        size_t last = --*from;
        Span spans[2] = {unit_around(&tokens[0], tokens[0].items[last].partner)};
        if (spans[0].end != last + 1 || !is_statement(&tokens[0], spans[0]) ||
            !find_twin(&tokens[0], &tokens[1], spans[0], &spans[1]))
            continue;
        Text shorter[2];
        for (int side = 0; side < 2; side++)
            shorter[side] =
                without_span(tandem->sources[side], &blanked[side], &tokens[side], spans[side]);
        trial = tandem->judge(tandem->context, &shorter[0], &shorter[1]);
        for (int side = 0; side < 2; side++) {
            text_free(trial == TRIAL_INTERESTING ? tandem->sources[side] : &shorter[side]);
            if (trial == TRIAL_INTERESTING)
                *tandem->sources[side] = shorter[side];
        }
        if (trial == TRIAL_INTERESTING)
            *from = spans[0].start;
    }
    for (int side = 0; side < 2; side++) {
        tokens_free(&tokens[side]);
        text_free(&blanked[side]);
    }
    return trial;
}

void reduce_tandem(const Lexicon *lexicon, PairJudge *judge, void *context, Text *original,
                   Text *variant) {
    Tandem tandem = {lexicon, judge, context, {original, variant}};
    Trial trial;
    size_t length;
    do {
        length = original->length;
        size_t from = SIZE_MAX;
        while ((trial = delete_one(&tandem, &from)) == TRIAL_INTERESTING)
            continue;
    } while (trial != TRIAL_STOP && original->length < length);
}
