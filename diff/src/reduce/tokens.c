#include "reduce/tokens.h"

#include "util/memory.h"

#include <stdlib.h>
#include <string.h>

static const char BOM[] = "\xEF\xBB\xBF";

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool is_among(char c, const char *set) {
    return c != '\0' && strchr(set, c);
}

// Bytes beyond ASCII count as letters, so that no token ends inside a character.
bool is_word_byte(char c) {
    return is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' ||
           (unsigned char)c >= 0x80;
}

static const char *skip_word(const char *at) {
    while (is_word_byte(*at))
        at++;
    return at;
}

static const char *skip_number(const char *at) {
    at = skip_word(at);
    if (at[0] != '.' || !is_digit(at[1]))
        return at;
    at = skip_word(at + 1);
    bool signed_exponent = is_among(at[-1], "eE") && is_among(at[0], "+-") && is_digit(at[1]);
    return signed_exponent ? skip_word(at + 1) : at;
}

static const char *skip_string(const char *at, const char *end) {
    char quote = *at++;
    while (at < end && *at != quote)
        at += *at == '\\' && at + 1 < end ? 2 : 1;
    return at < end ? at + 1 : end;
}

static const char *skip_past(const char *at, const char *end, const char *closer) {
    const char *found = memmem(at, (size_t)(end - at), closer, strlen(closer));
    return found ? found + strlen(closer) : end;
}

// Comments are taken to nest if they balance that way.
static const char *skip_block_comment(const char *start, const char *end, const Text *marks) {
    size_t depth = 0;
    for (const char *at = start; at < end;) {
        bool closes = depth > 0 && starts_with(at, marks[1].data);
        bool opens = !closes && starts_with(at, marks[0].data);
        at += closes ? marks[1].length : opens ? marks[0].length : 1;
        depth += opens;
        if (closes && --depth == 0)
            return at;
    }
    return skip_past(start + marks[0].length, end, marks[1].data);
}

static const char *skip_operator(const Lexicon *lexicon, const char *at) {
    size_t longest = 1;
    for (size_t i = 0; i < lexicon->operators.count; i++) {
        const Text *known = &lexicon->operators.items[i];
        if (known->data[0] == *at && known->length > longest && starts_with(at, known->data))
            longest = known->length;
    }
    return at + longest;
}

// Sets the token's kind, as far as its first bytes tell it, and returns its end.
static const char *scan(const Lexicon *lexicon, Token *token, const char *end) {
    const char *at = token->text;
    const Text *block = lexicon->block_comment.items;
    token->kind = TOKEN_COMMENT;
    if (block && starts_with(at, block[0].data))
        return skip_block_comment(at, end, block);
    bool is_shebang = token->partner <= 1 && starts_with(at, "#!") && at[2] != '[';
    if (is_shebang || starts_with(at, lexicon->line_comment))
        return skip_past(at, end, "\n");
    if (token->partner == 0 && starts_with(at, BOM))
        return at + strlen(BOM);
    if (is_among(*at, lexicon->quotes)) {
        token->kind = TOKEN_STRING;
        return skip_string(at, end);
    }
    if (is_word_byte(*at)) {
        token->kind = is_digit(*at) ? TOKEN_NUMBER : TOKEN_NAME;
        return is_digit(*at) ? skip_number(at) : skip_word(at);
    }
    token->kind = is_among(*at, ";,") ? TOKEN_SEPARATOR : TOKEN_OPERATOR;
    return is_among(*at, "([{}])") ? at + 1 : skip_operator(lexicon, at);
}

static bool closes(const Token *opener, const Token *token) {
    char open = opener->text[0];
    return token->text[0] == (open == '(' ? ')' : open == '[' ? ']' : '}');
}

static void pair_brackets(Tokens *tokens) {
    size_t *open = xalloc((tokens->count + 1) * sizeof *open);
    size_t depth = 0;
    for (size_t i = 0; i < tokens->count; i++) {
        Token *token = &tokens->items[i];
        if (token->kind != TOKEN_OPERATOR)
            continue;
        if (is_among(token->text[0], "([{")) {
            open[depth++] = i;
        } else if (depth > 0 && closes(&tokens->items[open[depth - 1]], token)) {
            token->kind = TOKEN_CLOSE;
            token->partner = open[--depth];
            tokens->items[token->partner].kind = TOKEN_OPEN;
            tokens->items[token->partner].partner = i;
        }
    }
    free(open);

    depth = 0;
    for (Token *token = tokens->items; token->kind != TOKEN_END; token++) {
        depth -= token->kind == TOKEN_CLOSE;
        token->depth = depth;
        depth += token->kind == TOKEN_OPEN;
    }
}

