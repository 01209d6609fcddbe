// Names as values, calls of the unit's own functions, and building structs and variants
// (manual 9, 12 and 13).
#include "check/checker.h"
#include "syntax/syntax.h"

// A call or a literal whose values are being matched with parameters or fields.
typedef struct {
    Instance instance;
    const Function *function; // or NULL for a variant or struct
    Fit certainty;            // that this is the callee
} Call;

const Ty *parameter_type(Checker *checker, const Function *function, const Member *parameter) {
    bool is_self = function && function->has_self && parameter == function->parameters;
    return ty_of_annotation(&checker->types,
                            is_self && function->impl ? function->impl->type : parameter->type);
}

static Call start_call(Checker *checker, const Function *function, const Ty *callee) {
    return (Call){ty_instance(&checker->types, function->generics), function,
                  callee->is_doubtful ? FIT_DOUBTFUL : FIT_SURE};
}

static Call start_building(Checker *checker, const Variant *variant, const Ty *wanted) {
    return (Call){ty_item_instance(&checker->types, variant->item, wanted), NULL, FIT_SURE};
}

static const Ty *wanted_by(Checker *checker, const Call *call, const Member *member) {
    const Ty *declared = parameter_type(checker, call->function, member);
    return ty_substitute(&checker->types, &call->instance, declared, USE_GIVEN);
}

static Fit pass_type(Checker *checker, Call *call, const Member *member, const Ty *type,
                     Span span) {
    Types *types = &checker->types;
    const Ty *wanted = wanted_by(checker, call, member);
    Fit fit = ty_fit(types, type, wanted);
    const Ty *declared = parameter_type(checker, call->function, member);
    if (fit == FIT_NO)
        type =
            complain_of_types(checker, NCS_E_TYPE, span, "expected `%s`, found `%s`", wanted, type);
    if (!ty_learn(types, &call->instance, declared, type))
        complain_of_types(checker, NCS_E_TYPE, span,
                          "found `%s`, but an earlier value gave `%s` another meaning", type,
                          declared);
    return weaker_fit(fit, call->certainty);
}

static void pass_value(Checker *checker, Call *call, const Member *member, Expr *value) {
    const Ty *type = check_expr(checker, value, wanted_by(checker, call, member));
    record_fit(checker, value, pass_type(checker, call, member, type, value->span));
}

static void pass_values(Checker *checker, Call *call, const Member *member, Expr *value) {
    for (; value; value = value->next, member = member->next)
        pass_value(checker, call, member, value);
}

static const Ty *result_of(Checker *checker, const Call *call) {
    Types *types = &checker->types;
    const Ty *declared = ty_of_annotation(types, call->function->result);
    const Ty *type = ty_substitute(types, &call->instance, declared, USE_DOUBTFUL);
    return call->certainty == FIT_SURE ? type : ty_doubt(types, type);
}

const Ty *check_unknown_call(Checker *checker, const Expr *expr) {
    check_each(checker, expr->call.arguments);
    return leave_to_run_time(checker);
}

static const Ty *refuse_count(Checker *checker, const Expr *expr, const Name *name,
                              uint32_t count) {
    const Expr *callee = expr->call.subject;
    bool is_by_name = expr->kind == EXPR_METHOD ||
                      (callee->kind == EXPR_PATH && (callee->path.target == TARGET_FUNCTION ||
                                                     callee->path.target == TARGET_VARIANT));
    if (is_by_name)
        complain(checker, NCS_E_TYPE, expr->span, "`%s` takes %u argument%s, but is given %u",
                 name->text, count, count == 1 ? "" : "s", expr->call.count);
    return check_unknown_call(checker, expr);
}

// `function::<A, B>(...)`
static void give_type_arguments(Checker *checker, Instance *instance, const Expr *callee) {
    const Type *argument = callee->kind == EXPR_PATH ? callee->type_arguments : NULL;
    for (uint32_t i = 0; argument && i < instance->count; i++, argument = argument->next)
        instance->arguments[i].given = ty_of_annotation(&checker->types, argument);
}

