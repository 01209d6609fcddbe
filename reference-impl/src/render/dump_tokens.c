// `ncs tokens`: a line for each token, as docs/tools.md describes.
#include <stdio.h>

#include "base/text.h"
#include "render/escape.h"
#include "syntax/lexer.h"
#include "syntax/syntax.h"

static const char *kind_name(TokenKind kind) {
    static const char *const names[FIRST_KEYWORD] = {
        [TOKEN_NAME] = "name",   [TOKEN_LABEL] = "label",   [TOKEN_INT] = "int",
        [TOKEN_FLOAT] = "float", [TOKEN_STRING] = "string", [TOKEN_CHAR] = "char",
    };
    if (kind < FIRST_KEYWORD)
        return names[kind];
    return kind <= LAST_KEYWORD ? "keyword" : "symbol";
}

static void dump_tokens(Unit *unit, void *out) {
    Lexer lexer = start_lexer(unit, unit->source);
    Position position = FIRST_POSITION;
    for (Token token = next_token(&lexer); token.kind != TOKEN_END; token = next_token(&lexer)) {
        char head[64];
        advance_position(&position, unit->source, token.span.start);
        snprintf(head, sizeof head, "%u:%u %s ", position.line, position.column,
                 kind_name(token.kind));
        buffer_add_string(out, head);
        add_escaped(out, text_slice(unit->source, token.span.start, token.span.end), "");
        buffer_add_char(out, '\n');
    }
}

bool render_tokens(Unit *unit, Buffer *out) {
    return run_pass(unit, dump_tokens, out);
}
