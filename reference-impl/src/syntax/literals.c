// Numbers, strings and characters (manual 3.4 to 3.7).
#include <math.h>

#include "base/number.h"
#include "base/text.h"
#include "syntax/lexer.h"

#define MAX_CODE_POINT 0x10FFFF

static char peek(const Lexer *lexer, uint32_t ahead) {
    return lexer->text.bytes[lexer->at + ahead];
}

static noreturn void reject_number(Lexer *lexer, const Token *token, const char *why) {
    while (is_name_part(peek(lexer, 0)))
        lexer->at++;
    reject(lexer->unit, NCS_INVALID_NUMBER, (Span){token->span.start, lexer->at}, "%s", why);
}

// Moves past digits and separators. False if there is no digit or the value does not fit.
static bool read_digits(Lexer *lexer, int base, int64_t *value) {
    bool any = false;
    bool overflow = false;
    *value = 0;
    for (;; lexer->at++) {
        int digit = hex_value(peek(lexer, 0));
        if (digit >= 0 && digit < base) {
            any = true;
            overflow |= __builtin_mul_overflow(*value, base, value) ||
                        __builtin_add_overflow(*value, digit, value);
        } else if (peek(lexer, 0) != '_') {
            return any && !overflow;
        }
    }
}

// The rest of a float, from its `.`.
static void lex_fraction(Lexer *lexer, Token *token) {
    int64_t ignored;
    lexer->at++;
    read_digits(lexer, 10, &ignored);
    if (peek(lexer, 0) == 'e' || peek(lexer, 0) == 'E') {
        lexer->at += peek(lexer, 1) == '+' || peek(lexer, 1) == '-' ? 2 : 1;
        if (!is_digit(peek(lexer, 0)))
            reject_number(lexer, token, "this exponent has no digits");
        read_digits(lexer, 10, &ignored);
    }
    double value = read_float(text_slice(lexer->text, token->span.start, lexer->at));
    if (isinf(value))
        reject_number(lexer, token, "this number is too large for a Float");
    token->kind = TOKEN_FLOAT;
    token->literal = (Literal){LITERAL_FLOAT, .real = value};
}

void lex_number(Lexer *lexer, Token *token) {
    bool is_hex = peek(lexer, 0) == '0' && (peek(lexer, 1) == 'x' || peek(lexer, 1) == 'X');
    if (is_hex)
        lexer->at += 2;
    token->kind = TOKEN_INT;
    token->literal.kind = LITERAL_INT;
    bool fits = read_digits(lexer, is_hex ? 16 : 10, &token->literal.integer);
    if (!is_hex && peek(lexer, 0) == '.' && is_digit(peek(lexer, 1)))
        lex_fraction(lexer, token);
    else if (!fits)
        reject_number(lexer, token, "this number has no digits or does not fit in an Int");
    if (is_name_part(peek(lexer, 0)))
        reject_number(lexer, token, "this number has a letter among its digits");
}

// "{" hex { hex } "}", after `\u`. False if malformed or no Unicode scalar value.
static bool read_code_point(Lexer *lexer, uint32_t *code) {
    if (peek(lexer, 0) != '{' || hex_value(peek(lexer, 1)) < 0)
        return false;
    *code = 0;
    for (lexer->at++; hex_value(peek(lexer, 0)) >= 0; lexer->at++) {
        *code = *code * 16 + (uint32_t)hex_value(peek(lexer, 0));
        if (*code > MAX_CODE_POINT)
            return false;
    }
    if (peek(lexer, 0) != '}')
        return false;
    lexer->at++;
    return *code < 0xD800 || *code > 0xDFFF;
}

// One character of a literal. The text does not end here, nor after a backslash here.
static uint32_t read_character(Lexer *lexer) {
    uint32_t start = lexer->at;
    bool is_escape = peek(lexer, 0) == '\\';
    size_t at = start + is_escape;
    uint32_t code = next_char(lexer->text, &at);
    lexer->at = (uint32_t)at;
    if (!is_escape || code == '\\' || code == '"')
        return code;
    switch (code) {
    case 'n':
        return '\n';
    case 't':
        return '\t';
    case 'r':
        return '\r';
    case '0':
        return 0;
    default:
        if (lexer->unit->profile->chars &&
            (code == '\'' || (code == 'u' && read_code_point(lexer, &code))))
            return code;
        reject(lexer->unit, NCS_INVALID_ESCAPE, (Span){start, lexer->at}, "invalid escape");
    }
}

// Where the string that starts here ends: at its closing quote, or past the text if it has none.
static size_t find_string_end(const Lexer *lexer) {
    size_t end = (size_t)lexer->at + 1;
    while (end < lexer->text.length && lexer->text.bytes[end] != '"')
        end += lexer->text.bytes[end] == '\\' ? 2 : 1;
    return end;
}

void lex_string(Lexer *lexer, Token *token) {
    size_t end = find_string_end(lexer);
    if (end >= lexer->text.length)
        reject(lexer->unit, NCS_UNTERMINATED_STRING, (Span){lexer->at, lexer->at + 1},
               "this string has no closing quote");
    // No escape is shorter than the character that it stands for.
    char *bytes = unit_alloc(lexer->unit, end - lexer->at);
    size_t length = 0;
    for (lexer->at++; lexer->at < end;) {
        if (peek(lexer, 0) == '\\')
            length += encode_char(read_character(lexer), bytes + length).length;
        else if (peek(lexer, 0) == '\r' && peek(lexer, 1) == '\n')
            lexer->at++; // how a file ends its lines must not change its strings (S9)
        else
            bytes[length++] = lexer->text.bytes[lexer->at++];
    }
    lexer->at++;
    token->kind = TOKEN_STRING;
    token->literal = (Literal){LITERAL_STRING, .string = {bytes, length}};
}

// char_lit = "'" ( any character but ' or \ | escape ) "'"
bool lex_char(Lexer *lexer, Token *token) {
    if (lexer->text.length - lexer->at < 3 || peek(lexer, 1) == '\'')
        return false;
    Lexer ahead = *lexer;
    ahead.at++;
    uint32_t code = read_character(&ahead);
    if (peek(&ahead, 0) != '\'')
        return false;
    lexer->at = ahead.at + 1;
    token->kind = TOKEN_CHAR;
    token->literal = (Literal){LITERAL_CHAR, .integer = code};
    return true;
}