static const Ty *call_function(Checker *checker, const Expr *expr, const Ty *callee) {
    const Function *function = callee->function;
    if (expr->call.count != function->count)
        return refuse_count(checker, expr, function->name, function->count);
    Call call = start_call(checker, function, callee);
    give_type_arguments(checker, &call.instance, expr->call.subject);
    pass_values(checker, &call, function->parameters, expr->call.arguments);
    for (uint32_t i = 0; i < call.instance.count; i++)
        if (call.instance.arguments[i].given)
            call.instance.arguments[i].found = call.instance.arguments[i].given;
    return result_of(checker, &call);
}

const Ty *check_own_method(Checker *checker, const Expr *expr, const Function *method,
                           const Ty *receiver) {
    if (!method->has_self)
        return check_unknown_call(checker, expr);
    if (expr->call.count != method->count - 1)
        return refuse_count(checker, expr, method->name, method->count - 1);
    Call call = start_call(checker, method, receiver);
    Expr *subject = expr->call.subject;
    record_fit(checker, subject,
               pass_type(checker, &call, method->parameters, receiver, subject->span));
    pass_values(checker, &call, method->parameters->next, expr->call.arguments);
    return result_of(checker, &call);
}

static const Ty *call_constructor(Checker *checker, const Expr *expr, const Ty *callee,
                                  const Ty *wanted) {
    Types *types = &checker->types;
    const Variant *variant = callee->variant;
    if (expr->call.count != variant->count)
        return refuse_count(checker, expr, variant->name, variant->count);
    Call call = start_building(checker, variant, wanted);
    if (callee->is_doubtful)
        call.certainty = FIT_DOUBTFUL;
    pass_values(checker, &call, variant->members, expr->call.arguments);
    return ty_inherit(types, ty_of_instance(types, variant->item, &call.instance), callee);
}

const Ty *check_callback(Checker *checker, Span span, const Ty *callee, const Ty *argument) {
    Types *types = &checker->types;
    bool is_function = callee->kind == TY_FUNCTION;
    if (!is_function && callee->kind != TY_CONSTRUCTOR)
        return refuse_operand(checker, span, "expected a function, found `%s`", callee);
    if (!callee->origin || (is_function ? callee->function->count : callee->variant->count) != 1)
        return leave_to_run_time(checker);

    Call call = is_function ? start_call(checker, callee->function, callee)
                            : start_building(checker, callee->variant, NULL);
    const Member *member = is_function ? callee->function->parameters : callee->variant->members;
    if (pass_type(checker, &call, member, argument, span) == FIT_UNKNOWN)
        leave_to_run_time(checker);
    if (is_function)
        return result_of(checker, &call);
    return ty_inherit(types, ty_of_instance(types, callee->variant->item, &call.instance), callee);
}

// An effect gives what the host sends, or its family's error, which stands for a denial too.
static const Ty *call_effect(Checker *checker, const Expr *expr) {
    Types *types = &checker->types;
    const Expr *callee = expr->call.subject;
    check_effect(checker, callee);
    check_each(checker, expr->call.arguments);
    const Item *error = effect_error(checker->unit, callee->path.module);
    return ty_result(types, simple(checker, TY_ANY), ty_of_item(types, error));
}

// `Type::from(value)`, where the value's run-time type picks one of several conversions.
static const Ty *call_conversion(Checker *checker, const Expr *expr) {
    const Item *item = expr->call.subject->path.item;
    const Ty *any = check_unknown_call(checker, expr);
    return item->generics ? any : ty_doubt(&checker->types, ty_of_item(&checker->types, item));
}

