// Source text to tokens (manual 3), one at a time. For use inside a pass: an error ends it.
#pragma once

#include "syntax/unit.h"

typedef enum {
    TOKEN_NAME, // 0, as Name.keyword is for a plain name
    TOKEN_END,
    TOKEN_LABEL,
    TOKEN_INT,
    TOKEN_FLOAT,
    TOKEN_STRING,
    TOKEN_CHAR,

    TOKEN_AS,
    TOKEN_AWAIT,
    TOKEN_BREAK,
    TOKEN_CONST,
    TOKEN_CONTINUE,
    TOKEN_ELSE,
    TOKEN_ENUM,
    TOKEN_FALSE,
    TOKEN_FN,
    TOKEN_FOR,
    TOKEN_IF,
    TOKEN_IMPL,
    TOKEN_IN,
    TOKEN_LET,
    TOKEN_LOOP,
    TOKEN_MATCH,
    TOKEN_MUT,
    TOKEN_RETURN,
    TOKEN_SCOPE,
    TOKEN_SELF,
    TOKEN_SPAWN,
    TOKEN_STRUCT,
    TOKEN_TRUE,
    TOKEN_USE,
    TOKEN_WHERE,
    TOKEN_WHILE,

    TOKEN_UNDERSCORE,
    TOKEN_HEADER,
    TOKEN_OPEN_PAREN,
    TOKEN_CLOSE_PAREN,
    TOKEN_OPEN_BRACKET,
    TOKEN_CLOSE_BRACKET,
    TOKEN_OPEN_BRACE,
    TOKEN_CLOSE_BRACE,
    TOKEN_COMMA,
    TOKEN_SEMICOLON,
    TOKEN_QUESTION,
    TOKEN_COLON,
    TOKEN_COLON_COLON,
    TOKEN_DOT,
    TOKEN_DOT_DOT,
    TOKEN_ARROW,
    TOKEN_FAT_ARROW,
    TOKEN_BAR,
    TOKEN_OR,
    TOKEN_AND,
    TOKEN_BANG,
    TOKEN_PLUS,
    TOKEN_MINUS,
    TOKEN_STAR,
    TOKEN_SLASH,
    TOKEN_PERCENT,
    TOKEN_EQUAL,
    TOKEN_NOT_EQUAL,
    TOKEN_LESS,
    TOKEN_LESS_EQUAL,
    TOKEN_GREATER,
    TOKEN_GREATER_EQUAL,
    TOKEN_ASSIGN,
    TOKEN_PLUS_ASSIGN,
    TOKEN_MINUS_ASSIGN,
    TOKEN_STAR_ASSIGN,
    TOKEN_SLASH_ASSIGN,
    TOKEN_PERCENT_ASSIGN,
    TOKEN_KIND_COUNT,
} TokenKind;

#define FIRST_KEYWORD TOKEN_AS
#define LAST_KEYWORD TOKEN_WHILE

typedef struct {
    TokenKind kind;
    Span span;
    const Name *name; // of a name, a keyword or a label
    Literal literal;
} Token;

typedef struct {
    Unit *unit;
    NcsText text; // followed by a NUL
    uint32_t at;
} Lexer;

// A lexer placed after any shebang.
Lexer start_lexer(Unit *unit, NcsText text);
// Skips white space and comments. Gives TOKEN_END for ever at the end.
Token next_token(Lexer *lexer);
// If a comment starts here, moves past it (to the line end of a line comment) and gives true.
bool skip_comment(Lexer *lexer);

// A keyword's or a symbol's text; for the other kinds, a description.
const char *token_spelling(TokenKind kind);

// ---- literals.c. Each starts at the literal's first character. ----

void lex_number(Lexer *lexer, Token *token);
void lex_string(Lexer *lexer, Token *token);
// False, without moving, if no Char literal starts at this quote.
bool lex_char(Lexer *lexer, Token *token);

static inline bool is_name_start(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

static inline bool is_name_part(char c) {
    return is_name_start(c) || (c >= '0' && c <= '9');
}
