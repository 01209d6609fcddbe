// What all constructs share: the dispatch from syntax to nodes, and the smallest nodes.
#include "runtime/node.h"

#include "runtime/boundary.h"
#include "runtime/call.h"

Value blame(const Node *node, const Frame *frame, Value unwinding) {
    NcsDiagnostic *error = &frame->vm->error;
    if (unwinding.signal == SIGNAL_ERROR && error->start == NO_SPAN.start) {
        error->start = node->expr->span.start;
        error->end = node->expr->span.end;
    }
    return unwinding;
}

static Value eval_many_operands(const Node *nodes, Frame *frame, Operands *operands) {
    Value list = object_of(frame->vm, NCS_LIST, NULL, operands->few, operands->count);
    for (const Node *node = nodes; node && !is_unwinding(list); node = node->next) {
        Value value = eval(node, frame);
        if (!list_push(frame->vm, &list, value))
            store(frame->vm, &list, is_unwinding(value) ? value : FAILED);
    }
    if (is_unwinding(list))
        return list;
    *operands = (Operands){list.object->items, list.header->count, list, {UNIT}};
    return UNIT;
}

Value eval_operands(const Node *nodes, Frame *frame, Operands *operands) {
    operands->values = operands->few;
    operands->list = UNIT;
    operands->count = 0;
    for (const Node *node = nodes; node; node = node->next) {
        if (operands->count == COUNT_OF(operands->few))
            return eval_many_operands(node, frame, operands);
        Value value = fetch(node, frame);
        if (is_unwinding(value)) {
            drop_operands(frame->vm, operands);
            return value;
        }
        operands->few[operands->count++] = value;
    }
    return UNIT;
}

void drop_operands(Vm *vm, Operands *operands) {
    if (operands->values == operands->few)
        release_all(vm, operands->few, operands->count);
    else
        release(vm, operands->list);
}

Node *new_node(Preparer *p, const Expr *expr, Eval eval) {
    Node *node = NEW(p->unit, Node);
    node->eval = eval;
    node->expr = expr;
    p->cost++;
    return node;
}

Value eval_constant(const Node *node, Frame *frame) {
    (void)frame;
    return retain(node->constant);
}

Node *prepare_constant(Preparer *p, const Expr *expr, Value value) {
    Node *node = new_node(p, expr, eval_constant);
    node->constant = value;
    return node;
}

static Value eval_error(const Node *node, Frame *frame) {
    return blame(node, frame, fail(frame->vm, node->error.code, "%s", node->error.message));
}

Node *prepare_error(Preparer *p, const Expr *expr, NcsCode code, const char *message) {
    Node *node = new_node(p, expr, eval_error);
    node->error.code = code;
    node->error.message = message;
    return node;
}

static Value check_value(const Node *node, Frame *frame, Value value) {
    if (!is_unwinding(value) && !require_fit(frame->vm, value, node->type))
        store(frame->vm, &value, blame(node, frame, FAILED));
    return value;
}

static Value eval_annotated(const Node *node, Frame *frame) {
    return check_value(node, frame, eval(node->left, frame));
}

// A function's result is checked however it is returned.
static Value eval_annotated_body(const Node *node, Frame *frame) {
    return check_value(node, frame, catch_return(frame, eval(node->left, frame)));
}

Node *prepare_annotated(Preparer *p, const Expr *expr, const Type *type) {
    if (!type || expr->is_proven || !p->unit->profile->checked)
        return prepare(p, expr);
    Node *node =
        new_node(p, expr, expr == p->function->body ? eval_annotated_body : eval_annotated);
    node->left = prepare(p, expr);
    node->type = type;
    return node;
}

static Node *prepare_literal(Preparer *p, const Expr *expr) {
    return prepare_constant(p, expr, literal_value(p, &expr->literal));
}

Node *prepare(Preparer *p, const Expr *expr) {
    static Node *(*const by_kind[])(Preparer *, const Expr *) = {
        [EXPR_LITERAL] = prepare_literal, [EXPR_PATH] = prepare_path,
        [EXPR_LIST] = prepare_sequence,   [EXPR_TUPLE] = prepare_sequence,
        [EXPR_MAP] = prepare_map,         [EXPR_STRUCT] = prepare_record,
        [EXPR_UNARY] = prepare_unary,     [EXPR_BINARY] = prepare_binary,
        [EXPR_ASSIGN] = prepare_assign,   [EXPR_CALL] = prepare_call,
        [EXPR_METHOD] = prepare_method,   [EXPR_FIELD] = prepare_field,
        [EXPR_INDEX] = prepare_index,     [EXPR_TRY] = prepare_try,
        [EXPR_AWAIT] = prepare_await,     [EXPR_BLOCK] = prepare_block,
        [EXPR_IF] = prepare_if,           [EXPR_MATCH] = prepare_match,
        [EXPR_LOOP] = prepare_loop,       [EXPR_WHILE] = prepare_loop,
        [EXPR_FOR] = prepare_loop,        [EXPR_BREAK] = prepare_jump,
        [EXPR_CONTINUE] = prepare_jump,   [EXPR_RETURN] = prepare_jump,
        [EXPR_SCOPE] = prepare_scope,     [EXPR_SPAWN] = prepare_spawn,
    };
    return by_kind[expr->kind](p, expr);
}

Node *charge_since(Preparer *p, uint32_t before, Node *node) {
    node->cost = p->cost - before;
    p->cost = before;
    return node;
}

Node *prepare_charged(Preparer *p, const Expr *expr) {
    uint32_t before = p->cost;
    return charge_since(p, before, prepare(p, expr));
}

const Node *prepare_each(Preparer *p, const Expr *exprs) {
    const Node *nodes = NULL;
    const Node **tail = &nodes;
    for (const Expr *expr = exprs; expr; expr = expr->next)
        tail = chain(tail, prepare(p, expr));
    return nodes;
}

static void prepare_pass(Unit *unit, void *argument) {
    Preparer preparer = {.vm = argument, .unit = unit};
    prepare_prelude(&preparer);
    prepare_routines(&preparer);
}

bool prepare_unit(Vm *vm) {
    return run_pass(&vm->unit, prepare_pass, vm);
}
