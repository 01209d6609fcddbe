// Blocks and statements, and the map literal, which starts as a block does.
#include "syntax/parser.h"

// let_stmt = "let" [ "mut" ] pattern [ ":" type ] [ "=" expr ] ";", after the "let"
static void parse_let(Parser *p, Stmt *stmt) {
    stmt->kind = STMT_LET;
    stmt->is_mut = consume(p, TOKEN_MUT);
    stmt->pattern = parse_pattern(p);
    if (consume(p, TOKEN_COLON))
        stmt->annotation = parse_type(p);
    if (consume(p, TOKEN_ASSIGN))
        stmt->value = parse_expr(p);
    expect(p, TOKEN_SEMICOLON);
    stmt->has_semicolon = true;
}

// statement = let_stmt | item | expr_stmt | assign_stmt
static Stmt *parse_statement(Parser *p) {
    uint32_t start = p->token.span.start;
    Stmt *stmt = NEW(p->unit, Stmt);
    stmt->item = parse_item(p);
    if (stmt->item) {
        stmt->kind = STMT_ITEM;
    } else if (consume(p, TOKEN_LET)) {
        parse_let(p, stmt);
    } else {
        stmt->kind = STMT_EXPR;
        stmt->value = parse_statement_expr(p);
        stmt->has_semicolon = consume(p, TOKEN_SEMICOLON);
    }
    stmt->span = span_from(p, start);
    return stmt;
}

// map_lit = "{" map_entry { "," map_entry } [ "," ] "}", from the first entry's ":" to the "}"
static void parse_entries(Parser *p, Expr *map, Expr *key) {
    map->kind = EXPR_MAP;
    for (Expr **tail = &map->list.items;; key = parse_expr(p)) {
        APPEND(tail, key);
        expect(p, TOKEN_COLON);
        APPEND(tail, parse_expr(p));
        map->list.count += 2;
        if (!consume(p, TOKEN_COMMA) || at(p, TOKEN_CLOSE_BRACE))
            return;
    }
}

// { statement } [ expr ]
static void parse_contents(Parser *p, Expr *block, TokenKind closer, bool may_be_map) {
    for (Stmt **tail = &block->block.statements; !at(p, closer); may_be_map = false) {
        if (consume(p, TOKEN_SEMICOLON))
            continue;
        if (at(p, TOKEN_END))
            expect(p, closer);
        Stmt *stmt = parse_statement(p);
        if (stmt->kind != STMT_EXPR || stmt->has_semicolon) {
            APPEND(tail, stmt);
        } else if (at(p, closer)) {
            block->block.tail = stmt->value;
        } else if (may_be_map && at(p, TOKEN_COLON) && stmt->value->kind != EXPR_ASSIGN) {
            parse_entries(p, block, stmt->value);
            return;
        } else {
            if (!is_block_like(stmt->value))
                expect(p, TOKEN_SEMICOLON);
            APPEND(tail, stmt);
        }
    }
}

void parse_statements(Parser *p, Expr *block, TokenKind closer) {
    parse_contents(p, block, closer, false);
}

// block = "{" { statement } [ expr ] "}"
static Expr *parse_braces(Parser *p, bool may_be_map) {
    Expr *block = new_expr(p, EXPR_BLOCK, p->token.span.start);
    expect(p, TOKEN_OPEN_BRACE);
    bool was_in_head = p->in_head;
    p->in_head = false;
    uint32_t outer = begin_subtree(p);
    parse_contents(p, block, TOKEN_CLOSE_BRACE, may_be_map);
    end_subtree(p, outer, 2); // the block, and a statement
    p->in_head = was_in_head;
    expect(p, TOKEN_CLOSE_BRACE);
    block->span.end = p->previous_end;
    return block;
}

Expr *parse_block(Parser *p) {
    return parse_braces(p, false);
}

Expr *parse_block_or_map(Parser *p) {
    return parse_braces(p, true);
}
