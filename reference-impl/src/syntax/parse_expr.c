// Operators, postfix forms and the primaries that hold no block (manual 7, 8.1).
#include "syntax/parser.h"

typedef enum {
    LEVEL_NONE,
    LEVEL_OR,
    LEVEL_AND,
    LEVEL_COMPARISON,
    LEVEL_SUM,
    LEVEL_PRODUCT,
} Level;

static const struct {
    Operator op;
    Level level;
} infixes[TOKEN_KIND_COUNT] = {
    [TOKEN_OR] = {OP_OR, LEVEL_OR},
    [TOKEN_AND] = {OP_AND, LEVEL_AND},
    [TOKEN_EQUAL] = {OP_EQUAL, LEVEL_COMPARISON},
    [TOKEN_NOT_EQUAL] = {OP_NOT_EQUAL, LEVEL_COMPARISON},
    [TOKEN_LESS] = {OP_LESS, LEVEL_COMPARISON},
    [TOKEN_LESS_EQUAL] = {OP_LESS_EQUAL, LEVEL_COMPARISON},
    [TOKEN_GREATER] = {OP_GREATER, LEVEL_COMPARISON},
    [TOKEN_GREATER_EQUAL] = {OP_GREATER_EQUAL, LEVEL_COMPARISON},
    [TOKEN_PLUS] = {OP_ADD, LEVEL_SUM},
    [TOKEN_MINUS] = {OP_SUBTRACT, LEVEL_SUM},
    [TOKEN_STAR] = {OP_MULTIPLY, LEVEL_PRODUCT},
    [TOKEN_SLASH] = {OP_DIVIDE, LEVEL_PRODUCT},
    [TOKEN_PERCENT] = {OP_REMAINDER, LEVEL_PRODUCT},
    [TOKEN_PLUS_ASSIGN] = {OP_ADD, LEVEL_NONE},
    [TOKEN_MINUS_ASSIGN] = {OP_SUBTRACT, LEVEL_NONE},
    [TOKEN_STAR_ASSIGN] = {OP_MULTIPLY, LEVEL_NONE},
    [TOKEN_SLASH_ASSIGN] = {OP_DIVIDE, LEVEL_NONE},
    [TOKEN_PERCENT_ASSIGN] = {OP_REMAINDER, LEVEL_NONE},
};

const char *operator_spelling(Operator op) {
    static const char *const spellings[] = {
        [OP_NONE] = "",    [OP_ADD] = "+",         [OP_SUBTRACT] = "-", [OP_MULTIPLY] = "*",
        [OP_DIVIDE] = "/", [OP_REMAINDER] = "%",   [OP_EQUAL] = "==",   [OP_NOT_EQUAL] = "!=",
        [OP_LESS] = "<",   [OP_LESS_EQUAL] = "<=", [OP_GREATER] = ">",  [OP_GREATER_EQUAL] = ">=",
        [OP_AND] = "&&",   [OP_OR] = "||",         [OP_NEGATE] = "-",   [OP_NOT] = "!",
    };
    return spellings[op];
}

Expr *new_expr(Parser *p, ExprKind kind, uint32_t start) {
    Expr *expr = NEW(p->unit, Expr);
    expr->kind = kind;
    expr->span = span_from(p, start);
    return expr;
}

// [ expr { "," expr } [ "," ] ] closer
static Expr *parse_exprs(Parser *p, TokenKind closer, uint32_t *count) {
    Expr *exprs = NULL;
    for (Expr **tail = &exprs; more_items(p, closer, *count); ++*count)
        APPEND(tail, parse_expr_as(p, false));
    return exprs;
}

// tuple_or_group = "(" [ expr { "," expr } [ "," ] ] ")", after the "("
static Expr *parse_tuple_or_group(Parser *p, uint32_t start) {
    if (consume(p, TOKEN_CLOSE_PAREN))
        return new_expr(p, EXPR_LITERAL, start);
    Expr *first = parse_expr_as(p, false);
    if (!consume(p, TOKEN_COMMA)) {
        expect(p, TOKEN_CLOSE_PAREN);
        first->is_parenthesized = true;
        return first;
    }
    uint32_t others = 0;
    first->next = parse_exprs(p, TOKEN_CLOSE_PAREN, &others);
    Expr *tuple = new_expr(p, EXPR_TUPLE, start);
    tuple->list.items = first;
    tuple->list.count = others + 1;
    return tuple;
}

