// Paths and types.
#include "syntax/parser.h"

NameList *parse_name(Parser *p) {
    NameList *node = NEW(p->unit, NameList);
    node->span = p->token.span;
    node->name = expect_name(p);
    return node;
}

// In `let x: Option<Int>= ...` the lexer has joined the `>` to the `=`.
void expect_closing_angle(Parser *p) {
    if (!at(p, TOKEN_GREATER_EQUAL)) {
        expect(p, TOKEN_GREATER);
        return;
    }
    p->token.kind = TOKEN_ASSIGN;
    p->previous_end = ++p->token.span.start;
}

// type { "," type }
static Type *parse_types(Parser *p, uint32_t *count) {
    Type *types = NULL;
    Type **tail = &types;
    do {
        APPEND(tail, parse_type(p));
        ++*count;
    } while (consume(p, TOKEN_COMMA) && !(*count == 1 && at(p, TOKEN_CLOSE_PAREN)));
    return types;
}

// path = identifier { "::" identifier }
Path parse_path(Parser *p, Type **type_arguments) {
    Path path = {.segments = parse_name(p)};
    for (NameList **tail = &path.segments->next; consume(p, TOKEN_COLON_COLON);) {
        if (type_arguments && consume(p, TOKEN_LESS)) {
            uint32_t count = 0;
            *type_arguments = parse_types(p, &count);
            expect_closing_angle(p);
            break;
        }
        if (at(p, TOKEN_SPAWN)) // `proc::spawn`
            p->token.kind = TOKEN_NAME;
        APPEND(tail, parse_name(p));
    }
    return path;
}

// "(" [ type { "," type } ] ")", after the "(". As with values, `(T)` is T and `(T,)` a tuple.
static Type *parse_tuple_type(Parser *p, Type *tuple) {
    tuple->kind = TYPE_TUPLE;
    if (!at(p, TOKEN_CLOSE_PAREN))
        tuple->arguments = parse_types(p, &tuple->count);
    bool is_group = tuple->count == 1 && p->lexer.text.bytes[p->previous_end - 1] != ',';
    expect(p, TOKEN_CLOSE_PAREN);
    return is_group ? tuple->arguments : tuple;
}

// type_atom = path [ "<" type { "," type } ">" ] | "[" type "]" | "{" type ":" type "}" | tuple
static Type *parse_type_atom(Parser *p) {
    Type *type = NEW(p->unit, Type);
    if (consume(p, TOKEN_OPEN_PAREN))
        return parse_tuple_type(p, type);
    if (consume(p, TOKEN_OPEN_BRACKET)) {
        *type = (Type){.kind = TYPE_LIST, .arguments = parse_type(p), .count = 1};
        expect(p, TOKEN_CLOSE_BRACKET);
    } else if (consume(p, TOKEN_OPEN_BRACE)) {
        *type = (Type){.kind = TYPE_MAP, .arguments = parse_type(p), .count = 2};
        expect(p, TOKEN_COLON);
        type->arguments->next = parse_type(p);
        expect(p, TOKEN_CLOSE_BRACE);
    } else if (at(p, TOKEN_NAME)) {
        type->path = parse_path(p, NULL);
        if (consume(p, TOKEN_LESS)) {
            type->arguments = parse_types(p, &type->count);
            expect_closing_angle(p);
        }
    } else {
        expected(p, "a type");
    }
    return type;
}

// type = type_atom { "?" }
Type *parse_type(Parser *p) {
    uint32_t start = p->token.span.start;
    uint32_t outer = begin_nested(p);
    Type *type = parse_type_atom(p);
    type->span = span_from(p, start);
    while (consume(p, TOKEN_QUESTION)) {
        Type *optional = NEW(p->unit, Type);
        *optional = (Type){
            .kind = TYPE_OPTIONAL, .span = span_from(p, start), .arguments = type, .count = 1};
        type = optional;
        if (++p->height >= MAX_NESTING)
            syntax_error(p, type->span, "this type nests deeper than the limit");
    }
    end_nested(p, outer);
    return type;
}
