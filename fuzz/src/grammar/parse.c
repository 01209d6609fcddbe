// Reads the text of a grammar file.
#include "grammar/grammar.h"

#include "kit/memory.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *name, *text;
    size_t length, at;
    Grammar *grammar; // owns all that is allocated, so an error can jump straight out
    bool lexical;
    int nesting;
    GrammarError *error;
    jmp_buf failed;
} Parser;

__attribute__((format(printf, 3, 4))) static _Noreturn void fail(Parser *parser, size_t offset,
                                                                 const char *format, ...) {
    size_t line = 1, column = 1;
    for (size_t i = 0; i < offset; i++) {
        column += (parser->text[i] & 0xc0) != 0x80;
        if (parser->text[i] == '\n') {
            line++;
            column = 1;
        }
    }
    char *message = parser->error->message;
    int used =
        snprintf(message, GRAMMAR_ERROR_SIZE, "%.256s:%zu:%zu: ", parser->name, line, column);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message + used, GRAMMAR_ERROR_SIZE - (size_t)used, format, arguments);
    va_end(arguments);
    longjmp(parser->failed, 1);
}

// The encoding check has refused NUL, so it can stand for the end.
static char current(const Parser *parser) {
    return (char)(parser->at < parser->length ? parser->text[parser->at] : 0);
}

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

// Skips white space and comments, and returns the character after them.
static char peek(Parser *parser) {
    for (bool in_comment = false; current(parser); parser->at++) {
        char c = current(parser);
        in_comment = c == '#' || (in_comment && c != '\n' && c != '\r');
        if (!in_comment && !strchr(" \t\r\n", c))
            break;
    }
    return current(parser);
}

static bool accept(Parser *parser, char c) {
    bool found = peek(parser) == c;
    parser->at += found;
    return found;
}

static void expect(Parser *parser, char c, const char *where) {
    if (!accept(parser, c))
        fail(parser, parser->at, "expected `%c` %s", c, where);
}

static Symbol *new_symbol(Parser *parser, SymbolKind kind, Symbol *child) {
    Grammar *grammar = parser->grammar;
    if (grammar->symbol_count == GRAMMAR_MAX_SYMBOLS)
        fail(parser, parser->at, "more than %d symbols", GRAMMAR_MAX_SYMBOLS);
    grammar->symbols = memory_reserve(grammar->symbols, &grammar->symbol_capacity,
                                      grammar->symbol_count + 1, sizeof(Symbol *));
    Symbol *symbol = memory_zeroed(1, sizeof *symbol);
    *symbol = (Symbol){.kind = kind, .child = child, .weight = 1, .lexical = parser->lexical};
    grammar->symbols[grammar->symbol_count++] = symbol;
    return symbol;
}

static Rule *rule_name(Parser *parser) {
    Grammar *grammar = parser->grammar;
    size_t start = parser->at;
    while (is_letter(current(parser)) || is_digit(current(parser)))
        parser->at++;
    size_t length = parser->at - start;
    for (size_t i = 0; i < grammar->rule_count; i++) {
        const Draft *name = &grammar->rules[i]->name;
        if (name->length == length && memcmp(name->bytes, parser->text + start, length) == 0)
            return grammar->rules[i];
    }
    if (grammar->rule_count == GRAMMAR_MAX_RULES)
        fail(parser, start, "more than %d rules", GRAMMAR_MAX_RULES);
    Rule *rule = memory_zeroed(1, sizeof *rule);
    *rule = (Rule){.index = grammar->rule_count, .offset = start};
    draft_add_bytes(&rule->name, parser->text + start, length);
    grammar->rules[grammar->rule_count++] = rule;
    return rule;
}

static uint32_t four_hex_digits(Parser *parser) {
    char digits[5] = {0};
    for (int i = 0; i < 4; i++) {
        digits[i] = current(parser);
        if (!digits[i] || !strchr("0123456789abcdefABCDEF", digits[i]))
            fail(parser, parser->at, "\\u takes four hexadecimal digits");
        parser->at++;
    }
    return (uint32_t)strtoul(digits, NULL, 16);
}

