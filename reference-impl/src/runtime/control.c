// `if`, the loops and the jumps (manual 9, 10).
#include "runtime/map.h"
#include "runtime/node.h"

Value not_a_condition(const Node *condition, Frame *frame, Value value, const char *construct) {
    if (is_unwinding(value))
        return value;
    release(frame->vm, value);
    return blame(condition, frame,
                 fail(frame->vm, NCS_NOT_BOOL, "`%s` condition is not a bool", construct));
}

static Value eval_if(const Node *node, Frame *frame) {
    Value condition = eval(node->left, frame);
    if (UNLIKELY(condition.kind != NCS_BOOL))
        return not_a_condition(node->left, frame, condition, "if");
    if (condition.integer)
        return run_node(node->right, frame);
    return node->branch.otherwise ? run_node(node->branch.otherwise, frame) : UNIT;
}

Node *prepare_if(Preparer *p, const Expr *expr) {
    Node *node = new_node(p, expr, eval_if);
    node->left = prepare(p, expr->branch.condition);
    node->right = prepare_charged(p, expr->branch.then);
    if (expr->branch.otherwise)
        node->branch.otherwise = prepare_charged(p, expr->branch.otherwise);
    return node;
}

static uintptr_t break_signal(const Expr *loop) {
    return (uintptr_t)loop;
}

static uintptr_t continue_signal(const Expr *loop) {
    return (uintptr_t)loop + 1;
}

// One turn of a loop's body. Gives Unit if the loop goes on.
static ALWAYS_INLINE Value run_turn(const Node *loop, Frame *frame) {
    Value outcome = run_statements(loop->right, frame);
    clear_slots(frame, loop->binding.slots);
    return is_unwinding(outcome) && outcome.signal == continue_signal(loop->expr) ? UNIT : outcome;
}

// The loop's own value, once a turn has unwound. Only `loop` gives its `break`'s.
static Value leave_loop(const Node *loop, Frame *frame, Value outcome) {
    if (outcome.signal != break_signal(loop->expr))
        return outcome;
    if (loop->expr->kind == EXPR_LOOP)
        return frame->carried;
    release(frame->vm, frame->carried);
    return UNIT;
}

// `loop` is `while true`. The condition's step is the one that each turn costs (manual 27).
static Value eval_while(const Node *node, Frame *frame) {
    for (;;) {
        Value condition = run_node(node->left, frame);
        if (UNLIKELY(condition.kind != NCS_BOOL))
            return not_a_condition(node->left, frame, condition, "while");
        if (!condition.integer)
            return UNIT;
        Value outcome = run_turn(node, frame);
        if (is_unwinding(outcome))
            return leave_loop(node, frame, outcome);
    }
}

static Value entry_of(Vm *vm, Value map, size_t index) {
    const Value *entry = map_entry(map, index);
    Value pair[] = {retain(entry[0]), retain(entry[1])};
    return object_of(vm, NCS_TUPLE, NULL, pair, COUNT_OF(pair));
}

static Value iterate(const Node *node, Frame *frame, Value collection) {
    Vm *vm = frame->vm;
    bool is_list = collection.kind == NCS_LIST;
    if (!is_list && collection.kind != NCS_MAP)
        return fail(vm, NCS_TYPE, "type error: `for` cannot iterate over %s",
                    kind_name(collection));
    size_t count = is_list ? collection.header->count : map_count(collection);
    for (size_t i = 0; i < count; i++) {
        if (!spend(vm, node->turn_cost))
            return FAILED;
        Value item = is_list ? retain(collection.object->items[i]) : entry_of(vm, collection, i);
        if (is_unwinding(item))
            return item;
        if (!node->binding.matcher) {
            frame->slots[node->binding.slots.first] = item;
        } else if (!bind_pattern(node->binding.matcher, frame, item)) {
            clear_slots(frame, node->binding.slots);
            return FAILED;
        }
        Value outcome = run_turn(node, frame);
        if (is_unwinding(outcome))
            return leave_loop(node, frame, outcome);
    }
    return UNIT;
}

// The loop holds the collection, so a change to it in the body goes to a copy.
static Value eval_for(const Node *node, Frame *frame) {
    Value collection = eval(node->left, frame);
    if (is_unwinding(collection))
        return collection;
    Value result = iterate(node, frame, collection);
    release(frame->vm, collection);
    return located(node, frame, result);
}

static void prepare_for_head(Preparer *p, Node *node, const Expr *expr) {
    node->eval = eval_for;
    node->left = prepare(p, expr->loop.head);
    uint32_t before = p->cost;
    if (expr->loop.pattern->kind != PATTERN_BINDING)
        node->binding.matcher = prepare_pattern(p, expr->loop.pattern);
    node->turn_cost = 1 + p->cost - before;
    p->cost = before;
}

// The body's statements, its tail among them, belong to the loop's own node.
Node *prepare_loop(Preparer *p, const Expr *expr) {
    Node *node = new_node(p, expr, eval_while);
    uint32_t before = p->cost;
    if (expr->kind == EXPR_FOR)
        prepare_for_head(p, node, expr);
    else if (expr->kind == EXPR_WHILE)
        node->left = prepare_charged(p, expr->loop.head);
    else
        node->left = charge_since(p, before, prepare_constant(p, expr, bool_value(true)));

    const Expr *body = expr->loop.body;
    const Node **tail = prepare_statements(p, body, &node->right);
    if (body->block.tail)
        *tail = prepare_charged(p, body->block.tail);
    node->binding.slots = (Slots){expr->loop.slots.first, body->block.slots.end};
    return node;
}

static Value eval_jump(const Node *node, Frame *frame) {
    Value value = node->left ? fetch(node->left, frame) : UNIT;
    if (is_unwinding(value))
        return value;
    frame->carried = value;
    return node->constant;
}

Node *prepare_jump(Preparer *p, const Expr *expr) {
    Node *node = new_node(p, expr, eval_jump);
    if (expr->jump.value)
        node->left = prepare(p, expr->jump.value);
    node->constant = unwinding(expr->kind == EXPR_RETURN  ? SIGNAL_RETURN
                               : expr->kind == EXPR_BREAK ? break_signal(expr->jump.loop)
                                                          : continue_signal(expr->jump.loop));
    return node;
}