// field_init = identifier [ ":" expr ]
static FieldInit *parse_field_init(Parser *p) {
    NameList *name = parse_name(p);
    FieldInit *field = NEW(p->unit, FieldInit);
    field->name = name->name;
    field->span = name->span;
    field->is_shorthand = !consume(p, TOKEN_COLON);
    if (field->is_shorthand) {
        field->value = new_expr(p, EXPR_PATH, name->span.start);
        field->value->path.segments = name;
    } else {
        field->value = parse_expr_as(p, false);
    }
    return field;
}

// path | struct_lit
// struct_lit = path "{" [ field_init { "," field_init } [ "," ] ] "}"
static Expr *parse_path_or_struct(Parser *p, Expr *named) {
    named->path = parse_path(p, &named->type_arguments);
    named->span.end = p->previous_end;
    if (p->in_head || named->type_arguments || !consume(p, TOKEN_OPEN_BRACE))
        return named;
    Expr *literal = new_expr(p, EXPR_STRUCT, named->span.start);
    literal->record.path = &named->path;
    FieldInit **tail = &literal->record.fields;
    for (; more_items(p, TOKEN_CLOSE_BRACE, literal->record.count); literal->record.count++)
        APPEND(tail, parse_field_init(p));
    literal->span.end = p->previous_end;
    return literal;
}

// primary_expr = literal | path | struct_lit | list_lit | tuple_or_group | block-like | flow_expr
static Expr *parse_primary(Parser *p) {
    uint32_t start = p->token.span.start;
    if (at(p, TOKEN_NAME))
        return parse_path_or_struct(p, new_expr(p, EXPR_PATH, start));
    if (consume(p, TOKEN_OPEN_PAREN))
        return parse_tuple_or_group(p, start);
    Expr *expr = parse_block_like(p);
    if (!expr)
        expr = parse_flow(p);
    if (expr)
        return expr;

    expr = new_expr(p, EXPR_LITERAL, start);
    if (at(p, TOKEN_SELF)) {
        p->token.kind = TOKEN_NAME;
        expr->kind = EXPR_PATH;
        expr->path.segments = parse_name(p);
    } else if (consume(p, TOKEN_OPEN_BRACKET)) {
        expr->kind = EXPR_LIST;
        expr->list.items = parse_exprs(p, TOKEN_CLOSE_BRACKET, &expr->list.count);
    } else if (!accept_literal(p, &expr->literal)) {
        expected(p, "an expression");
    }
    expr->span.end = p->previous_end;
    return expr;
}

// "." identifier [ call_args ] | ".await", after the "."
static void parse_member(Parser *p, Expr *expr, Expr *subject) {
    if (consume(p, TOKEN_AWAIT)) {
        expr->kind = EXPR_AWAIT;
        expr->unary.operand = subject;
        return;
    }
    expr->call.subject = subject;
    expr->call.name = expect_name(p);
    expr->kind = consume(p, TOKEN_OPEN_PAREN) ? EXPR_METHOD : EXPR_FIELD;
    if (expr->kind == EXPR_METHOD)
        expr->call.arguments = parse_exprs(p, TOKEN_CLOSE_PAREN, &expr->call.count);
}

// postfix_expr = primary_expr { member | call_args | "[" expr "]" | "?" }
static Expr *parse_postfixes(Parser *p, Expr *subject, uint32_t start) {
    while (at(p, TOKEN_DOT) || at(p, TOKEN_OPEN_PAREN) || at(p, TOKEN_OPEN_BRACKET) ||
           at(p, TOKEN_QUESTION)) {
        Expr *expr = new_expr(p, EXPR_TRY, start);
        if (consume(p, TOKEN_DOT)) {
            parse_member(p, expr, subject);
        } else if (consume(p, TOKEN_OPEN_PAREN)) {
            expr->kind = EXPR_CALL;
            expr->call.subject = subject;
            expr->call.arguments = parse_exprs(p, TOKEN_CLOSE_PAREN, &expr->call.count);
        } else if (consume(p, TOKEN_OPEN_BRACKET)) {
            expr->kind = EXPR_INDEX;
            expr->binary.left = subject;
            expr->binary.right = parse_expr_as(p, false);
            expect(p, TOKEN_CLOSE_BRACKET);
        } else {
            advance(p);
            expr->unary.operand = subject;
        }
        expr->span.end = p->previous_end;
        add_level(p);
        subject = expr;
    }
    return subject;
}