static uint32_t unicode_escape(Parser *parser, size_t start) {
    uint32_t high = four_hex_digits(parser), low = 0;
    if (high < 0xd800 || high > 0xdfff)
        return high;
    if (parser->length - parser->at >= 2 && memcmp(parser->text + parser->at, "\\u", 2) == 0) {
        parser->at += 2;
        low = four_hex_digits(parser);
    }
    if (high > 0xdbff || low < 0xdc00 || low > 0xdfff)
        fail(parser, start, "a surrogate without its partner");
    return 0x10000 + ((high - 0xd800) << 10) + (low - 0xdc00);
}

// One character between quotes: itself, or a JSON escape.
static uint32_t character(Parser *parser, size_t opening) {
    static const char escapes[] = "\"'\\/bfnrt", meanings[] = "\"'\\/\b\f\n\r\t";
    size_t start = parser->at;
    uint32_t code_point = 0;
    if (!current(parser) || current(parser) == '\n')
        fail(parser, opening, "this quote is not closed on its line");
    parser->at += decode_code_point(parser->text + start, parser->length - start, &code_point);
    if (code_point != '\\')
        return code_point;
    char letter = current(parser);
    const char *escape = letter ? strchr(escapes, letter) : NULL;
    if (!escape && letter != 'u')
        fail(parser, start, "unknown escape; write a backslash as \\\\");
    parser->at++;
    return escape ? (uint32_t)meanings[escape - escapes] : unicode_escape(parser, start);
}

static Symbol *terminal(Parser *parser) {
    Symbol *symbol = new_symbol(parser, SYMBOL_TERMINAL, NULL);
    size_t opening = parser->at++;
    draft_cut(&symbol->text, 0);
    while (current(parser) != '"')
        draft_add_code_point(&symbol->text, character(parser, opening));
    parser->at++;
    return symbol;
}

static uint32_t range_end(Parser *parser) {
    expect(parser, '\'', "as in 'a'..'z'");
    size_t opening = parser->at - 1;
    uint32_t code_point = character(parser, opening);
    if (current(parser) != '\'')
        fail(parser, opening, "single quotes hold one character; a terminal takes double quotes");
    parser->at++;
    return code_point;
}

// range = "'a'" ( ".." "'z'" )?
static Symbol *range(Parser *parser) {
    Symbol *symbol = new_symbol(parser, SYMBOL_RANGE, NULL);
    size_t start = parser->at;
    symbol->low = symbol->high = range_end(parser);
    if (accept(parser, '.')) {
        expect(parser, '.', "as in 'a'..'z'");
        symbol->high = range_end(parser);
    }
    if (symbol->low > symbol->high)
        fail(parser, start, "this range runs backwards");
    return symbol;
}

static Symbol *choice(Parser *parser);

static Symbol *group(Parser *parser) {
    if (++parser->nesting > GRAMMAR_MAX_NESTING)
        fail(parser, parser->at, "groups nest more than %d deep", GRAMMAR_MAX_NESTING);
    parser->at++;
    Symbol *symbol = choice(parser);
    expect(parser, ')', "to close the group");
    parser->nesting--;
    return symbol;
}

// atom = NAME | TERMINAL | range | "(" choice ")"
static Symbol *atom(Parser *parser) {
    char c = peek(parser);
    if (c == '"')
        return terminal(parser);
    if (c == '\'')
        return range(parser);
    if (c == '(')
        return group(parser);
    if (!is_letter(c))
        fail(parser, parser->at, "expected a rule's name, a \"terminal\", a range or a group");
    size_t start = parser->at;
    Symbol *symbol = new_symbol(parser, SYMBOL_RULE, NULL);
    symbol->rule = rule_name(parser);
    if (peek(parser) == '=')
        fail(parser, start, "expected `;` before the next rule");
    return symbol;
}

// item = atom ( "?" | "*" | "+" )?
static Symbol *item(Parser *parser) {
    Symbol *symbol = atom(parser);
    char suffix = peek(parser);
    if (!suffix || !strchr("?*+", suffix))
        return symbol;
    parser->at++;
    symbol = new_symbol(parser, SYMBOL_REPEAT, symbol);
    symbol->low = suffix == '+';
    symbol->high = suffix == '?' ? 1 : UINT32_MAX;
    return symbol;
}

