// What the parser's files share. Each function stands under the rule of NCIP-030 S13 that it
// parses; an error ends the pass.
#pragma once

#include "syntax/lexer.h"

typedef struct {
    Unit *unit;
    Lexer lexer;
    Token token;           // the next one
    uint32_t previous_end; // of the last one taken
    uint32_t nesting;
    uint32_t height; // of the tallest tree since the innermost begin_subtree
    bool in_head;    // of an `if`, `while`, `for` or `match`, where `{` starts the body
    bool out_of_stack;
} Parser;

// Appends `node` to the list whose last link is `tail`, and moves `tail` on.
#define APPEND(tail, node) (*(tail) = (node), (tail) = &(*(tail))->next)

// ---- parser.c ----

Token advance(Parser *p);
bool consume(Parser *p, TokenKind kind);
void expect(Parser *p, TokenKind kind);
const Name *expect_name(Parser *p);
noreturn void expected(Parser *p, const char *what);
noreturn void syntax_error(Parser *p, Span span, const char *message);
// For `[ x { "," x } [ "," ] ] closer`: whether an x comes next. Takes the comma or the closer.
bool more_items(Parser *p, TokenKind closer, uint32_t taken);

// Bracket a subtree, so that `height` is known when it ends. `levels` is what it adds.
uint32_t begin_subtree(Parser *p);
void end_subtree(Parser *p, uint32_t outer, uint32_t levels);
// Counts one link of a chain, which makes the tree so far the child of a new node.
void add_level(Parser *p);
// A subtree that also counts toward MAX_NESTING.
uint32_t begin_nested(Parser *p);
void end_nested(Parser *p, uint32_t outer);

// The items and statements of `text`, which is the source or the prelude.
Function *parse_top(Parser *p);
void start_parser(Parser *p, Unit *unit, NcsText text);

static inline bool at(const Parser *p, TokenKind kind) {
    return p->token.kind == kind;
}

static inline Span span_from(const Parser *p, uint32_t start) {
    return (Span){start, p->previous_end};
}

// ---- parse_type.c ----

NameList *parse_name(Parser *p);
// A path. If `type_arguments` is not NULL, `::<...>` may end it.
Path parse_path(Parser *p, Type **type_arguments);
Type *parse_type(Parser *p);
void expect_closing_angle(Parser *p);

// ---- parse_pattern.c ----

Pattern *parse_pattern(Parser *p);
bool accept_literal(Parser *p, Literal *literal);

// ---- parse_expr.c ----

Expr *new_expr(Parser *p, ExprKind kind, uint32_t start);
Expr *parse_expr(Parser *p);
// An expression inside brackets (`in_head` false) or before a body (true).
Expr *parse_expr_as(Parser *p, bool in_head);
// An expression where a statement may start: a block-like one ends it, and it may be an assignment.
Expr *parse_statement_expr(Parser *p);
bool is_block_like(const Expr *expr);

// ---- parse_control.c ----

// A block, map, `if`, `match`, loop or `scope`; NULL if none starts here.
Expr *parse_block_like(Parser *p);
// `return`, `break`, `continue` or `spawn`; NULL if none starts here.
Expr *parse_flow(Parser *p);

// ---- parse_block.c ----

Expr *parse_block(Parser *p);
Expr *parse_block_or_map(Parser *p);
// Statements, up to `closer`, which is left.
void parse_statements(Parser *p, Expr *block, TokenKind closer);

// ---- parse_item.c ----

// NULL if no item starts here.
Item *parse_item(Parser *p);
