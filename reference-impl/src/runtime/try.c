// The `?` operator and `From` (manual 14.1, NCIP-030 S2).
#include "runtime/boundary.h"
#include "runtime/call.h"
#include "syntax/syntax.h"

// The standard errors fit one another, so a conversion from the value's own type goes first.
static const Routine *find_conversion(Vm *vm, const Item *item, Value value) {
    const Item *own = has_shape(value) ? value.object->shape->item : NULL;
    const Function *found = NULL;
    for (const Conversion *each = item->conversions; each; each = each->next) {
        const Type *from = each->function->parameters->type;
        if (!fits(vm, value, from))
            continue;
        found = each->function;
        if (own && type_item(from) == own)
            break;
    }
    return found && !has_failed(vm) ? routine_of(vm, found) : NULL;
}

Value convert(Vm *vm, const Item *item, Value value) {
    const Routine *conversion = find_conversion(vm, item, value);
    if (!conversion)
        return fail(vm, NCS_TYPE, "type error: `%s` has no conversion from this %s",
                    item->name->text, kind_name(value));
    return call_routine(vm, conversion, &value, 1, true);
}

// The `Err` to return from a function whose error type, `type`, has conversions.
static Value convert_failure(Vm *vm, const Type *type, Value failure) {
    Value error = failure.object->items[0];
    if (is_of_item(error, type_item(type)))
        return retain(failure);
    Value converted = convert(vm, type_item(type), error);
    return is_unwinding(converted) ? converted : err_of(vm, converted);
}

static Value return_failure(const Node *node, Frame *frame, Value value) {
    Vm *vm = frame->vm;
    bool is_err = is_variant(value, vm->program.err);
    if (!is_err && !is_variant(value, vm->program.none.object->shape))
        return fail(vm, NCS_TYPE, "type error: `?` needs a Result or an Option, not this %s",
                    kind_name(value));
    Value returned = is_err && node->type ? convert_failure(vm, node->type, value) : retain(value);
    if (is_unwinding(returned))
        return returned;
    frame->carried = returned;
    return unwinding(SIGNAL_RETURN);
}

static Value eval_try(const Node *node, Frame *frame) {
    Vm *vm = frame->vm;
    Value value = eval(node->left, frame);
    if (is_unwinding(value))
        return value;
    Value result = is_variant(value, vm->program.ok) || is_variant(value, vm->program.some)
                       ? retain(value.object->items[0])
                       : return_failure(node, frame, value);
    release(vm, value);
    return located(node, frame, result);
}

// The E of the function's `Result<T, E>`, if something converts to it.
static const Type *converting_error_type(const Preparer *p) {
    const Type *result = p->function->result;
    if (p->in_task || type_item(result) != p->unit->prelude.result || result->count != 2)
        return NULL;
    const Item *error = type_item(result->arguments->next);
    return error && error->conversions ? result->arguments->next : NULL;
}

Node *prepare_try(Preparer *p, const Expr *expr) {
    Node *node = new_node(p, expr, eval_try);
    node->left = prepare(p, expr->unary.operand);
    node->type = converting_error_type(p);
    return node;
}
