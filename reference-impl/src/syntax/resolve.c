// Walks functions, giving each local a slot and each path and jump its meaning.
#include "syntax/resolver.h"

typedef struct {
    const Binding *newest;
    uint32_t first_slot;
} Scope;

static void resolve_expr(Resolver *r, Expr *expr);

static Scope open_scope(const Resolver *r) {
    return (Scope){r->newest, r->next_slot};
}

// The scope's slots are free for the next one.
static Slots close_scope(Resolver *r, Scope scope) {
    Slots slots = {scope.first_slot, r->next_slot};
    unbind_to(r, scope.newest);
    r->next_slot = scope.first_slot;
    return slots;
}

static void resolve_exprs(Resolver *r, Expr *exprs) {
    for (Expr *expr = exprs; expr; expr = expr->next)
        resolve_expr(r, expr);
}

// The value comes first: in `let x = x + 1` it reads the older x.
static void resolve_let(Resolver *r, Stmt *let) {
    resolve_types(r, let->annotation);
    resolve_expr(r, let->value);
    resolve_pattern(r, let->pattern, let->is_mut, !let->value);
    if (let->pattern->kind == PATTERN_BINDING)
        let->pattern->path.local->annotation = let->annotation;
}

static void resolve_block(Resolver *r, Expr *block) {
    Scope scope = open_scope(r);
    declare_items(r, block->block.statements, block == r->unit->top->body);
    for (Stmt *stmt = block->block.statements; stmt; stmt = stmt->next) {
        if (stmt->kind == STMT_LET)
            resolve_let(r, stmt);
        else if (stmt->kind == STMT_ITEM)
            resolve_item(r, stmt->item);
        else
            resolve_expr(r, stmt->value);
    }
    resolve_expr(r, block->block.tail);
    block->block.slots = close_scope(r, scope);
}

static void resolve_record(Resolver *r, Expr *expr) {
    resolve_shape_path(r, expr->record.path);
    for (FieldInit *field = expr->record.fields; field; field = field->next) {
        require_unique(r, expr, field->name, field->span);
        resolve_expr(r, field->value);
    }
}

static void resolve_match(Resolver *r, Expr *expr) {
    resolve_expr(r, expr->match.subject);
    for (Arm *arm = expr->match.arms; arm; arm = arm->next) {
        Scope scope = open_scope(r);
        resolve_pattern(r, arm->pattern, false, false);
        resolve_expr(r, arm->guard);
        resolve_expr(r, arm->body);
        arm->slots = close_scope(r, scope);
    }
}

static void resolve_inside(Resolver *r, Expr *around, Expr *body) {
    Enclosure enclosure = {r->enclosure, around, r->next_slot};
    r->enclosure = &enclosure;
    resolve_expr(r, body);
    r->enclosure = enclosure.outer;
}

static void resolve_loop(Resolver *r, Expr *expr) {
    resolve_expr(r, expr->loop.head);
    Scope scope = open_scope(r);
    if (expr->loop.pattern)
        resolve_pattern(r, expr->loop.pattern, false, false);
    resolve_inside(r, expr, expr->loop.body);
    expr->loop.slots = close_scope(r, scope);
}

// `break` and `continue` never leave a function or a task.
static const Expr *find_loop(Resolver *r, const Expr *jump) {
    const Name *label = jump->jump.label;
    for (const Enclosure *around = r->enclosure; around && around->expr->kind != EXPR_SPAWN;
         around = around->outer)
        if (!label || label == around->expr->loop.label)
            return around->expr;
    if (label)
        reject(r->unit, NCS_E_PARSE, jump->span, "no loop around this has the label `'%s`",
               label->text);
    reject(r->unit, NCS_E_PARSE, jump->span, "`%s` outside a loop",
           jump->kind == EXPR_BREAK ? "break" : "continue");
}

