// The parser's entry points, its view of the tokens, and its limits.
#include "syntax/parser.h"

#include "base/number.h"
#include "syntax/syntax.h"

#define STACK_PER_NESTING (2 * KIB * STACK_SCALE)

Token advance(Parser *p) {
    Token taken = p->token;
    p->previous_end = taken.span.end;
    p->token = next_token(&p->lexer);
    return taken;
}

bool consume(Parser *p, TokenKind kind) {
    if (!at(p, kind))
        return false;
    advance(p);
    return true;
}

// Lexing is the earlier phase, so its errors win even if they come later in the source.
static void finish_lexing(Parser *p) {
    while (next_token(&p->lexer).kind != TOKEN_END) {
    }
}

void syntax_error(Parser *p, Span span, const char *message) {
    finish_lexing(p);
    reject(p->unit, NCS_E_PARSE, span, "%s", message);
}

static noreturn void mismatch(Parser *p, const char *quote, const char *what) {
    finish_lexing(p);
    const char *found = at(p, TOKEN_NAME) ? p->token.name->text : token_spelling(p->token.kind);
    const char *mark = at(p, TOKEN_NAME) || p->token.kind >= FIRST_KEYWORD ? "`" : "";
    reject(p->unit, NCS_E_PARSE, p->token.span, "expected %s%s%s, found %s%s%s", quote, what, quote,
           mark, found, mark);
}

void expected(Parser *p, const char *what) {
    mismatch(p, "", what);
}

void expect(Parser *p, TokenKind kind) {
    if (!consume(p, kind))
        mismatch(p, "`", token_spelling(kind));
}

const Name *expect_name(Parser *p) {
    if (!at(p, TOKEN_NAME))
        expected(p, "a name");
    return advance(p).name;
}

bool more_items(Parser *p, TokenKind closer, uint32_t taken) {
    if (taken > 0 && !consume(p, TOKEN_COMMA)) {
        expect(p, closer);
        return false;
    }
    return !consume(p, closer);
}

uint32_t begin_subtree(Parser *p) {
    uint32_t outer = p->height;
    p->height = 0;
    return outer;
}

static noreturn void past_limit(Parser *p, const char *what, int limit) {
    finish_lexing(p);
    reject(p->unit, NCS_E_PARSE, p->token.span, "%s than the limit of %d", what, limit);
}

void add_level(Parser *p) {
    if (++p->height > MAX_TREE_HEIGHT)
        past_limit(p, "this chain is longer", MAX_TREE_HEIGHT);
}

void end_subtree(Parser *p, uint32_t outer, uint32_t levels) {
    while (levels-- > 0)
        add_level(p);
    if (p->height < outer)
        p->height = outer;
}

uint32_t begin_nested(Parser *p) {
    if (++p->nesting > MAX_NESTING)
        past_limit(p, "this nests deeper", MAX_NESTING);
    if (!stack_has_room(p->unit->stack, STACK_MARGIN / 2)) {
        p->out_of_stack = true;
        reject(p->unit, NCS_E_PARSE, p->token.span, "this nests too deep for the stack");
    }
    return begin_subtree(p);
}

void end_nested(Parser *p, uint32_t outer) {
    p->nesting--;
    end_subtree(p, outer, 1);
}

void start_parser(Parser *p, Unit *unit, NcsText text) {
    *p = (Parser){.unit = unit, .lexer = start_lexer(unit, text)};
    advance(p);
}

// cap_scope = string_lit | int_lit
static void parse_scope(Parser *p, NcsCapability *capability) {
    char room[NUMBER_ROOM];
    capability->scope_is_integer = at(p, TOKEN_INT);
    if (at(p, TOKEN_STRING))
        capability->scope = advance(p).literal.string;
    else if (at(p, TOKEN_INT))
        capability->scope =
            name_text(intern(p->unit, format_int(advance(p).literal.integer, room)));
    else
        expected(p, "a string or an integer");
}

// cap_decl = identifier { "." identifier } [ "(" cap_scope ")" ]
static Declaration *parse_declaration(Parser *p) {
    Declaration *declaration = NEW(p->unit, Declaration);
    NameList *parts = parse_name(p);
    for (NameList **tail = &parts->next; consume(p, TOKEN_DOT);) {
        if (at(p, TOKEN_SPAWN)) // the lattice has `proc.spawn`
            p->token.kind = TOKEN_NAME;
        APPEND(tail, parse_name(p));
    }
    declaration->name = join_names(p->unit, parts, NULL, ".");
    declaration->capability.name = declaration->name->text;
    if (consume(p, TOKEN_OPEN_PAREN)) {
        parse_scope(p, &declaration->capability);
        expect(p, TOKEN_CLOSE_PAREN);
    }
    declaration->span = span_from(p, parts->span.start);
    return declaration;
}

static void keep_header(Unit *unit, Declaration *header, uint32_t count) {
    unit->capabilities = NEW_ARRAY(unit, const NcsCapability *, count);
    unit->capability_count = 0;
    unit->header = header;
    for (const Declaration *entry = header; entry; entry = entry->next)
        unit->capabilities[unit->capability_count++] = &entry->capability;
}

// capability_header = "#![" "capabilities" "(" [ cap_decl { "," cap_decl } [ "," ] ] ")" "]"
// Leaves the last token, since taking it would lex the one after.
static bool parse_capability_header(Parser *p) {
    uint32_t start = p->token.span.start;
    if (!consume(p, TOKEN_HEADER))
        return false;
    if (!at(p, TOKEN_NAME) || !name_is(p->token.name, "capabilities"))
        expected(p, "`capabilities`");
    advance(p);
    expect(p, TOKEN_OPEN_PAREN);
    Declaration *header = NULL;
    Declaration **tail = &header;
    uint32_t count = 0;
    for (; more_items(p, TOKEN_CLOSE_PAREN, count); count++)
        APPEND(tail, parse_declaration(p));
    if (!at(p, TOKEN_CLOSE_BRACKET))
        expected(p, "`]`");
    keep_header(p->unit, header, count);
    p->unit->header_span = (Span){start, p->token.span.end};
    return p->unit->has_header = true;
}

Function *parse_top(Parser *p) {
    Function *top = NEW(p->unit, Function);
    top->name = name_of(p->unit, "main");
    top->body = new_expr(p, EXPR_BLOCK, p->token.span.start);
    parse_statements(p, top->body, TOKEN_END);
    top->span = top->body->span = (Span){top->body->span.start, p->token.span.end};
    top->height = p->height + 1;
    return top;
}

// compilation_unit = [ shebang ] [ capability_header ] { item } { statement }
static void unit_pass(Unit *unit, void *parser) {
    start_parser(parser, unit, unit->source);
    if (parse_capability_header(parser))
        advance(parser);
    unit->top = parse_top(parser);
    unit->height = unit->top->height;
}

static void header_pass(Unit *unit, void *parser) {
    start_parser(parser, unit, unit->source);
    parse_capability_header(parser);
}

bool parse_header(Unit *unit) {
    Parser parser;
    return run_pass(unit, header_pass, &parser);
}

// Nearly every script parses on the stack at hand. One that does not starts again on its own.
bool parse_unit(Unit *unit) {
    Parser parser = {0};
    bool parsed = run_pass(unit, unit_pass, &parser);
    if (!parser.out_of_stack)
        return parsed;
    unit->fatal.kind = NULL;
    return run_pass_with_stack(unit, MAX_NESTING * STACK_PER_NESTING, unit_pass, &parser);
}
