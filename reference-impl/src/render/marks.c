// Walks the tree and tells the tokens what part they play. A node's span leaves out its own
// parentheses, so what follows a node is found by skipping those.
#include "render/format.h"

static void mark_expr(Pieces pieces, const Expr *expr);
static void mark_statements(Pieces pieces, const Expr *block);

// The piece that holds the byte at `offset`.
static Piece *piece_at(Pieces pieces, uint32_t offset) {
    uint32_t low = 0, high = pieces.count - 1;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (pieces.items[middle].span.end <= offset)
            low = middle + 1;
        else
            high = middle;
    }
    return &pieces.items[low];
}

static Piece *last_of(Pieces pieces, Span span) {
    return piece_at(pieces, span.end - 1);
}

static Piece *next_token_after(Piece *piece) {
    for (piece++; is_comment(piece);)
        piece++;
    return piece;
}

// The last token of a node that no bracket of its parent follows.
static Piece *last_with_parentheses(Pieces pieces, Span span) {
    Piece *last = last_of(pieces, span);
    while (next_token_after(last)->kind == TOKEN_CLOSE_PAREN)
        last = next_token_after(last);
    return last;
}

static void mark_after(Pieces pieces, Span span, Role role) {
    next_token_after(last_with_parentheses(pieces, span))->role = (uint8_t)role;
}

static void mark_pair(Pieces pieces, Piece *closer, Role role, bool allows_comma) {
    closer->role = pieces.items[closer->partner].role = (uint8_t)role;
    closer->allows_comma = allows_comma;
}

// The brackets that end `span`.
static void mark_brackets(Pieces pieces, Span span, Role role, bool allows_comma) {
    Piece *last = last_of(pieces, span);
    if (is_closer(last))
        mark_pair(pieces, last, role, allows_comma);
}

// The first parentheses in `span`.
static void mark_first_list(Pieces pieces, Span span) {
    Piece *piece = piece_at(pieces, span.start);
    while (piece->kind != TOKEN_OPEN_PAREN)
        piece++;
    mark_pair(pieces, &pieces.items[piece->partner], ROLE_LIST, true);
}

static void mark_group(Pieces pieces, Span span) {
    piece_at(pieces, span.start)->opens++;
    last_of(pieces, span)->closes++;
}

static void mark_pattern(Pieces pieces, const Pattern *pattern) {
    if (pattern->kind == PATTERN_OR)
        mark_group(pieces, pattern->span);
    else if (pattern->parts || pattern->has_rest)
        mark_brackets(pieces, pattern->span, ROLE_LIST,
                      pattern->kind == PATTERN_STRUCT && !pattern->has_rest);
    for (const Pattern *part = pattern->parts; part; part = part->next) {
        mark_pattern(pieces, part);
        if (pattern->kind == PATTERN_OR && part->next)
            mark_after(pieces, part->span, ROLE_OPERATOR);
    }
}

static void mark_exprs(Pieces pieces, const Expr *expr) {
    for (; expr; expr = expr->next)
        mark_expr(pieces, expr);
}

static Operator level_of(Operator op) {
    if (op == OP_SUBTRACT)
        return OP_ADD;
    return op == OP_DIVIDE || op == OP_REMAINDER ? OP_MULTIPLY : op;
}

// Operators of one level of precedence break together.
static void mark_operators(Pieces pieces, const Expr *expr) {
    Operator level = level_of(expr->binary.op);
    mark_group(pieces, expr->span);
    do {
        mark_expr(pieces, expr->binary.right);
        expr = expr->binary.left;
        mark_after(pieces, expr->span, ROLE_OPERATOR);
    } while (expr->kind == EXPR_BINARY && !expr->is_parenthesized &&
             level_of(expr->binary.op) == level);
    mark_expr(pieces, expr);
}

// What a postfix form applies to, or NULL if this is none.
static const Expr *subject_of(const Expr *expr) {
    if (expr->kind == EXPR_CALL || expr->kind == EXPR_METHOD || expr->kind == EXPR_FIELD)
        return expr->call.subject;
    if (expr->kind == EXPR_TRY || (expr->kind == EXPR_AWAIT && !expr->unary.is_prefix))
        return expr->unary.operand;
    return expr->kind == EXPR_INDEX ? expr->binary.left : NULL;
}

static bool continues_chain(const Expr *link, const Expr *whole) {
    return subject_of(link) && (link == whole || !link->is_parenthesized);
}

// Two or more method calls in a row may break before each dot.
static void mark_postfixes(Pieces pieces, const Expr *whole) {
    uint32_t methods = 0;
    for (const Expr *link = whole; continues_chain(link, whole); link = subject_of(link))
        methods += link->kind == EXPR_METHOD;
    if (methods > 1)
        mark_group(pieces, whole->span);

    const Expr *link = whole;
    for (; continues_chain(link, whole); link = subject_of(link)) {
        if (link->kind == EXPR_METHOD && methods > 1)
            mark_after(pieces, link->call.subject->span, ROLE_LINK);
        if (link->kind == EXPR_METHOD || link->kind == EXPR_CALL) {
            mark_brackets(pieces, link->span, ROLE_LIST, true);
            mark_exprs(pieces, link->call.arguments);
        } else if (link->kind == EXPR_INDEX) {
            mark_expr(pieces, link->binary.right);
        }
    }
    mark_expr(pieces, link);
}

