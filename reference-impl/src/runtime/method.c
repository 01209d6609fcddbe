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
    return call_method(vm, site->builtin, (Target){operands, NULL}, operands + 1, count - 1);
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
static Value change_place(MethodSite *site, Frame *frame, const Operands *operands) {
    Target target = open_place(site->place, frame, operands->values, false);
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
    return node;
}
