// Blocks and `let` (manual 3.1, 6).
#include "runtime/node.h"

static Value eval_let_name(const Node *node, Frame *frame) {
    Value value = eval(node->right, frame);
    if (is_unwinding(value))
        return value;
    frame->slots[node->slot] = value;
    return UNIT;
}

static Value eval_let_pattern(const Node *node, Frame *frame) {
    Value value = eval(node->right, frame);
    if (is_unwinding(value))
        return value;
    return bind_pattern(node->binding.matcher, frame, value) ? UNIT : blame(node, frame, FAILED);
}

static Value eval_let_unset(const Node *node, Frame *frame) {
    unset_bindings(node->binding.matcher, frame);
    return UNIT;
}

static Node *prepare_let(Preparer *p, const Stmt *let, const Expr *block) {
    Node *node = new_node(p, let->value ? let->value : block, eval_let_unset);
    if (let->value)
        node->right = prepare_annotated(p, let->value, let->annotation);
    if (let->value && let->pattern->kind == PATTERN_BINDING) {
        node->eval = eval_let_name;
        node->slot = let->pattern->path.local->slot;
        return node;
    }
    node->binding.matcher = prepare_pattern(p, let->pattern);
    if (let->value)
        node->eval = eval_let_pattern;
    return node;
}

// Its locals are released as it ends, so the memory budget sees only what is in scope.
static Value eval_block(const Node *node, Frame *frame) {
    Value value = run_statements(node->left, frame);
    if (!is_unwinding(value) && node->right)
        value = run_node(node->right, frame);
    clear_slots(frame, node->slots);
    return value;
}

const Node **prepare_statements(Preparer *p, const Expr *block, const Node **tail) {
    for (const Stmt *stmt = block->block.statements; stmt; stmt = stmt->next) {
        if (stmt->kind == STMT_ITEM)
            continue;
        uint32_t before = p->cost;
        Node *node = stmt->kind == STMT_LET ? prepare_let(p, stmt, block) : prepare(p, stmt->value);
        tail = chain(tail, charge_since(p, before, node));
    }
    return tail;
}

Node *prepare_block(Preparer *p, const Expr *expr) {
    if (expr->block.is_empty_map)
        return prepare_map(p, expr);
    const Expr *tail = expr->block.tail;
    if (!expr->block.statements)
        return tail ? prepare(p, tail) : prepare_constant(p, expr, UNIT);
    Node *node = new_node(p, expr, eval_block);
    prepare_statements(p, expr, &node->left);
    node->right = tail ? prepare_charged(p, tail) : NULL;
    node->slots = expr->block.slots;
    return node;
}