const Ty *check_call(Checker *checker, const Expr *expr, const Ty *wanted) {
    Expr *subject = expr->call.subject;
    TargetKind target = subject->kind == EXPR_PATH ? subject->path.target : TARGET_LOCAL;
    if (target == TARGET_EFFECT)
        return call_effect(checker, expr);
    if (target == TARGET_CONVERSION)
        return call_conversion(checker, expr);
    if (target == TARGET_LIBRARY || target == TARGET_UNKNOWN)
        return check_library_call(checker, expr);

    const Ty *callee = check_expr(checker, subject, NULL);
    if (callee->kind == TY_CONSTRUCTOR)
        return call_constructor(checker, expr, callee, wanted);
    if (callee->kind == TY_FUNCTION && callee->function)
        return call_function(checker, expr, callee);
    if (callee->kind == TY_FUNCTION)
        return check_unknown_call(checker, expr);
    check_each(checker, expr->call.arguments);
    return refuse_operand(checker, expr->span, "a value of type `%s` cannot be called", callee);
}

// `given` tells which of the first fields the literal has; one of them is missing.
static void refuse_missing_field(Checker *checker, const Expr *expr, const Variant *variant,
                                 const bool *given) {
    const Member *member = variant->members;
    while (given[member->index])
        member = member->next;
    complain(checker, NCS_E_TYPE, expr->span, "this `%s` lacks the field `%s`", variant->name->text,
             member->name->text);
}

const Ty *check_struct_literal(Checker *checker, const Expr *expr, const Ty *wanted) {
    const Variant *variant = path_variant(expr->record.path);
    if (!variant || variant->form == FORM_TUPLE) {
        for (const FieldInit *field = expr->record.fields; field; field = field->next)
            check_expr(checker, field->value, NULL);
        if (variant)
            complain(checker, NCS_E_TYPE, expr->span, "`%s` takes its payload in parentheses",
                     variant->name->text);
        return leave_to_run_time(checker);
    }

    Call call = start_building(checker, variant, wanted);
    bool *given = SCRATCH(&checker->scratch, bool, expr->record.count + 1);
    bool has_stray_field = false;
    for (const FieldInit *field = expr->record.fields; field; field = field->next) {
        const Member *member = find_field(checker->unit, variant, field->name);
        if (member) {
            pass_value(checker, &call, member, field->value);
            if (member->index <= expr->record.count)
                given[member->index] = true;
        } else {
            has_stray_field = true;
            complain(checker, NCS_E_TYPE, field->span, "`%s` has no field `%s`",
                     variant->name->text, field->name->text);
            check_expr(checker, field->value, NULL);
        }
    }
    if (!has_stray_field && expr->record.count < variant->count)
        refuse_missing_field(checker, expr, variant, given);
    return ty_of_instance(&checker->types, variant->item, &call.instance);
}

static const Ty *variant_as_value(Checker *checker, const Expr *expr, const Variant *variant) {
    Types *types = &checker->types;
    if (variant->form == FORM_TUPLE)
        return ty_make(types, TY_CONSTRUCTOR, variant, NULL, 0);
    if (variant->form == FORM_NAMED && variant->count)
        return complain(checker, NCS_E_TYPE, expr->span, "`%s` needs its fields, in braces",
                        variant->name->text);
    Instance instance = ty_item_instance(types, variant->item, NULL);
    return variant->form == FORM_UNIT ? ty_of_instance(types, variant->item, &instance)
                                      : leave_to_run_time(checker);
}

static const Ty *constant_type(Checker *checker, const Function *constant) {
    if (constant->result)
        return ty_of_annotation(&checker->types, constant->result);
    const Ty *inferred = checker->constants[constant->id];
    return inferred ? inferred : simple(checker, TY_ANY);
}

const Ty *check_path(Checker *checker, const Expr *expr) {
    const Path *path = &expr->path;
    switch (path->target) {
    case TARGET_LOCAL:
        return checker->bindings[path->local->id].type;
    case TARGET_FUNCTION:
        return ty_make(&checker->types, TY_FUNCTION, path->function, NULL, 0);
    case TARGET_CONST:
        return constant_type(checker, path->item->function);
    case TARGET_STRUCT:
    case TARGET_VARIANT:
        return variant_as_value(checker, expr, path_variant(path));
    case TARGET_EFFECT:
        check_effect(checker, expr);
        return leave_to_run_time(checker);
    default:
        return leave_to_run_time(checker);
    }
}
