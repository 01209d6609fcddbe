#include "syntax/lexer.h"

#include "base/text.h"

static const char *const spellings[TOKEN_KIND_COUNT] = {
    [TOKEN_NAME] = "a name",
    [TOKEN_END] = "the end of the source",
    [TOKEN_LABEL] = "a label",
    [TOKEN_INT] = "an integer",
    [TOKEN_FLOAT] = "a float",
    [TOKEN_STRING] = "a string",
    [TOKEN_CHAR] = "a character",
    [TOKEN_AS] = "as",
    [TOKEN_AWAIT] = "await",
    [TOKEN_BREAK] = "break",
    [TOKEN_CONST] = "const",
    [TOKEN_CONTINUE] = "continue",
    [TOKEN_ELSE] = "else",
    [TOKEN_ENUM] = "enum",
    [TOKEN_FALSE] = "false",
    [TOKEN_FN] = "fn",
    [TOKEN_FOR] = "for",
    [TOKEN_IF] = "if",
    [TOKEN_IMPL] = "impl",
    [TOKEN_IN] = "in",
    [TOKEN_LET] = "let",
    [TOKEN_LOOP] = "loop",
    [TOKEN_MATCH] = "match",
    [TOKEN_MUT] = "mut",
    [TOKEN_RETURN] = "return",
    [TOKEN_SCOPE] = "scope",
    [TOKEN_SELF] = "self",
    [TOKEN_SPAWN] = "spawn",
    [TOKEN_STRUCT] = "struct",
    [TOKEN_TRUE] = "true",
    [TOKEN_USE] = "use",
    [TOKEN_WHERE] = "where",
    [TOKEN_WHILE] = "while",
    [TOKEN_UNDERSCORE] = "_",
    [TOKEN_HEADER] = "#![",
    [TOKEN_OPEN_PAREN] = "(",
    [TOKEN_CLOSE_PAREN] = ")",
    [TOKEN_OPEN_BRACKET] = "[",
    [TOKEN_CLOSE_BRACKET] = "]",
    [TOKEN_OPEN_BRACE] = "{",
    [TOKEN_CLOSE_BRACE] = "}",
    [TOKEN_COMMA] = ",",
    [TOKEN_SEMICOLON] = ";",
    [TOKEN_QUESTION] = "?",
    [TOKEN_COLON] = ":",
    [TOKEN_COLON_COLON] = "::",
    [TOKEN_DOT] = ".",
    [TOKEN_DOT_DOT] = "..",
    [TOKEN_ARROW] = "->",
    [TOKEN_FAT_ARROW] = "=>",
    [TOKEN_BAR] = "|",
    [TOKEN_OR] = "||",
    [TOKEN_AND] = "&&",
    [TOKEN_BANG] = "!",
    [TOKEN_PLUS] = "+",
    [TOKEN_MINUS] = "-",
    [TOKEN_STAR] = "*",
    [TOKEN_SLASH] = "/",
    [TOKEN_PERCENT] = "%",
    [TOKEN_EQUAL] = "==",
    [TOKEN_NOT_EQUAL] = "!=",
    [TOKEN_LESS] = "<",
    [TOKEN_LESS_EQUAL] = "<=",
    [TOKEN_GREATER] = ">",
    [TOKEN_GREATER_EQUAL] = ">=",
    [TOKEN_ASSIGN] = "=",
    [TOKEN_PLUS_ASSIGN] = "+=",
    [TOKEN_MINUS_ASSIGN] = "-=",
    [TOKEN_STAR_ASSIGN] = "*=",
    [TOKEN_SLASH_ASSIGN] = "/=",
    [TOKEN_PERCENT_ASSIGN] = "%=",
};

// The symbols that start with each character, longest first. TOKEN_NAME ends a row.
static const TokenKind symbols[128][4] = {
    ['#'] = {TOKEN_HEADER},
    ['('] = {TOKEN_OPEN_PAREN},
    [')'] = {TOKEN_CLOSE_PAREN},
    ['['] = {TOKEN_OPEN_BRACKET},
    [']'] = {TOKEN_CLOSE_BRACKET},
    ['{'] = {TOKEN_OPEN_BRACE},
    ['}'] = {TOKEN_CLOSE_BRACE},
    [','] = {TOKEN_COMMA},
    [';'] = {TOKEN_SEMICOLON},
    ['?'] = {TOKEN_QUESTION},
    [':'] = {TOKEN_COLON_COLON, TOKEN_COLON},
    ['.'] = {TOKEN_DOT_DOT, TOKEN_DOT},
    ['|'] = {TOKEN_OR, TOKEN_BAR},
    ['&'] = {TOKEN_AND},
    ['!'] = {TOKEN_NOT_EQUAL, TOKEN_BANG},
    ['+'] = {TOKEN_PLUS_ASSIGN, TOKEN_PLUS},
    ['-'] = {TOKEN_ARROW, TOKEN_MINUS_ASSIGN, TOKEN_MINUS},
    ['*'] = {TOKEN_STAR_ASSIGN, TOKEN_STAR},
    ['/'] = {TOKEN_SLASH_ASSIGN, TOKEN_SLASH},
    ['%'] = {TOKEN_PERCENT_ASSIGN, TOKEN_PERCENT},
    ['='] = {TOKEN_EQUAL, TOKEN_FAT_ARROW, TOKEN_ASSIGN},
    ['<'] = {TOKEN_LESS_EQUAL, TOKEN_LESS},
    ['>'] = {TOKEN_GREATER_EQUAL, TOKEN_GREATER},
};

