// Control flow (manual 10, 11, 17).
#include "syntax/parser.h"

// if_expr = "if" expr block [ "else" ( if_expr | block ) ]
// A loop, so that a long `else if` chain does not count as nesting.
static Expr *parse_if(Parser *p) {
    uint32_t outer = begin_subtree(p);
    uint32_t links = 0;
    Expr *first = NULL;
    Expr **link = &first;
    do {
        if (!at(p, TOKEN_IF)) {
            *link = parse_block(p);
            break;
        }
        Expr *expr = *link = new_expr(p, EXPR_IF, advance(p).span.start);
        expr->branch.condition = parse_expr_as(p, true);
        expr->branch.then = parse_block(p);
        link = &expr->branch.otherwise;
        links++;
    } while (consume(p, TOKEN_ELSE));

    for (Expr *expr = first; expr && expr->kind == EXPR_IF; expr = expr->branch.otherwise)
        expr->span.end = p->previous_end;
    end_subtree(p, outer, links);
    return first;
}

// match_arm = pattern [ "if" expr ] "=>" ( expr | block )
static Arm *parse_arm(Parser *p) {
    Arm *arm = NEW(p->unit, Arm);
    arm->pattern = parse_pattern(p);
    if (consume(p, TOKEN_IF))
        arm->guard = parse_expr(p);
    expect(p, TOKEN_FAT_ARROW);
    arm->body = parse_statement_expr(p);
    if (!consume(p, TOKEN_COMMA) && !at(p, TOKEN_CLOSE_BRACE) && !is_block_like(arm->body))
        expected(p, "`,` or `}`");
    return arm;
}

// match_expr = "match" expr "{" match_arm { "," match_arm } [ "," ] "}"
static Expr *parse_match(Parser *p) {
    Expr *expr = new_expr(p, EXPR_MATCH, advance(p).span.start);
    expr->match.subject = parse_expr_as(p, true);
    expect(p, TOKEN_OPEN_BRACE);
    bool was_in_head = p->in_head;
    p->in_head = false;
    Arm **tail = &expr->match.arms;
    do
        APPEND(tail, parse_arm(p));
    while (!consume(p, TOKEN_CLOSE_BRACE));
    p->in_head = was_in_head;
    expr->span.end = p->previous_end;
    return expr;
}

// loop_expr = [ label ":" ] ( "loop" | "while" expr | "for" pattern "in" expr ) block
static Expr *parse_loop(Parser *p) {
    Expr *expr = new_expr(p, EXPR_LOOP, p->token.span.start);
    if (at(p, TOKEN_LABEL)) {
        expr->loop.label = advance(p).name;
        expect(p, TOKEN_COLON);
        if (!p->unit->profile->labels_on_any_loop && !at(p, TOKEN_LOOP))
            expected(p, "`loop`");
    }
    if (consume(p, TOKEN_WHILE)) {
        expr->kind = EXPR_WHILE;
        expr->loop.head = parse_expr_as(p, true);
    } else if (consume(p, TOKEN_FOR)) {
        expr->kind = EXPR_FOR;
        expr->loop.pattern = parse_pattern(p);
        expect(p, TOKEN_IN);
        expr->loop.head = parse_expr_as(p, true);
    } else {
        expect(p, TOKEN_LOOP);
    }
    expr->loop.body = parse_block(p);
    expr->span.end = p->previous_end;
    return expr;
}

// scope_expr = "scope" block, and S5's `scope.all`, with or without its `()`
static Expr *parse_scope(Parser *p) {
    Expr *expr = new_expr(p, EXPR_SCOPE, advance(p).span.start);
    if (p->unit->profile->concurrency && consume(p, TOKEN_DOT)) {
        if (!name_is(p->token.name, "all"))
            expected(p, "`all`");
        expect_name(p);
        if (consume(p, TOKEN_OPEN_PAREN))
            expect(p, TOKEN_CLOSE_PAREN);
        expr->task.collects = true;
    }
    expr->task.body = parse_block(p);
    expr->span.end = p->previous_end;
    return expr;
}

Expr *parse_block_like(Parser *p) {
    switch (p->token.kind) {
    case TOKEN_OPEN_BRACE:
        return parse_block_or_map(p);
    case TOKEN_IF:
        return parse_if(p);
    case TOKEN_MATCH:
        return parse_match(p);
    case TOKEN_LABEL:
    case TOKEN_LOOP:
    case TOKEN_WHILE:
    case TOKEN_FOR:
        return parse_loop(p);
    case TOKEN_SCOPE:
        return parse_scope(p);
    default:
        return NULL;
    }
}

static bool at_jump_value(const Parser *p) {
    switch (p->token.kind) {
    case TOKEN_END:
    case TOKEN_SEMICOLON:
    case TOKEN_COMMA:
    case TOKEN_COLON:
    case TOKEN_FAT_ARROW:
    case TOKEN_CLOSE_PAREN:
    case TOKEN_CLOSE_BRACKET:
    case TOKEN_CLOSE_BRACE:
        return false;
    default:
        return !(p->in_head && at(p, TOKEN_OPEN_BRACE));
    }
}

// flow_expr = "return" [ expr ] | "break" [ label ] [ expr ] | "continue" [ label ]
static Expr *parse_jump(Parser *p, ExprKind kind) {
    Expr *expr = new_expr(p, kind, advance(p).span.start);
    if (kind != EXPR_RETURN && at(p, TOKEN_LABEL))
        expr->jump.label = advance(p).name;
    if (kind != EXPR_CONTINUE && at_jump_value(p))
        expr->jump.value = parse_expr(p);
    expr->span.end = p->previous_end;
    return expr;
}

// spawn_expr = "spawn" expr
static Expr *parse_spawn(Parser *p) {
    Expr *expr = new_expr(p, EXPR_SPAWN, advance(p).span.start);
    expr->task.body = parse_expr(p);
    expr->span.end = p->previous_end;
    return expr;
}

Expr *parse_flow(Parser *p) {
    switch (p->token.kind) {
    case TOKEN_RETURN:
        return parse_jump(p, EXPR_RETURN);
    case TOKEN_BREAK:
        return parse_jump(p, EXPR_BREAK);
    case TOKEN_CONTINUE:
        return parse_jump(p, EXPR_CONTINUE);
    case TOKEN_SPAWN:
        return parse_spawn(p);
    default:
        return NULL;
    }
}
