// The formatter (manual 36). It works on the tokens, so it can neither lose nor invent code; the
// tree only says what part each one plays.
//
//     pieces.c  the source as tokens and comments
//     marks.c   their parts, from the tree
//     layout.c  text, places where a line may break, and groups of such places
//     print.c   which groups break
#pragma once

#include "base/buffer.h"
#include "syntax/lexer.h"

#define LINE_WIDTH 100
#define INDENT_WIDTH 4

// Kinds of pieces beside those of tokens.
enum {
    PIECE_LINE_COMMENT = TOKEN_KIND_COUNT, // the shebang too
    PIECE_BLOCK_COMMENT,
};

typedef enum {
    ROLE_PLAIN,
    // Of both brackets of a pair. Plain ones never break.
    ROLE_LIST,   // its items share a line, or have one each
    ROLE_BODY,   // its items have a line each
    ROLE_BRANCH, // of an `if` that gives a value: all on one line, or as bodies
    // Of tokens before which a chain may break.
    ROLE_OPERATOR, // a binary one, or the `|` of a pattern
    ROLE_LINK,     // the dot of a method call
} Role;

typedef struct {
    Span span;
    uint32_t partner;       // of a bracket, until tidy_pieces
    uint16_t opens, closes; // how many chains start before it, and end after it
    uint8_t kind;           // a TokenKind, or one of the two above
    uint8_t role;
    uint8_t newlines;  // before it, counted up to 2
    bool ends_line;    // the last of a statement or item
    bool adds_comma;   // the last of a match arm that has none
    bool allows_comma; // a closing bracket before which the grammar has an optional comma
} Piece;

// The last one is TOKEN_END.
typedef struct {
    Piece *items;
    uint32_t count;
} Pieces;

static inline bool is_comment(const Piece *piece) {
    return piece->kind >= PIECE_LINE_COMMENT;
}

static inline bool is_opener(const Piece *piece) {
    return piece->kind == TOKEN_OPEN_PAREN || piece->kind == TOKEN_OPEN_BRACKET ||
           piece->kind == TOKEN_OPEN_BRACE || piece->kind == TOKEN_HEADER;
}

static inline bool is_closer(const Piece *piece) {
    return piece->kind == TOKEN_CLOSE_PAREN || piece->kind == TOKEN_CLOSE_BRACKET ||
           piece->kind == TOKEN_CLOSE_BRACE;
}

typedef enum {
    STEP_TEXT,
    STEP_BEGIN, // a group, all of whose lines break or none
    STEP_END,
    STEP_LINE,
    STEP_COMMA, // only if the group breaks
} StepKind;

typedef enum {
    INDENT_INNER,     // one level inside the group
    INDENT_OUTER,     // the group's own level, for its closing bracket
    INDENT_CONTINUED, // after a comment, where the code alone would not break: one level more
    INDENT_KEPT,      // the same, on the current level
} Indent;

typedef struct {
    const Piece *piece; // of a text
    uint32_t width;     // of a text; of a group, what must fit on the line to keep it whole
    uint8_t kind;
    uint8_t indent;     // of a line
    bool has_space : 1; // before a text, or in place of a line that does not break
    bool is_forced : 1; // a line or a group
    bool is_blank : 1;  // a forced line with an empty one before it
    bool is_last : 1;   // a line before the closing bracket of a list
} Step;

typedef struct {
    Step *items;
    size_t count;
    size_t depth; // of the most deeply nested group
} Steps;

Pieces read_pieces(Unit *unit);
void mark_pieces(const Unit *unit, Pieces pieces);
// Drops optional commas and stray semicolons, and lifts separators above comments.
Pieces tidy_pieces(Unit *unit, Pieces pieces);
Steps lay_out(Unit *unit, Pieces pieces);
void print_steps(Unit *unit, Steps steps, Buffer *out);

// What is printed for a piece, but for line ends inside it.
NcsText piece_text(const Unit *unit, const Piece *piece);