static bool is_bare_value(const Expr *block) {
    return block && block->kind == EXPR_BLOCK && !block->block.statements && block->block.tail &&
           block->block.tail->kind != EXPR_ASSIGN;
}

static void mark_if(Pieces pieces, const Expr *expr, bool is_statement) {
    const Expr *link = expr;
    for (; link && link->kind == EXPR_IF; link = link->branch.otherwise) {
        mark_expr(pieces, link->branch.condition);
        mark_expr(pieces, link->branch.then);
    }
    mark_expr(pieces, link);
    if (!is_statement && is_bare_value(expr->branch.then) &&
        is_bare_value(expr->branch.otherwise)) {
        mark_group(pieces, expr->span);
        mark_brackets(pieces, expr->branch.then->span, ROLE_BRANCH, false);
        mark_brackets(pieces, expr->branch.otherwise->span, ROLE_BRANCH, false);
    }
}

// The grammar wants a comma after every arm, a block too.
static void mark_match(Pieces pieces, const Expr *expr) {
    mark_expr(pieces, expr->match.subject);
    mark_brackets(pieces, expr->span, ROLE_BODY, false);
    for (const Arm *arm = expr->match.arms; arm; arm = arm->next) {
        mark_pattern(pieces, arm->pattern);
        mark_expr(pieces, arm->guard);
        mark_expr(pieces, arm->body);
        Piece *last = last_with_parentheses(pieces, arm->body->span);
        last->adds_comma = next_token_after(last)->kind != TOKEN_COMMA;
    }
}

// Accepts NULL.
static void mark_expr(Pieces pieces, const Expr *expr) {
    if (!expr)
        return;
    if (subject_of(expr)) {
        mark_postfixes(pieces, expr);
        return;
    }
    switch (expr->kind) {
    case EXPR_LIST:
    case EXPR_TUPLE:
    case EXPR_MAP:
        // The comma of `(a,)` is not optional.
        mark_brackets(pieces, expr->span, ROLE_LIST,
                      expr->kind != EXPR_TUPLE || expr->list.count > 1);
        mark_exprs(pieces, expr->list.items);
        break;
    case EXPR_STRUCT:
        mark_brackets(pieces, expr->span, ROLE_LIST, true);
        for (const FieldInit *field = expr->record.fields; field; field = field->next)
            mark_expr(pieces, field->value);
        break;
    case EXPR_UNARY:
    case EXPR_AWAIT:
        mark_expr(pieces, expr->unary.operand);
        break;
    case EXPR_BINARY:
        mark_operators(pieces, expr);
        break;
    case EXPR_ASSIGN:
        mark_expr(pieces, expr->binary.left);
        mark_expr(pieces, expr->binary.right);
        break;
    case EXPR_BLOCK:
        mark_brackets(pieces, expr->span, ROLE_BODY, false);
        mark_statements(pieces, expr);
        break;
    case EXPR_IF:
        mark_if(pieces, expr, false);
        break;
    case EXPR_MATCH:
        mark_match(pieces, expr);
        break;
    case EXPR_LOOP:
    case EXPR_WHILE:
    case EXPR_FOR:
        if (expr->loop.pattern)
            mark_pattern(pieces, expr->loop.pattern);
        mark_expr(pieces, expr->loop.head);
        mark_expr(pieces, expr->loop.body);
        break;
    case EXPR_BREAK:
    case EXPR_RETURN:
        mark_expr(pieces, expr->jump.value);
        break;
    case EXPR_SCOPE:
    case EXPR_SPAWN:
        mark_expr(pieces, expr->task.body);
        break;
    default:
        break;
    }
}

static void mark_item(Pieces pieces, const Item *item) {
    if (item->kind == ITEM_STRUCT || item->kind == ITEM_ENUM || item->kind == ITEM_IMPL)
        mark_brackets(pieces, item->span, ROLE_BODY, item->kind != ITEM_IMPL);
    for (const Variant *variant = item->variants; variant; variant = variant->next)
        mark_brackets(pieces, variant->span, ROLE_LIST, false);
    for (const Function *function = item->function; function; function = function->next) {
        if (item->kind != ITEM_CONST)
            mark_first_list(pieces, function->span);
        mark_expr(pieces, function->body);
        last_of(pieces, function->span)->ends_line = true;
    }
}

static void mark_statement_expr(Pieces pieces, const Expr *expr) {
    if (expr && expr->kind == EXPR_IF)
        mark_if(pieces, expr, true);
    else
        mark_expr(pieces, expr);
}

static void mark_statements(Pieces pieces, const Expr *block) {
    for (const Stmt *stmt = block->block.statements; stmt; stmt = stmt->next) {
        if (stmt->kind == STMT_ITEM) {
            mark_item(pieces, stmt->item);
        } else if (stmt->kind == STMT_LET) {
            mark_pattern(pieces, stmt->pattern);
            mark_expr(pieces, stmt->value);
        } else {
            mark_statement_expr(pieces, stmt->value);
        }
        last_of(pieces, stmt->span)->ends_line = true;
    }
    mark_statement_expr(pieces, block->block.tail);
}

void mark_pieces(const Unit *unit, Pieces pieces) {
    if (unit->has_header) {
        mark_first_list(pieces, unit->header_span);
        last_of(pieces, unit->header_span)->ends_line = true;
    }
    mark_statements(pieces, unit->top->body);
}