static uint32_t weight(Parser *parser) {
    if (!is_digit(peek(parser)))
        return 1;
    size_t start = parser->at;
    uint32_t value = 0;
    for (; is_digit(current(parser)); parser->at++) {
        value = value * 10 + (uint32_t)(current(parser) - '0');
        if (value > GRAMMAR_MAX_WEIGHT)
            fail(parser, start, "a weight is at most %d", GRAMMAR_MAX_WEIGHT);
    }
    expect(parser, ':', "after a weight");
    return value;
}

// alternative = ( NUMBER ":" )? item*
static Symbol *alternative(Parser *parser) {
    uint32_t its_weight = weight(parser);
    Symbol *first = NULL;
    for (Symbol **link = &first; !strchr("|);", peek(parser)); link = &(*link)->next)
        *link = item(parser);
    Symbol *symbol = first && !first->next ? first : new_symbol(parser, SYMBOL_SEQUENCE, first);
    symbol->weight = its_weight;
    return symbol;
}

// choice = alternative ( "|" alternative )*
static Symbol *choice(Parser *parser) {
    Symbol *first = alternative(parser);
    for (Symbol *last = first; accept(parser, '|'); last = last->next)
        last->next = alternative(parser);
    return first->next || first->weight == 0 ? new_symbol(parser, SYMBOL_CHOICE, first) : first;
}

// rule = NAME "=" choice ";"
static void definition(Parser *parser) {
    size_t start = parser->at;
    if (!is_letter(current(parser)))
        fail(parser, start, "expected a rule's name");
    Rule *rule = rule_name(parser);
    if (rule->body)
        fail(parser, start, "rule `%.64s` is defined twice", rule->name.bytes);
    rule->offset = start;
    parser->lexical = !strpbrk(rule->name.bytes, "abcdefghijklmnopqrstuvwxyz");
    expect(parser, '=', "after the rule's name");
    rule->body = choice(parser);
    expect(parser, ';', "to end the rule");
    if (strcmp(rule->name.bytes, "SKIP") == 0)
        parser->grammar->skip = rule;
}

static void check_encoding(Parser *parser) {
    if (parser->length > GRAMMAR_MAX_FILE_SIZE)
        fail(parser, 0, "the file is larger than %d bytes", GRAMMAR_MAX_FILE_SIZE);
    if (parser->length > 0 && memchr(parser->text, 0, parser->length))
        fail(parser, 0, "the file has NUL bytes, as UTF-16 does; save it as UTF-8");
    uint32_t code_point;
    for (size_t at = 0, step; at < parser->length; at += step) {
        step = decode_code_point(parser->text + at, parser->length - at, &code_point);
        if (step == 0)
            fail(parser, at, "this is not UTF-8 (a legacy code page?); save the file as UTF-8");
    }
}

static void whole_file(Parser *parser) {
    Grammar *grammar = parser->grammar;
    check_encoding(parser);
    while (peek(parser))
        definition(parser);
    if (grammar->rule_count == 0)
        fail(parser, 0, "the grammar has no rules");
    for (size_t i = 0; i < grammar->rule_count; i++) {
        const Rule *rule = grammar->rules[i];
        if (!rule->body)
            fail(parser, rule->offset, "rule `%.64s` is not defined", rule->name.bytes);
    }
    const char *problem;
    const Rule *culprit = grammar_analyse(grammar, &problem);
    if (culprit)
        fail(parser, culprit->offset, "rule `%.64s` %s", culprit->name.bytes, problem);
}

static bool parses(Parser *parser) {
    if (setjmp(parser->failed))
        return false;
    whole_file(parser);
    return true;
}

Grammar *grammar_parse(const char *name, const char *text, size_t length, GrammarError *error) {
    size_t mark = length >= 3 && memcmp(text, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    Parser parser = {.name = name, .text = text + mark, .length = length - mark, .error = error};
    parser.grammar = memory_zeroed(1, sizeof(Grammar));
    if (parses(&parser))
        return parser.grammar;
    grammar_free(parser.grammar);
    return NULL;
}

void grammar_free(Grammar *grammar) {
    if (!grammar)
        return;
    for (size_t i = 0; i < grammar->rule_count; i++) {
        draft_free(&grammar->rules[i]->name);
        free(grammar->rules[i]);
    }
    for (size_t i = 0; i < grammar->symbol_count; i++) {
        draft_free(&grammar->symbols[i]->text);
        free(grammar->symbols[i]);
    }
    free(grammar->symbols);
    free(grammar);
}