// Accepts NULL.
static void resolve_expr(Resolver *r, Expr *expr) {
    if (!expr)
        return;
    switch (expr->kind) {
    case EXPR_LITERAL:
        break;
    case EXPR_PATH:
        resolve_value_path(r, &expr->path);
        resolve_types(r, expr->type_arguments);
        break;
    case EXPR_LIST:
    case EXPR_TUPLE:
    case EXPR_MAP:
        resolve_exprs(r, expr->list.items);
        break;
    case EXPR_STRUCT:
        resolve_record(r, expr);
        break;
    case EXPR_UNARY:
    case EXPR_TRY:
    case EXPR_AWAIT:
        resolve_expr(r, expr->unary.operand);
        break;
    case EXPR_BINARY:
    case EXPR_ASSIGN:
    case EXPR_INDEX:
        resolve_expr(r, expr->binary.left);
        resolve_expr(r, expr->binary.right);
        break;
    case EXPR_CALL:
    case EXPR_METHOD:
    case EXPR_FIELD:
        resolve_expr(r, expr->call.subject);
        resolve_exprs(r, expr->call.arguments);
        break;
    case EXPR_BLOCK:
        resolve_block(r, expr);
        break;
    case EXPR_IF:
        resolve_expr(r, expr->branch.condition);
        resolve_expr(r, expr->branch.then);
        resolve_expr(r, expr->branch.otherwise);
        break;
    case EXPR_MATCH:
        resolve_match(r, expr);
        break;
    case EXPR_LOOP:
    case EXPR_WHILE:
    case EXPR_FOR:
        resolve_loop(r, expr);
        break;
    case EXPR_BREAK:
    case EXPR_CONTINUE:
    case EXPR_RETURN:
        if (expr->kind != EXPR_RETURN)
            expr->jump.loop = find_loop(r, expr);
        resolve_expr(r, expr->jump.value);
        break;
    case EXPR_SCOPE:
    case EXPR_SPAWN:
        if (expr->kind == EXPR_SPAWN && r->unit->profile->concurrency)
            resolve_inside(r, expr, expr->task.body);
        else
            resolve_expr(r, expr->task.body);
        break;
    }
}

static void resolve_parameters(Resolver *r, Function *function) {
    uint32_t outside = r->order;
    for (Member *parameter = function->parameters; parameter; parameter = parameter->next) {
        const Binding *earlier = r->visible[SPACE_LOCALS][parameter->name->id];
        if (earlier && earlier->order > outside)
            reject_repeat(r, parameter->name, parameter->span);
        resolve_types(r, parameter->type);
        parameter->local = bind_local(r, parameter->name, parameter->span)->meaning.local;
        parameter->local->annotation = parameter->type;
    }
}

void resolve_function(Resolver *r, Function *function) {
    function->id = r->unit->function_count++;
    *r->last_function = function;
    r->last_function = &function->next_in_unit;

    Function *outer = r->function;
    Enclosure *enclosure = r->enclosure;
    Scope scope = open_scope(r);
    r->function = function;
    r->enclosure = NULL;
    r->next_slot = 0;
    resolve_parameters(r, function);
    resolve_types(r, function->result);
    resolve_expr(r, function->body);
    close_scope(r, scope);
    r->function = outer;
    r->enclosure = enclosure;
}

static void resolve_pass(Unit *unit, void *resolver) {
    Resolver *r = resolver;
    Stmt *prelude = parse_prelude(unit);
    name_of(unit, "Self"); // every name that can be bound needs its id by now
    for (int space = 0; space < SPACE_COUNT; space++)
        r->visible[space] = NEW_ARRAY(unit, Binding *, unit->name_count);
    declare_items(r, prelude, false);
    for (Stmt *stmt = prelude; stmt; stmt = stmt->next)
        resolve_item(r, stmt->item);
    resolve_function(r, unit->top);
}

bool resolve_unit(Unit *unit, NcsRequirer require, void *user) {
    Resolver resolver = {
        .unit = unit, .require = require, .user = user, .last_function = &unit->functions};
    return run_pass(unit, resolve_pass, &resolver);
}
