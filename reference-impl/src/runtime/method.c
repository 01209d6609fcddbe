// Method calls: those of an `impl` (manual 12.1) first, then the built-in ones (18.2).
#include "runtime/call.h"
#include "runtime/place.h"
#include "stdlib/library.h"
#include "syntax/syntax.h"

typedef struct MethodSite {
    const Name *name;
    const Method *builtin; // or NULL
    const Place *place;    // of the receiver, if `builtin` changes it
    bool is_proven;        // every argument
    const Item *item;      // the last receiver's type, and its method
    const Routine *routine;
} MethodSite;

static const Routine *own_method(Vm *vm, MethodSite *site, Value receiver) {
    const Item *item = has_shape(receiver) ? receiver.object->shape->item : NULL;
    if (!item)
        return NULL;
    if (item != site->item) {
        const Function *function = find_method(&vm->unit, item, site->name);
        site->item = item;
        site->routine = function && function->has_self ? routine_of(vm, function) : NULL;
    }
    return site->routine;
}

// `operands` are the receiver and the arguments. A change to the receiver is made in `operands`.
static Value dispatch(Vm *vm, MethodSite *site, Value *operands, size_t count) {
    const Routine *routine = own_method(vm, site, operands[0]);
    if (routine)
        return call_routine(vm, routine, operands, count, site->is_proven);
    if (!site->builtin)
        return fail_no_method(vm, site->name->text);
    return call_method(vm, site->builtin, (Target){.value = operands}, operands + 1, count - 1);
}

static Value eval_method(const Node *node, Frame *frame) {
    Operands operands;
    Value result = eval_operands(node->right, frame, &operands);
    if (!is_unwinding(result)) {
        result = dispatch(frame->vm, node->site, operands.values, operands.count);
        drop_operands(frame->vm, &operands);
    }
    return located(node, frame, result);
}

// `operands` are the place's indices, a Unit to hold the receiver if need be, and the arguments.
static NO_INLINE Value change_place(MethodSite *site, Frame *frame, const Operands *operands) {
    Instances room;
    Target target = open_place(site->place, frame, operands->values, false, &room);
    if (!target.value)
        return FAILED;
    Value *receiver = operands->values + site->place->index_count;
    size_t count = operands->count - site->place->index_count;
    if (!has_shape(*target.value))
        return call_method(frame->vm, site->builtin, target, receiver + 1, count - 1);
    *receiver = retain(*target.value);
    return dispatch(frame->vm, site, receiver, count);
}

static Value eval_changing_method(const Node *node, Frame *frame) {
    Operands operands;
    Value result = eval_operands(node->site->place->indices, frame, &operands);
    if (!is_unwinding(result)) {
        result = change_place(node->site, frame, &operands);
        drop_operands(frame->vm, &operands);
    }
    return located(node, frame, result);
}

// `xs.len()` and `xs.push(x)` on a local list are most of all method calls, so they skip the
// dispatch. `left` is the general node.
static Value eval_local_len(const Node *node, Frame *frame) {
    Value list = frame->slots[node->slot];
    return list.kind == NCS_LIST ? int_value(list.header->count) : eval(node->left, frame);
}

static Value eval_local_push(const Node *node, Frame *frame) {
    Value *list = &frame->slots[node->slot];
    if (list->kind != NCS_LIST)
        return eval(node->left, frame);
    Value item = fetch(node->right, frame);
    if (is_unwinding(item))
        return item;
    if (LIKELY(list->kind == NCS_LIST)) // the argument may have assigned to it
        return list_push(frame->vm, list, item) ? UNIT : blame(node, frame, FAILED);
    Operands operands = {.few = {UNIT, item}, .count = 2};
    operands.values = operands.few;
    Value result = change_place(node->left->site, frame, &operands);
    drop_operands(frame->vm, &operands);
    return located(node, frame, result);
}

static Node *specialise_method(Preparer *p, Node *general) {
    const Expr *expr = general->expr;
    const Path *receiver = &expr->call.subject->path;
    if (expr->call.subject->kind != EXPR_PATH || receiver->target != TARGET_LOCAL)
        return general;
    const Place *place = general->site->place;
    bool is_len = name_is(expr->call.name, "len") && expr->call.count == 0;
    bool is_push = name_is(expr->call.name, "push") && expr->call.count == 1 &&
                   !(place->is_checked && place->local->annotation);
    if (!is_len && !is_push)
        return general;
    Node *node = new_node(p, expr, is_len ? eval_local_len : eval_local_push);
    node->left = general;
    node->right = is_push ? place->indices->next : NULL;
    node->slot = receiver->local->slot;
    return node;
}

static bool is_local_place(const Expr *expr) {
    const Expr *root = place_root(expr);
    return root->kind == EXPR_PATH && root->path.target == TARGET_LOCAL;
}

Node *prepare_method(Preparer *p, const Expr *expr) {
    Node *node = new_node(p, expr, eval_method);
    MethodSite *site = node->site = NEW(p->unit, MethodSite);
    site->name = expr->call.name;
    site->builtin = find_builtin_method(p->unit->profile, site->name);
    site->is_proven = true;
    for (const Expr *argument = expr->call.arguments; argument; argument = argument->next)
        site->is_proven &= argument->is_proven;

    const Node **tail = &node->right;
    if (site->builtin && site->builtin->changes && is_local_place(expr->call.subject)) {
        Place *place = prepare_place(p, expr->call.subject, &tail);
        place->is_checked = p->unit->profile->checked && !site->is_proven;
        site->place = place;
        node->eval = eval_changing_method;
        tail = chain(tail, prepare_constant(p, expr, UNIT));
    } else {
        tail = chain(tail, prepare(p, expr->call.subject));
    }
    *tail = prepare_each(p, expr->call.arguments);
    return specialise_method(p, node);
}
