#include "runtime/call.h"

#include <alloca.h>

#include "runtime/boundary.h"
#include "runtime/gate.h"
#include "stdlib/library.h"

Value fail_arity(Vm *vm, const char *name, size_t expected, size_t count) {
    return fail(vm, NCS_ARITY, "`%s` expected %zu args, got %zu", name, expected, count);
}

// Runs a routine whose arguments fill the slots before `unfilled`. Releases them.
static ALWAYS_INLINE Value enter(Vm *vm, const Routine *routine, Frame *frame, Value *unfilled) {
    frame->vm = vm;
    for (Value *slot = unfilled; slot < frame->slots + routine->slot_count; slot++)
        slot->kind = NCS_UNIT;
    uint64_t fuel_at_call = vm->fuel_given;
    Value result = LIKELY(--vm->depth_room >= 0) ? run_node(routine->body, frame) : fail_depth(vm);
    vm->depth_room++;
    for (Value *slot = frame->slots; slot < unfilled; slot++)
        release(vm, *slot);
    result = catch_return(frame, result);
    return UNLIKELY(fuel_at_call < vm->clocked_from) ? unless_overdue(vm, result, fuel_at_call)
                                                     : result;
}

typedef struct {
    const Node *node;
    Frame *frame;
    Value result;
} Evaluation;

static void evaluate(void *argument) {
    Evaluation *evaluation = argument;
    evaluation->result = eval(evaluation->node, evaluation->frame);
}

static NO_INLINE Value eval_on_new_stack(const Node *node, Frame *frame) {
    Evaluation evaluation = {node, frame, FAILED};
    // The page covers the frames between this one and the call's own check.
    if (!stack_call(&frame->vm->stack, node->call.stack_bytes + 4 * KIB, evaluate, &evaluation))
        return blame(node, frame, fail_stack(frame->vm));
    return evaluation.result;
}

// A call of a known function. The arguments go straight into its frame.
static Value eval_direct_call(const Node *node, Frame *frame) {
    if (UNLIKELY(!stack_has_room(&frame->vm->stack, node->call.stack_bytes)))
        return eval_on_new_stack(node, frame);
    Frame *callee = alloca(node->call.routine->frame_bytes);
    Value *slot = callee->slots;
    for (const Node *argument = node->right; argument; argument = argument->next) {
        Value value = fetch(argument, frame);
        if (is_unwinding(value)) {
            release_all(frame->vm, callee->slots, (size_t)(slot - callee->slots));
            return value;
        }
        *slot++ = value;
    }
    return located(node, frame, enter(frame->vm, node->call.routine, callee, slot));
}

typedef struct {
    Vm *vm;
    const Routine *routine;
    const Value *arguments;
    Value result;
} Invocation;

static void invoke(void *argument) {
    Invocation *call = argument;
    Frame *frame = alloca(call->routine->frame_bytes);
    size_t count = call->routine->function->count;
    for (size_t i = 0; i < count; i++)
        frame->slots[i] = retain(call->arguments[i]);
    call->result = enter(call->vm, call->routine, frame, frame->slots + count);
}

// `self` has no annotation, but is of its impl's type.
static const Type *parameter_type(const Function *function, const Member *parameter) {
    bool is_self = function->has_self && parameter->index == 0 && function->impl;
    return is_self ? function->impl->type : parameter->type;
}

Value call_routine(Vm *vm, const Routine *routine, const Value *arguments, size_t count,
                   bool is_proven) {
    const Function *function = routine->function;
    if (count != function->count)
        return fail_arity(vm, function->name->text, function->count, count);
    if (!is_proven && vm->profile->checked) {
        for (const Member *member = function->parameters; member; member = member->next)
            if (!require_fit(vm, arguments[member->index], parameter_type(function, member)))
                return FAILED;
    }
    Invocation call = {vm, routine, arguments, FAILED};
    return stack_call(&vm->stack, routine->stack_bytes, invoke, &call) ? call.result
                                                                       : fail_stack(vm);
}

static Value call_variant(Vm *vm, const Callable *callable, const Value *arguments, size_t count) {
    Shape *shape = callable->shape;
    if (count != shape->count)
        return fail_arity(vm, callable->name->text, shape->count, count);
    for (size_t i = 0; vm->profile->checked && i < count; i++)
        if (!require_fit(vm, arguments[i], shape->fields[i].type))
            return FAILED;
    for (size_t i = 0; i < count; i++)
        retain(arguments[i]);
    return object_of(vm, NCS_ENUM, shape, arguments, count);
}

