// A script as tokens and bracket trees. Any bytes can be read so, well formed or not.
#ifndef REDUCE_TOKENS_H
#define REDUCE_TOKENS_H

#include "reduce/lexicon.h"

typedef enum {
    TOKEN_NAME,
    TOKEN_KEYWORD,
    TOKEN_NUMBER,
    TOKEN_STRING,
    TOKEN_COMMENT, // also a shebang or a byte-order mark; a line comment includes its newline
    TOKEN_OPEN,    // a bracket that has its partner; one without is an operator
    TOKEN_CLOSE,
    TOKEN_SEPARATOR, // ; or ,
    TOKEN_CONNECTOR,
    TOKEN_OPERATOR,
    TOKEN_END, // follows the last token
} TokenKind;

typedef struct {
    TokenKind kind;
    const char *text;
    size_t length;
    size_t space;   // bytes of white space before it
    size_t partner; // the index of a bracket's partner; of any other token, its own
    size_t depth;   // brackets around it
} Token;

// Points into the source, which must outlive it. items[count] is a TOKEN_END.
typedef struct {
    const Lexicon *lexicon;
    Token *items;
    size_t count;
} Tokens;

// Tokens `start` up to, but without, `end`.
typedef struct {
    size_t start;
    size_t end;
} Span;

typedef struct {
    Span *items;
    size_t count;
} Spans;

Tokens tokens_read(const Lexicon *lexicon, const Text *source);
void tokens_free(Tokens *tokens);

bool is_word_byte(char c);
bool token_is(const Token *token, const char *spelling);
bool token_in(const Token *token, const TextList *spellings);
bool tokens_alike(const Token *a, const Token *b);
bool token_starts_line(const Token *token);
// A name, a literal or a closing bracket: something that an operator can follow.
bool token_ends_operand(const Token *token);

// The index after the token at `index` or, if it opens a bracket, after its partner.
size_t tree_end(const Tokens *tokens, size_t index);
// What is between the bracket at `open` and its partner.
Span inside(const Tokens *tokens, size_t open);

// A unit is a statement, an item, an argument or an element, with its separator.
// Gives the end of the one that goes on at `index`.
size_t unit_end(const Tokens *tokens, size_t index);
// The innermost unit that holds the token.
Span unit_around(const Tokens *tokens, size_t index);
// The units of a bracket's inside, or of the whole script. Free `items`.
Spans units_of(const Tokens *tokens, Span span);
Span without_separator(const Tokens *tokens, Span span);

void spans_add(Spans *spans, size_t start, size_t end);

#endif
