// Passes that change a definition and its uses together. They know two shapes that most languages
// share: `... NAME ... = VALUE;` and `KEYWORD NAME(PARAMETERS) ... { BODY }`.
#include "reduce/reducer.h"

#include <stdlib.h>

// How a piece of code is wrapped where it is put in. Each way is tried.
typedef enum {
    WRAP_NOTHING,
    WRAP_BRACKETS,
} Wrap;

static size_t first_name(const Tokens *tokens, Span span) {
    while (span.start < span.end && tokens->items[span.start].kind != TOKEN_NAME)
        span.start++;
    return span.start;
}

// Whether the token at `index` is that name on its own: no member, and no label of a field.
static bool is_use(const Tokens *tokens, size_t index, const Token *name) {
    const Token *token = &tokens->items[index];
    return tokens_alike(token, name) && !token_is(token + 1, ":") &&
           (index == 0 || token[-1].kind != TOKEN_CONNECTOR);
}

static bool is_call(const Tokens *tokens, size_t index) {
    const Token *token = &tokens->items[index];
    return token->kind == TOKEN_NAME && token[1].kind == TOKEN_OPEN && token_is(token + 1, "(");
}

static void draft_wrapped(Reducer *reducer, size_t at, Span code, Wrap wrap) {
    if (wrap == WRAP_BRACKETS)
        draft_spell(reducer, at, "(", 1);
    draft_move(reducer, at, code);
    if (wrap == WRAP_BRACKETS)
        draft_append(reducer, ")");
}

static bool inline_variable(Reducer *reducer, size_t equals, Wrap wrap) {
    const Tokens *tokens = &reducer->tokens;
    Span unit = unit_around(tokens, equals);
    Span value = without_separator(tokens, (Span){equals + 1, unit.end});
    size_t name = first_name(tokens, (Span){unit.start, equals});
    if (name == equals)
        return false;

    // Its uses reach to the end of the block, or of the unit that gives the name a new value.
    size_t depth = tokens->items[equals].depth;
    size_t end = tokens->count;
    size_t copied = unit.end;
    draft_copy(reducer, 0, unit.start);
    for (size_t at = unit.end; at < end && tokens->items[at].depth >= depth; at++) {
        if (!is_use(tokens, at, &tokens->items[name]))
            continue;
        if (token_is(&tokens->items[at + 1], "=")) {
            end = unit_end(tokens, at);
            continue;
        }
        draft_copy(reducer, copied, at);
        draft_wrapped(reducer, at, value, wrap);
        copied = at + 1;
    }
    draft_copy(reducer, copied, tokens->count);
    return draft_try_if_shorter(reducer);
}

void inline_variables(Reducer *reducer) {
    const Tokens *tokens = &reducer->tokens;
    for (size_t at = tokens->count; at-- > 0 && reducer_active(reducer);)
        if (at < tokens->count && token_is(&tokens->items[at], "=") &&
            !inline_variable(reducer, at, WRAP_NOTHING))
            inline_variable(reducer, at, WRAP_BRACKETS);
}

typedef struct {
    size_t name;
    Span whole;
    Span body; // with its braces
    Spans parameters;
} Function;

// Adds the body, with the arguments of the call at `call` in place of the parameters.
static void draft_body(Reducer *reducer, const Function *function, size_t call, Wrap wrap) {
    const Tokens *tokens = &reducer->tokens;
    Spans arguments = units_of(tokens, inside(tokens, call + 1));
    Span body = wrap == WRAP_BRACKETS ? function->body : inside(tokens, function->body.start);
    for (size_t at = body.start; at < body.end; at++) {
        Span code = {at, at + 1};
        for (size_t i = 0; i < function->parameters.count && i < arguments.count; i++) {
            const Token *name = &tokens->items[first_name(tokens, function->parameters.items[i])];
            if (name->kind == TOKEN_NAME && is_use(tokens, at, name))
                code = without_separator(tokens, arguments.items[i]);
        }
        draft_move(reducer, at, code);
    }
    free(arguments.items);
}

static bool inline_function(Reducer *reducer, const Function *function, Wrap wrap) {
    const Tokens *tokens = &reducer->tokens;
    size_t copied = 0;
    for (size_t at = 0; at < tokens->count; at++) {
        bool is_definition = at == function->whole.start;
        if (at < copied || !(is_definition || (is_call(tokens, at) &&
                                               is_use(tokens, at, &tokens->items[function->name]))))
            continue;
        draft_copy(reducer, copied, at);
        if (!is_definition)
            draft_body(reducer, function, at, wrap);
        copied = is_definition ? function->whole.end : tree_end(tokens, at + 1);
    }
    draft_copy(reducer, copied, tokens->count);
    return draft_try_if_shorter(reducer);
}

void inline_functions(Reducer *reducer) {
    const Tokens *tokens = &reducer->tokens;
    for (size_t at = 1; at < tokens->count && reducer_active(reducer); at++) {
        if (!is_call(tokens, at) || !is_word_byte(tokens->items[at - 1].text[0]))
            continue;
        Function function = {.name = at, .whole = unit_around(tokens, at)};
        const Token *last = &tokens->items[function.whole.end - 1];
        if (last->kind != TOKEN_CLOSE || !token_is(last, "}"))
            continue;
        function.body = (Span){last->partner, function.whole.end};
        function.parameters = units_of(tokens, inside(tokens, at + 1));
        if (!inline_function(reducer, &function, WRAP_NOTHING))
            inline_function(reducer, &function, WRAP_BRACKETS);
        free(function.parameters.items);
    }
}

// Deletes entry number `position` from every bracket that follows the name at `index`.
static bool remove_position(Reducer *reducer, size_t index, size_t position) {
    const Tokens *tokens = &reducer->tokens;
    size_t copied = 0;
    for (size_t at = index; at < tokens->count; at++) {
        if (at < copied || !is_call(tokens, at) ||
            !tokens_alike(&tokens->items[at], &tokens->items[index]))
            continue;
        Spans entries = units_of(tokens, inside(tokens, at + 1));
        if (position < entries.count) {
            Span entry = entries.items[position];
            // The last entry takes the comma before it along.
            entry.start -= position > 0 && position + 1 == entries.count;
            draft_copy(reducer, copied, entry.start);
            copied = entry.end;
        }
        free(entries.items);
    }
    draft_copy(reducer, copied, tokens->count);
    return draft_try_if_shorter(reducer);
}

void remove_parameters(Reducer *reducer) {
    const Tokens *tokens = &reducer->tokens;
    for (size_t at = 0; at < tokens->count && reducer_active(reducer); at++) {
        if (!is_call(tokens, at))
            continue;
        Spans entries = units_of(tokens, inside(tokens, at + 1));
        for (size_t position = entries.count; position-- > 0 && at < tokens->count;)
            remove_position(reducer, at, position);
        free(entries.items);
    }
}
