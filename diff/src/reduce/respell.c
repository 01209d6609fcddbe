// Passes that change how single tokens are spelled, so that one cause tends to end as one script.
#include "reduce/reducer.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum {
    SHORT_LITERAL = 24, // characters; a longer one is only cut in chunks
    MAX_NAMES = 26,
};

typedef enum {
    THIS_TOKEN,
    ALL_ALIKE, // this one, and all later ones of its spelling
} Reach;

static bool try_spelling(Reducer *reducer, size_t index, const Text *spelling, Reach reach) {
    const Tokens *tokens = &reducer->tokens;
    size_t end = reach == ALL_ALIKE ? tokens->count : index + 1;
    size_t copied = 0;
    if (!reducer_active(reducer) || spelling->length == 0)
        return false;
    for (size_t at = index; at < end; at++) {
        if (!tokens_alike(&tokens->items[at], &tokens->items[index]))
            continue;
        draft_copy(reducer, copied, at);
        draft_spell(reducer, at, spelling->data, spelling->length);
        copied = at + 1;
    }
    draft_copy(reducer, copied, tokens->count);
    return draft_try(reducer);
}

// A literal cut into characters, of which an escape is one. Quotes are outside `characters`.
typedef struct {
    size_t index;
    Reach reach;
    Text text;
    Spans characters; // of bytes
} Literal;

static Literal read_literal(const Tokens *tokens, size_t index, Reach reach) {
    Literal literal = {.index = index, .reach = reach};
    if (index >= tokens->count)
        return literal;
    const Token *token = &tokens->items[index];
    literal.text = text_from_bytes(token->text, token->length);
    size_t quote = token->kind == TOKEN_STRING;
    for (size_t at = quote; at + quote < token->length;) {
        size_t end = at + (token->text[at] == '\\' && at + 1 + quote < token->length ? 2 : 1);
        while (end < token->length && (token->text[end] & 0xC0) == 0x80)
            end++;
        spans_add(&literal.characters, at, end);
        at = end;
    }
    return literal;
}

static void literal_free(Literal *literal) {
    text_free(&literal->text);
    free(literal->characters.items);
}

// Tries the literal with `length` bytes in place of characters `first` up to `end`.
static bool try_splice(Reducer *reducer, Literal *literal, Span range, const char *bytes,
                       size_t length) {
    size_t start = literal->characters.items[range.start].start;
    size_t end = literal->characters.items[range.end - 1].end;
    Text spelling = text_from_bytes(literal->text.data, start);
    text_append(&spelling, bytes, length);
    text_append(&spelling, literal->text.data + end, literal->text.length - end);
    bool taken = try_spelling(reducer, literal->index, &spelling, literal->reach);
    text_free(&spelling);
    if (taken) {
        Literal old = *literal;
        *literal = read_literal(&reducer->tokens, old.index, old.reach);
        literal_free(&old);
    }
    return taken;
}

static void cut_chunks(Reducer *reducer, Literal *literal) {
    const Spans *characters = &literal->characters;
    for (size_t chunk = characters->count; chunk > 0; chunk = chunk > 4 ? chunk / 2 : chunk - 1) {
        // Short chunks are tried at every place, since they may straddle a boundary.
        size_t stride = characters->count <= SHORT_LITERAL && chunk <= 4 ? 1 : chunk;
        for (size_t at = 0; at + chunk <= characters->count && reducer_active(reducer);)
            if (!try_splice(reducer, literal, (Span){at, at + chunk}, "", 0))
                at += stride;
    }
}

// Cuts both ends at once, which takes a part out of a document held in a string.
static bool keep_middle(Reducer *reducer, Literal *literal) {
    const Spans *characters = &literal->characters;
    const char *text = literal->text.data;
    for (size_t first = 1; first < characters->count && first < SHORT_LITERAL; first++) {
        size_t start = characters->items[first].start;
        if (!strchr("([{:,", text[start - 1]))
            continue;
        for (size_t cut = 1; first + cut < characters->count && cut < SHORT_LITERAL; cut++) {
            size_t end = characters->items[characters->count - cut].start;
            if (strchr(")]}:,", text[end]) &&
                try_splice(reducer, literal, (Span){0, characters->count}, text + start,
                           end - start))
                return true;
        }
    }
    return false;
}

