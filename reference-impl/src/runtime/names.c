// What a path evaluates to: locals, constants (manual 6), functions and variants.
#include <stdio.h>

#include "runtime/call.h"
#include "runtime/scheduler.h"
#include "stdlib/library.h"

Value eval_local(const Node *node, Frame *frame) {
    return retain(frame->slots[node->slot]);
}

Value fail_unset(Vm *vm, const Local *local) {
    return fail(vm, NCS_UNDEFINED, "undefined name `%s`: it has no value yet", local->name->text);
}

static Value eval_maybe_unset(const Node *node, Frame *frame) {
    if (frame->slots[node->slot].kind == KIND_UNSET)
        return blame(node, frame, fail_unset(frame->vm, node->expr->path.local));
    return eval_local(node, frame);
}

Value constant_value(Vm *vm, Routine *constant) {
    while (is_unwinding(constant->value)) {
        if (constant->evaluator == vm->scheduler->current)
            return fail(vm, NCS_UNDEFINED, "undefined name `%s`: the constant needs its own value",
                        constant->function->name->text);
        Value outcome = wait_among(vm, &constant->waiters);
        if (is_unwinding(outcome))
            return outcome;
    }
    if (constant->value.kind == KIND_UNSET) {
        constant->value = FAILED;
        constant->evaluator = vm->scheduler->current;
        link_init(&constant->waiters);
        Value value = call_routine(vm, constant, NULL, 0, true);
        constant->value = is_unwinding(value) ? UNSET : value;
        wake_all(vm, &constant->waiters);
        return retain(value);
    }
    return retain(constant->value);
}

static Value eval_const_item(const Node *node, Frame *frame) {
    Routine *constant = routine_of(frame->vm, node->expr->path.item->function);
    return located(node, frame, constant_value(frame->vm, constant));
}

static const Name *full_name(Preparer *p, const Path *path) {
    if (!path->module)
        return path->name;
    NameList name = {.name = path->name};
    NameList module = {.next = &name, .name = path->module};
    return join_names(p->unit, &module, NULL, "::");
}

// Not inlined, to keep its large frame out of the recursion.
static NO_INLINE Node *prepare_missing(Preparer *p, const Expr *expr, const Path *path,
                                       NcsCode code) {
    // Cut as the error will be: `Self` and imports let a short path stand for a very long one.
    char message[sizeof p->vm->error.message];
    int most = sizeof message;
    int length = snprintf(message, sizeof message, "%s `%.*s%s%.*s`",
                          code == NCS_NO_METHOD ? "no method" : "undefined name", most,
                          path->module ? path->module->text : "", path->module ? "::" : "", most,
                          path->name->text);
    size_t size = clamp_budget((size_t)length + 1, 1, sizeof message);
    return prepare_error(p, expr, code, memcpy(unit_alloc(p->unit, size), message, size));
}

Node *prepare_undefined(Preparer *p, const Expr *expr, const Path *path) {
    return prepare_missing(p, expr, path, NCS_UNDEFINED);
}

static Node *prepare_callable(Preparer *p, const Expr *expr, Callable callable,
                              const void *identity) {
    Callable *kept = NEW(p->unit, Callable);
    *kept = callable;
    kept->name = expr->path.name;
    kept->identity = identity;
    return prepare_constant(p, expr, (Value){NCS_FUNCTION, .callable = kept});
}

// A path that names nothing else. Without nominal types one with a module is a variant.
static Node *prepare_unknown(Preparer *p, const Expr *expr) {
    const Path *path = &expr->path;
    if (!path->module || p->unit->profile->nominal_types)
        return prepare_undefined(p, expr, path);
    return prepare_constant(p, expr, empty_object(p, fixed_shape(p, path->module, path->name, 0)));
}

static Node *prepare_native(Preparer *p, const Expr *expr) {
    const Path *path = &expr->path;
    const Native *native = find_function(p->unit->profile, path->module, path->name);
    if (native)
        return prepare_callable(p, expr, (Callable){CALLABLE_NATIVE, .native = native}, native);
    if (path->target == TARGET_LIBRARY)
        return prepare_missing(p, expr, path, NCS_NO_METHOD);
    return prepare_unknown(p, expr);
}

// A struct or a variant, named without fields or a payload.
static Node *prepare_bare_shape(Preparer *p, const Expr *expr, const Variant *variant) {
    if (variant->form == FORM_NAMED)
        return prepare_unknown(p, expr);
    Shape *shape = declared_shape(p, variant);
    if (variant->form == FORM_UNIT)
        return prepare_constant(p, expr, empty_object(p, shape));
    return prepare_callable(p, expr, (Callable){CALLABLE_VARIANT, .shape = shape}, shape);
}

Node *prepare_path(Preparer *p, const Expr *expr) {
    const Path *path = &expr->path;
    switch (path->target) {
    case TARGET_LOCAL: {
        Node *node = new_node(p, expr, path->local->may_be_unset ? eval_maybe_unset : eval_local);
        node->slot = path->local->slot;
        return node;
    }
    case TARGET_CONST:
        return new_node(p, expr, eval_const_item);
    case TARGET_FUNCTION: {
        const Routine *routine = routine_of(p->vm, path->function);
        return prepare_callable(p, expr, (Callable){CALLABLE_ROUTINE, .routine = routine}, routine);
    }
    case TARGET_STRUCT:
        return prepare_bare_shape(p, expr, path->item->variants);
    case TARGET_VARIANT:
        return prepare_bare_shape(p, expr, path->variant);
    case TARGET_EFFECT:
        return prepare_callable(p, expr, (Callable){CALLABLE_EFFECT, .effect = path},
                                full_name(p, path));
    case TARGET_CONVERSION:
        return prepare_callable(p, expr, (Callable){CALLABLE_CONVERSION, .item = path->item},
                                path->item);
    default:
        return prepare_native(p, expr);
    }
}