const char *token_spelling(TokenKind kind) {
    return spellings[kind];
}

// Safe at the end of the text, whose NUL matches nothing.
static bool accept_text(Lexer *lexer, const char *text) {
    uint32_t length = 0;
    for (; text[length]; length++)
        if (lexer->text.bytes[lexer->at + length] != text[length])
            return false;
    lexer->at += length;
    return true;
}

// S9 has only LF and CRLF. In a file saved with CR alone, a comment would hide all the rest.
static void refuse_cr_lines(Lexer *lexer) {
    NcsText text = lexer->text;
    const char *cr = memchr(text.bytes + lexer->at, '\r', text.length - lexer->at);
    uint32_t after = cr ? (uint32_t)(cr + 1 - text.bytes) : 0;
    if (cr && after < text.length && !memchr(text.bytes, '\n', lexer->at))
        reject(lexer->unit, NCS_UNEXPECTED_CHAR, (Span){after - 1, after},
               "the lines end in CR alone; save the source with LF or CRLF");
}

static void skip_line(Lexer *lexer) {
    const char *end = memchr(lexer->text.bytes + lexer->at, '\n', lexer->text.length - lexer->at);
    if (!end)
        refuse_cr_lines(lexer);
    lexer->at = (uint32_t)(end ? (size_t)(end - lexer->text.bytes) : lexer->text.length);
}

Lexer start_lexer(Unit *unit, NcsText text) {
    if (unit->name_count == 0) {
        for (int kind = FIRST_KEYWORD; kind <= TOKEN_UNDERSCORE; kind++)
            intern(unit, text_of(spellings[kind]))->keyword = (uint8_t)kind;
    }
    Lexer lexer = {unit, text, 0};
    if (text_starts_with(text, text_of("#!")) && text.bytes[2] != '[')
        skip_line(&lexer);
    return lexer;
}

// Manual 3.1: block comments nest.
bool skip_comment(Lexer *lexer) {
    uint32_t start = lexer->at;
    if (accept_text(lexer, "//")) {
        skip_line(lexer);
        return true;
    }
    if (!accept_text(lexer, "/*"))
        return false;
    for (size_t depth = 1; depth > 0;) {
        if (lexer->at == lexer->text.length)
            reject(lexer->unit, NCS_UNTERMINATED_BLOCK_COMMENT, (Span){start, start + 2},
                   "this block comment has no closing `*/`");
        if (accept_text(lexer, "/*"))
            depth++;
        else if (accept_text(lexer, "*/"))
            depth--;
        else
            lexer->at++;
    }
    return true;
}

static void skip_layout(Lexer *lexer) {
    for (;;) {
        char c = lexer->text.bytes[lexer->at];
        if (c == ' ' || (c >= '\t' && c <= '\r'))
            lexer->at++;
        else if (c != '/' || !skip_comment(lexer))
            return;
    }
}

static const Name *lex_name(Lexer *lexer) {
    uint32_t start = lexer->at;
    while (is_name_part(lexer->text.bytes[lexer->at]))
        lexer->at++;
    return intern(lexer->unit, text_slice(lexer->text, start, lexer->at));
}

// label = "'" identifier
static void lex_label(Lexer *lexer, Token *token) {
    uint32_t start = lexer->at++;
    token->kind = TOKEN_LABEL;
    if (is_name_start(lexer->text.bytes[lexer->at]))
        token->name = lex_name(lexer);
    if (!token->name || token->name->keyword)
        reject(lexer->unit, NCS_INVALID_LABEL, (Span){start, lexer->at},
               "a `'` must be followed by the name of a label");
}

static noreturn void reject_character(Lexer *lexer) {
    size_t end = lexer->at;
    uint32_t code = next_char(lexer->text, &end);
    Span span = {lexer->at, (uint32_t)end};
    if (code > ' ' && code < 0x7F)
        reject(lexer->unit, NCS_UNEXPECTED_CHAR, span, "unexpected character `%c`", (char)code);
    reject(lexer->unit, NCS_UNEXPECTED_CHAR, span, "unexpected character U+%04X", code);
}

static TokenKind lex_symbol(Lexer *lexer) {
    uint8_t first = (uint8_t)lexer->text.bytes[lexer->at];
    if (first < COUNT_OF(symbols)) {
        for (const TokenKind *kind = symbols[first]; *kind != TOKEN_NAME; kind++)
            if (accept_text(lexer, spellings[*kind]))
                return *kind;
    }
    reject_character(lexer);
}

Token next_token(Lexer *lexer) {
    skip_layout(lexer);
    Token token = {.span.start = lexer->at};
    char c = lexer->text.bytes[lexer->at];
    if (lexer->at == lexer->text.length) {
        token.kind = TOKEN_END;
    } else if (is_name_start(c)) {
        token.name = lex_name(lexer);
        token.kind = (TokenKind)token.name->keyword;
    } else if (is_digit(c)) {
        lex_number(lexer, &token);
    } else if (c == '"') {
        lex_string(lexer, &token);
    } else if (c == '\'') {
        if (!lexer->unit->profile->chars || !lex_char(lexer, &token))
            lex_label(lexer, &token);
    } else {
        token.kind = lex_symbol(lexer);
    }
    token.span.end = lexer->at;
    return token;
}