static void plain_characters(Reducer *reducer, Literal *literal) {
    const Spans *characters = &literal->characters;
    for (size_t at = 0; at < characters->count && characters->count <= SHORT_LITERAL; at++) {
        char old = literal->text.data[characters->items[at].start];
        // Punctuation is the structure of a document in a string. As a digit it could be another
        // bug.
        const char *plain = isdigit((unsigned char)old)                  ? "01"
                            : ispunct((unsigned char)old) && old != '\\' ? ""
                                                                         : "a";
        for (; *plain && *plain != old; plain++)
            if (try_splice(reducer, literal, (Span){at, at + 1}, plain, 1))
                break;
    }
}

static void shrink_literal(Reducer *reducer, size_t index, Reach reach) {
    Literal literal = read_literal(&reducer->tokens, index, reach);
    bool is_string = literal.text.length > 0 && reducer->tokens.items[index].kind == TOKEN_STRING;
    do
        cut_chunks(reducer, &literal);
    while (is_string && keep_middle(reducer, &literal));
    // The digits of a long number are left alone: they tend to spell a boundary.
    if (is_string || literal.characters.count <= 4)
        plain_characters(reducer, &literal);
    literal_free(&literal);
}

void shrink_literals(Reducer *reducer) {
    const Tokens *tokens = &reducer->tokens;
    for (size_t at = 0; at < tokens->count && reducer_active(reducer); at++) {
        if (tokens->items[at].kind == TOKEN_STRING || tokens->items[at].kind == TOKEN_NUMBER) {
            shrink_literal(reducer, at, ALL_ALIKE);
            shrink_literal(reducer, at, THIS_TOKEN);
        }
    }
}

void prefer_alike(Reducer *reducer) {
    const Tokens *tokens = &reducer->tokens;
    for (size_t i = 0; i < tokens->lexicon->alike.count; i++) {
        TextList family = {0};
        list_add_split(&family, tokens->lexicon->alike.items[i].data, " ");
        for (size_t at = 0; at < tokens->count; at++) {
            if (!token_in(&tokens->items[at], &family))
                continue;
            for (Text *better = family.items; !token_is(&tokens->items[at], better->data); better++)
                if (try_spelling(reducer, at, better, ALL_ALIKE) ||
                    try_spelling(reducer, at, better, THIS_TOKEN))
                    break;
        }
        list_free(&family);
    }
}

static size_t find_spelling(const Tokens *tokens, const Token *wanted) {
    size_t at = 0;
    while (at < tokens->count && !tokens_alike(&tokens->items[at], wanted))
        at++;
    return at;
}

// Gives each name that can change the first free letter, in the case of its own first letter.
// A name that stays long is thus one that the language or its library defines.
void rename_names(Reducer *reducer) {
    const Tokens *tokens = &reducer->tokens;
    for (size_t at = 0; at < tokens->count && reducer_active(reducer); at++) {
        const Token *name = &tokens->items[at];
        if (name->kind != TOKEN_NAME || token_in(name, &tokens->lexicon->simplest) ||
            find_spelling(tokens, name) < at)
            continue;
        char first = name->text[0] >= 'A' && name->text[0] <= 'Z' ? 'A' : 'a';
        char letter[] = {first, '\0'};
        Token wanted = {.text = letter, .length = 1};
        while (letter[0] < first + MAX_NAMES && !tokens_alike(name, &wanted) &&
               find_spelling(tokens, &wanted) < tokens->count)
            letter[0]++;
        if (letter[0] < first + MAX_NAMES)
            try_spelling(reducer, at, &(Text){.data = letter, .length = 1}, ALL_ALIKE);
    }
}