// unary_expr = ( "-" | "!" ) unary_expr | postfix_expr, and S5's `await task`
static Expr *parse_unary(Parser *p) {
    uint32_t start = p->token.span.start;
    if (!at(p, TOKEN_MINUS) && !at(p, TOKEN_BANG) && !at(p, TOKEN_AWAIT))
        return parse_postfixes(p, parse_primary(p), start);

    TokenKind prefix = advance(p).kind;
    uint32_t outer = begin_nested(p);
    Expr *operand = parse_unary(p);
    end_nested(p, outer);
    Expr *expr = new_expr(p, prefix == TOKEN_AWAIT ? EXPR_AWAIT : EXPR_UNARY, start);
    expr->unary.operand = operand;
    expr->unary.is_prefix = prefix == TOKEN_AWAIT;
    if (prefix != TOKEN_AWAIT)
        expr->unary.op = prefix == TOKEN_MINUS ? OP_NEGATE : OP_NOT;
    return expr;
}

// or_expr down to mul_expr, by precedence climbing: the operators above `floor` that follow `left`
static Expr *parse_infixes(Parser *p, Expr *left, uint32_t start, Level floor) {
    while (infixes[p->token.kind].level > floor) {
        TokenKind kind = advance(p).kind;
        Level level = infixes[kind].level;
        uint32_t right_start = p->token.span.start;
        uint32_t outer = begin_subtree(p);
        Expr *right = parse_infixes(p, parse_unary(p), right_start, level);
        end_subtree(p, outer, 0);
        add_level(p);
        if (level == LEVEL_COMPARISON && infixes[p->token.kind].level == LEVEL_COMPARISON)
            syntax_error(p, p->token.span, "comparisons do not chain; join them with `&&`");

        Expr *expr = new_expr(p, EXPR_BINARY, start);
        expr->binary.op = infixes[kind].op;
        expr->binary.left = left;
        expr->binary.right = right;
        left = expr;
    }
    return left;
}

Expr *parse_expr(Parser *p) {
    uint32_t start = p->token.span.start;
    uint32_t outer = begin_nested(p);
    Expr *expr = parse_infixes(p, parse_unary(p), start, LEVEL_NONE);
    end_nested(p, outer);
    return expr;
}

Expr *parse_expr_as(Parser *p, bool in_head) {
    bool was_in_head = p->in_head;
    p->in_head = in_head;
    Expr *expr = parse_expr(p);
    p->in_head = was_in_head;
    return expr;
}

bool is_block_like(const Expr *expr) {
    switch (expr->kind) {
    case EXPR_BLOCK:
    case EXPR_IF:
    case EXPR_MATCH:
    case EXPR_LOOP:
    case EXPR_WHILE:
    case EXPR_FOR:
    case EXPR_SCOPE:
        return !expr->is_parenthesized;
    default:
        return false;
    }
}

// place = identifier { "." identifier | "[" expr "]" }
static bool is_place(const Expr *expr) {
    while (!expr->is_parenthesized && (expr->kind == EXPR_FIELD || expr->kind == EXPR_INDEX))
        expr = expr->kind == EXPR_FIELD ? expr->call.subject : expr->binary.left;
    return !expr->is_parenthesized && expr->kind == EXPR_PATH && !expr->path.segments->next &&
           !expr->type_arguments;
}

// assign_stmt = place assign_op expr, from the operator on
static Expr *parse_assignment(Parser *p, Expr *place, uint32_t start) {
    if (!is_place(place))
        syntax_error(p, p->token.span, "only a variable, a field or an element can be assigned");
    Expr *expr = new_expr(p, EXPR_ASSIGN, start);
    expr->binary.op = infixes[advance(p).kind].op;
    expr->binary.left = place;
    expr->binary.right = parse_expr(p);
    expr->span.end = p->previous_end;
    add_level(p);
    return expr;
}

Expr *parse_statement_expr(Parser *p) {
    uint32_t start = p->token.span.start;
    uint32_t outer = begin_nested(p);
    Expr *expr = parse_block_like(p);
    // As in Rust, only `.` and `?` carry on after a block-like start.
    if (!expr || !is_block_like(expr) || at(p, TOKEN_DOT) || at(p, TOKEN_QUESTION)) {
        expr = expr ? parse_postfixes(p, expr, start) : parse_unary(p);
        expr = parse_infixes(p, expr, start, LEVEL_NONE);
        if (p->token.kind >= TOKEN_ASSIGN)
            expr = parse_assignment(p, expr, start);
    }
    end_nested(p, outer);
    return expr;
}