Value call_value(Vm *vm, Value callee, const Value *arguments, size_t count) {
    if (callee.kind != NCS_FUNCTION)
        return fail(vm, NCS_NOT_CALLABLE, "this %s is not callable", kind_name(callee));
    const Callable *callable = callee.callable;
    switch (callable->kind) {
    case CALLABLE_ROUTINE:
        return call_routine(vm, callable->routine, arguments, count, false);
    case CALLABLE_NATIVE:
        return call_native(vm, callable->native, arguments, count);
    case CALLABLE_VARIANT:
        return call_variant(vm, callable, arguments, count);
    case CALLABLE_EFFECT:
        return call_effect(vm, callable->effect, arguments, count);
    default:
        return count == 1 ? convert(vm, callable->item, arguments[0])
                          : fail_arity(vm, callable->name->text, 1, count);
    }
}

static Value not_callable(const Node *node, Vm *vm, Value callee) {
    const Expr *expr = node->left->expr;
    if (expr->kind != EXPR_PATH)
        return call_value(vm, callee, NULL, 0);
    return fail(vm, NCS_NOT_CALLABLE, "`%s` is not callable", expr->path.name->text);
}

// The callee, then the arguments from left to right.
static Value eval_call(const Node *node, Frame *frame) {
    Vm *vm = frame->vm;
    Value callee =
        node->left->eval == eval_constant ? retain(node->left->constant) : eval(node->left, frame);
    if (is_unwinding(callee))
        return callee;
    Operands arguments;
    Value result = eval_operands(node->right, frame, &arguments);
    if (!is_unwinding(result)) {
        result = callee.kind == NCS_FUNCTION
                     ? call_value(vm, callee, arguments.values, arguments.count)
                     : not_callable(node, vm, callee);
        drop_operands(vm, &arguments);
    }
    release(vm, callee);
    return located(node, frame, result);
}

static Node *prepare_direct_call(Preparer *p, const Expr *expr, const Function *function) {
    Node *node = new_node(p, expr, eval_direct_call);
    const Routine *routine = node->call.routine = routine_of(p->vm, function);
    // The arguments, which are the caller's code, run below the new frame too.
    size_t for_arguments = routine->frame_bytes + routine_of(p->vm, p->function)->stack_bytes;
    node->call.stack_bytes =
        for_arguments > routine->stack_bytes ? for_arguments : routine->stack_bytes;
    const Node **tail = &node->right;
    const Member *parameter = function->parameters;
    for (const Expr *argument = expr->call.arguments; argument; argument = argument->next) {
        tail = chain(tail, prepare_annotated(p, argument, parameter_type(function, parameter)));
        parameter = parameter->next;
    }
    return node;
}

// The shape that calling `path` builds at once, or NULL. Without nominal types, any path with a
// module that means nothing else is a constructor (manual 13, 24).
static Shape *constructed_shape(Preparer *p, const Path *path, uint32_t count) {
    bool is_variant = path->target == TARGET_VARIANT;
    if (is_variant && path->variant->form == FORM_TUPLE && path->variant->count == count)
        return declared_shape(p, path->variant);
    const Prelude *prelude = &p->unit->prelude;
    bool is_free = is_variant ? path->variant->item != prelude->option &&
                                    path->variant->item != prelude->result
                              : path->target == TARGET_UNKNOWN && path->module;
    if (p->unit->profile->nominal_types || !is_free)
        return NULL;
    return fixed_shape(p, path->module, path->name, count);
}

Node *prepare_call(Preparer *p, const Expr *expr) {
    const Expr *callee = expr->call.subject;
    if (callee->kind == EXPR_PATH) {
        const Path *path = &callee->path;
        if (path->target == TARGET_FUNCTION && path->function->count == expr->call.count)
            return prepare_direct_call(p, expr, path->function);
        Shape *shape = constructed_shape(p, path, expr->call.count);
        if (shape)
            return prepare_variant(p, expr, shape);
    }
    Node *node = new_node(p, expr, eval_call);
    node->left = prepare(p, callee);
    node->right = prepare_each(p, expr->call.arguments);
    return node;
}

// Sizes first, since a call may come before its function.
void prepare_routines(Preparer *p) {
    p->vm->program.routines = NEW_ARRAY(p->unit, Routine, p->unit->function_count);
    for (const Function *f = p->unit->functions; f; f = f->next_in_unit) {
        size_t frame_bytes = sizeof(Frame) + f->slot_count * sizeof(Value);
        *routine_of(p->vm, f) = (Routine){
            .slot_count = f->slot_count,
            .frame_bytes = frame_bytes,
            .stack_bytes = STACK_MARGIN + frame_bytes + (size_t)f->height * EVAL_FRAME_BYTES,
            .function = f,
            .value = UNSET,
        };
    }
    for (const Function *f = p->unit->functions; f; f = f->next_in_unit) {
        p->function = f;
        p->cost = f->slot_count / SLOTS_PER_STEP;
        routine_of(p->vm, f)->body = charge_since(p, 0, prepare_annotated(p, f->body, f->result));
    }
}
