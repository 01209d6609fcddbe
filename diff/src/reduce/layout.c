// Lays the reduced script out afresh: an item a line, and a statement a line where that is too
// long.
#include "reduce/reducer.h"

#include <stdlib.h>

enum {
    WIDTH = 80,
    MAX_INDENT = 8, // levels; deeper brackets stay on one line
};

static bool wants_space(const Token *last, const Token *next) {
    if (next->kind == TOKEN_SEPARATOR || next->kind == TOKEN_CONNECTOR ||
        last->kind == TOKEN_CONNECTOR)
        return false;
    if (last->kind == TOKEN_OPEN || next->kind == TOKEN_CLOSE)
        return token_is(last, "{") != token_is(next, "}");
    if (next->kind == TOKEN_OPEN && !token_is(next, "{"))
        return last->kind == TOKEN_OPERATOR ? next->space > 0
                                            : !token_ends_operand(last) && next->space > 0;
    if (token_is(next, ":") || token_is(next, "?"))
        return false;
    if (last->kind == TOKEN_OPERATOR && last->space > 0 && next->kind != TOKEN_OPERATOR &&
        last->partner > 0 && token_ends_operand(last - 1))
        return true;
    // Whether an operator is a prefix, or part of a longer one, shows only in the spacing it has.
    if (last->kind == TOKEN_OPERATOR || next->kind == TOKEN_OPERATOR)
        return next->space > 0;
    return true;
}

static size_t width_of(const Tokens *tokens, Span span) {
    size_t width = 0;
    for (size_t at = span.start; at < span.end && width <= WIDTH; at++) {
        const Token *token = &tokens->items[at];
        width += token->length + (at > span.start && wants_space(token - 1, token));
    }
    return width;
}

static void add_units(Text *text, const Tokens *tokens, Span span, size_t indent);

static void add_unit(Text *text, const Tokens *tokens, Span unit, size_t indent) {
    bool fits = indent >= MAX_INDENT || indent * 4 + width_of(tokens, unit) <= WIDTH;
    text_printf(text, "%*s", (int)indent * 4, "");
    for (size_t at = unit.start; at < unit.end; at++) {
        const Token *token = &tokens->items[at];
        if (at > unit.start && wants_space(token - 1, token))
            text_add_char(text, ' ');
        text_append(text, token->text, token->length);
        if (!fits && token->kind == TOKEN_OPEN && token_is(token, "{") &&
            (indent == 0 || width_of(tokens, inside(tokens, at)) > WIDTH / 2) &&
            token->partner > at + 1) {
            text_add_char(text, '\n');
            add_units(text, tokens, inside(tokens, at), indent + 1);
            text_printf(text, "%*s}", (int)indent * 4, "");
            at = token->partner;
        }
    }
    if (text->data[text->length - 1] != '\n')
        text_add_char(text, '\n');
}

static void add_units(Text *text, const Tokens *tokens, Span span, size_t indent) {
    Spans units = units_of(tokens, span);
    for (size_t i = 0; i < units.count; i++)
        add_unit(text, tokens, units.items[i], indent);
    free(units.items);
}

// Where layout matters to the language or to the bug, the oracle refuses and the old one stays.
void lay_out(Reducer *reducer) {
    add_units(&reducer->draft, &reducer->tokens, (Span){0, reducer->tokens.count}, 0);
    draft_try(reducer);
}
