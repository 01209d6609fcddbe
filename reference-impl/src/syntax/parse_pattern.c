// Patterns (manual 11.1).
#include "syntax/parser.h"

// literal = int_lit | float_lit | string_lit | char_lit | bool_lit
bool accept_literal(Parser *p, Literal *literal) {
    if (at(p, TOKEN_TRUE) || at(p, TOKEN_FALSE))
        *literal = (Literal){LITERAL_BOOL, .integer = at(p, TOKEN_TRUE)};
    else if (at(p, TOKEN_INT) || at(p, TOKEN_FLOAT) || at(p, TOKEN_STRING) || at(p, TOKEN_CHAR))
        *literal = p->token.literal;
    else
        return false;
    advance(p);
    return true;
}

static Literal parse_negative(Parser *p) {
    if (at(p, TOKEN_INT))
        return (Literal){LITERAL_INT, .integer = -advance(p).literal.integer};
    if (at(p, TOKEN_FLOAT))
        return (Literal){LITERAL_FLOAT, .real = -advance(p).literal.real};
    expected(p, "a number");
}

// pattern { "," pattern } [ "," ] ")". Gives whether there was a comma.
static bool parse_parts(Parser *p, Pattern *whole) {
    Pattern **tail = &whole->parts;
    bool has_comma = false;
    do {
        APPEND(tail, parse_pattern(p));
        has_comma |= at(p, TOKEN_COMMA);
    } while (more_items(p, TOKEN_CLOSE_PAREN, ++whole->count));
    return has_comma;
}

// field_pat = identifier [ ":" pattern ]
static Pattern *parse_field_pattern(Parser *p) {
    NameList *field = parse_name(p);
    Pattern *pattern;
    if (consume(p, TOKEN_COLON)) {
        pattern = parse_pattern(p);
    } else {
        pattern = NEW(p->unit, Pattern);
        *pattern = (Pattern){.kind = PATTERN_BINDING, .span = field->span, .is_shorthand = true};
        pattern->path.segments = field;
    }
    pattern->field = field->name;
    return pattern;
}

// field_pat { "," field_pat } [ "," ] "}", where `..` may stand last
static void parse_field_patterns(Parser *p, Pattern *whole) {
    Pattern **tail = &whole->parts;
    do {
        if (consume(p, TOKEN_DOT_DOT)) {
            whole->has_rest = true;
            expect(p, TOKEN_CLOSE_BRACE);
            return;
        }
        APPEND(tail, parse_field_pattern(p));
    } while (more_items(p, TOKEN_CLOSE_BRACE, ++whole->count));
}

// identifier | path [ "(" patterns ")" ] | path "{" field patterns "}"
static void parse_path_pattern(Parser *p, Pattern *pattern) {
    pattern->path = parse_path(p, NULL);
    if (consume(p, TOKEN_OPEN_PAREN)) {
        pattern->kind = PATTERN_VARIANT;
        parse_parts(p, pattern);
    } else if (consume(p, TOKEN_OPEN_BRACE)) {
        pattern->kind = PATTERN_STRUCT;
        parse_field_patterns(p, pattern);
    } else {
        pattern->kind = pattern->path.segments->next ? PATTERN_VARIANT : PATTERN_BINDING;
    }
}

static Pattern *parse_alternative(Parser *p) {
    uint32_t start = p->token.span.start;
    Pattern *pattern = NEW(p->unit, Pattern);
    pattern->kind = PATTERN_LITERAL;
    if (consume(p, TOKEN_UNDERSCORE)) {
        pattern->kind = PATTERN_WILDCARD;
    } else if (consume(p, TOKEN_MINUS)) {
        pattern->literal = parse_negative(p);
    } else if (at(p, TOKEN_NAME)) {
        parse_path_pattern(p, pattern);
    } else if (consume(p, TOKEN_OPEN_PAREN)) {
        if (!consume(p, TOKEN_CLOSE_PAREN)) {
            pattern->kind = PATTERN_TUPLE;
            if (!parse_parts(p, pattern))
                return pattern->parts;
        }
    } else if (!accept_literal(p, &pattern->literal)) {
        expected(p, "a pattern");
    }
    pattern->span = span_from(p, start);
    return pattern;
}

// pattern = alternative { "|" alternative }
Pattern *parse_pattern(Parser *p) {
    uint32_t start = p->token.span.start;
    uint32_t outer = begin_nested(p);
    Pattern *pattern = parse_alternative(p);
    if (at(p, TOKEN_BAR)) {
        Pattern *choice = NEW(p->unit, Pattern);
        *choice = (Pattern){.kind = PATTERN_OR, .parts = pattern, .count = 1};
        for (Pattern **tail = &pattern->next; consume(p, TOKEN_BAR); choice->count++)
            APPEND(tail, parse_alternative(p));
        choice->span = span_from(p, start);
        pattern = choice;
        add_level(p);
    }
    end_nested(p, outer);
    return pattern;
}