Tokens tokens_read(const Lexicon *lexicon, const Text *source) {
    Tokens tokens = {.lexicon = lexicon};
    const char *at = text_string(source);
    const char *end = at + source->length;
    for (;;) {
        Token *token = ARRAY_PUSH(tokens.items, tokens.count);
        token->space = strspn(at, " \t\r\n");
        token->text = at + token->space;
        token->partner = tokens.count - 1;
        if (token->text == end)
            break;
        at = scan(lexicon, token, end);
        token->length = (size_t)(at - token->text);
        if (token->kind == TOKEN_NAME && token_in(token, &lexicon->keywords))
            token->kind = TOKEN_KEYWORD;
        if (token->kind == TOKEN_OPERATOR && token_in(token, &lexicon->connectors))
            token->kind = TOKEN_CONNECTOR;
    }
    tokens.items[--tokens.count].kind = TOKEN_END;
    pair_brackets(&tokens);
    return tokens;
}

void tokens_free(Tokens *tokens) {
    free(tokens->items);
    *tokens = (Tokens){0};
}

static bool is_spelled(const Token *token, const char *bytes, size_t length) {
    return token->length == length && memcmp(token->text, bytes, length) == 0;
}

bool token_is(const Token *token, const char *spelling) {
    return is_spelled(token, spelling, strlen(spelling));
}

bool token_in(const Token *token, const TextList *spellings) {
    for (size_t i = 0; i < spellings->count; i++)
        if (is_spelled(token, text_string(&spellings->items[i]), spellings->items[i].length))
            return true;
    return false;
}

bool tokens_alike(const Token *a, const Token *b) {
    return is_spelled(a, b->text, b->length);
}

bool token_starts_line(const Token *token) {
    return memchr(token->text - token->space, '\n', token->space) != NULL;
}

bool token_ends_operand(const Token *token) {
    return token->kind == TOKEN_NAME || token->kind == TOKEN_NUMBER ||
           token->kind == TOKEN_STRING || token->kind == TOKEN_CLOSE;
}

size_t tree_end(const Tokens *tokens, size_t index) {
    const Token *token = &tokens->items[index];
    return (token->kind == TOKEN_OPEN ? token->partner : index) + 1;
}

Span inside(const Tokens *tokens, size_t open) {
    return (Span){open + 1, tokens->items[open].partner};
}

// Whether a unit ends between the token at `index` and the one before it.
static bool is_boundary(const Tokens *tokens, size_t index) {
    const Token *last = &tokens->items[index - 1];
    const Token *next = &tokens->items[index];
    if (last->kind == TOKEN_SEPARATOR || last->kind == TOKEN_COMMENT)
        return true;
    if (next->kind == TOKEN_CLOSE || next->kind == TOKEN_END)
        return true;
    if (last->kind != TOKEN_CLOSE || next->kind == TOKEN_SEPARATOR ||
        token_in(next, &tokens->lexicon->continuations))
        return false;
    bool is_operator = next->kind == TOKEN_OPERATOR || next->kind == TOKEN_CONNECTOR;
    return token_starts_line(next) || (token_is(last, "}") && !is_operator);
}

size_t unit_end(const Tokens *tokens, size_t index) {
    do
        index = tree_end(tokens, index);
    while (!is_boundary(tokens, index));
    return index;
}

Span unit_around(const Tokens *tokens, size_t index) {
    size_t start = index;
    while (start > 0 && tokens->items[start - 1].kind != TOKEN_OPEN && !is_boundary(tokens, start))
        start = tokens->items[start - 1].partner;
    return (Span){start, unit_end(tokens, index)};
}

Spans units_of(const Tokens *tokens, Span span) {
    Spans units = {0};
    for (size_t at = span.start; at < span.end; at = units.items[units.count - 1].end)
        spans_add(&units, at, unit_end(tokens, at));
    return units;
}

Span without_separator(const Tokens *tokens, Span span) {
    if (span.end > span.start && tokens->items[span.end - 1].kind == TOKEN_SEPARATOR)
        span.end--;
    return span;
}

void spans_add(Spans *spans, size_t start, size_t end) {
    *ARRAY_PUSH(spans->items, spans->count) = (Span){start, end};
}
