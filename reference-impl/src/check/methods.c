// Method calls, and the signatures of the built-in methods (manual 12.1 and 18.2; the methods
// that NCIP-030's examples call; those of maps and channels, as docs/rulings.md has them).
#include "check/checker.h"
#include "syntax/syntax.h"

typedef const Ty *(*Rule)(Checker *checker, const Place *receiver, Expr *arguments);

static const Ty *gives_int(Checker *checker, const Place *receiver, Expr *arguments) {
    (void)receiver, (void)arguments;
    return simple(checker, TY_INT);
}

static const Ty *gives_string(Checker *checker, const Place *receiver, Expr *arguments) {
    (void)receiver, (void)arguments;
    return simple(checker, TY_STRING);
}

static const Ty *string_lines(Checker *checker, const Place *text, Expr *arguments) {
    (void)text, (void)arguments;
    return ty_wrap(&checker->types, TY_LIST, simple(checker, TY_STRING));
}

static const Ty *string_split_once(Checker *checker, const Place *text, Expr *separator) {
    (void)text;
    const Ty *string = simple(checker, TY_STRING);
    check_operand(checker, separator, string);
    return ty_option(&checker->types, ty_pair(&checker->types, TY_TUPLE, string, string));
}

static const Ty *string_parse_int(Checker *checker, const Place *text, Expr *arguments) {
    (void)text, (void)arguments;
    Types *types = &checker->types;
    return ty_result(types, simple(checker, TY_INT),
                     ty_of_item(types, checker->unit->prelude.parse_error));
}

static const Ty *list_push(Checker *checker, const Place *list, Expr *value) {
    const Ty *element = check_stored(checker, list, value, 0);
    widen_place(checker, list, ty_wrap(&checker->types, TY_LIST, element));
    return simple(checker, TY_UNIT);
}

static const Ty *map_contains_key(Checker *checker, const Place *map, Expr *key) {
    check_map_key(checker, key->span, check_expr(checker, key, ty_part_if(map->bound, TY_MAP, 0)));
    return simple(checker, TY_BOOL);
}

static const Ty *map_get(Checker *checker, const Place *map, Expr *key) {
    map_contains_key(checker, map, key);
    return ty_option(&checker->types, map->type->parts[1]);
}

static const Ty *map_insert(Checker *checker, const Place *map, Expr *arguments) {
    const Ty *key = check_stored(checker, map, arguments, 0);
    check_map_key(checker, arguments->span, key);
    const Ty *value = check_stored(checker, map, arguments->next, 1);
    widen_place(checker, map, ty_pair(&checker->types, TY_MAP, key, value));
    return ty_option(&checker->types, map->type->parts[1]);
}

static const Ty *map_keys(Checker *checker, const Place *map, Expr *arguments) {
    (void)arguments;
    return ty_wrap(&checker->types, TY_LIST, map->type->parts[0]);
}

static const Ty *sender_send(Checker *checker, const Place *sender, Expr *value) {
    check_operand(checker, value, sender->type->parts[0]);
    return simple(checker, TY_UNIT);
}

static const Ty *receiver_recv(Checker *checker, const Place *receiver, Expr *arguments) {
    (void)arguments;
    return ty_doubt(&checker->types, receiver->type->parts[0]);
}

static const Ty *result_map_err(Checker *checker, const Place *result, Expr *function) {
    const Ty *callee = check_expr(checker, function, NULL);
    const Ty *error = check_callback(checker, function->span, callee, result->type->parts[1]);
    return ty_result(&checker->types, result->type->parts[0], error);
}

static const struct {
    TyKind receiver;
    uint32_t count;
    const char *name;
    Rule rule;
} METHODS[] = {
    {TY_LIST, 0, "len", gives_int},
    {TY_LIST, 1, "push", list_push},
    {TY_STRING, 0, "len", gives_int},
    {TY_STRING, 0, "trim", gives_string},
    {TY_STRING, 0, "lines", string_lines},
    {TY_STRING, 1, "split_once", string_split_once},
    {TY_STRING, 0, "parse_int", string_parse_int},
    {TY_MAP, 0, "len", gives_int},
    {TY_MAP, 1, "get", map_get},
    {TY_MAP, 2, "insert", map_insert},
    {TY_MAP, 1, "remove", map_get},
    {TY_MAP, 1, "contains_key", map_contains_key},
    {TY_MAP, 0, "keys", map_keys},
    {TY_SENDER, 1, "send", sender_send},
    {TY_RECEIVER, 0, "recv", receiver_recv},
};

static bool is_call_of(const Expr *expr, const char *name, uint32_t count) {
    return expr->call.count == count && name_is(expr->call.name, name);
}

static Rule find_rule(const Checker *checker, const Expr *expr, const Ty *receiver) {
    for (size_t i = 0; i < COUNT_OF(METHODS); i++)
        if (METHODS[i].receiver == receiver->kind &&
            is_call_of(expr, METHODS[i].name, METHODS[i].count))
            return METHODS[i].rule;
    if (ty_is_item(receiver, checker->unit->prelude.result) && is_call_of(expr, "map_err", 1))
        return result_map_err;
    if (ty_is_standard_error(receiver) && is_call_of(expr, "message", 0))
        return gives_string;
    bool may_have_own = receiver->kind == TY_ANY || receiver->kind == TY_GENERIC ||
                        receiver->kind == TY_ERROR || ty_is_standard_error(receiver);
    if (is_call_of(expr, "to_string", 0) && !(may_have_own && checker->has_own_to_string))
        return gives_string;
    return NULL;
}

// Whether this is a built-in method of other types, which the run time would refuse as Type.
static bool is_misapplied(const Expr *expr, const Ty *receiver) {
    if (receiver->kind == TY_ANY)
        return false;
    bool is_built_in = false;
    for (size_t i = 0; i < COUNT_OF(METHODS); i++) {
        if (!name_is(expr->call.name, METHODS[i].name))
            continue;
        if (METHODS[i].receiver == receiver->kind)
            return false;
        is_built_in = true;
    }
    return is_built_in;
}

__attribute__((noinline)) static void refuse_method(Checker *checker, const Expr *expr,
                                                    const Ty *receiver) {
    Phrase phrase = {0};
    ty_describe(&phrase, receiver);
    complain(checker, NCS_E_TYPE, expr->span, "`%s` has no method `%s`", phrase.text,
             expr->call.name->text);
}

// A value that counts as one standard error may be another, with other methods of its own.
static bool any_standard_error_has(const Unit *unit, const Name *method) {
    const Prelude *prelude = &unit->prelude;
    const Item *errors[] = {prelude->io_error,     prelude->net_error,   prelude->ai_error,
                            prelude->config_error, prelude->parse_error, prelude->capability_error};
    for (size_t i = 0; i < COUNT_OF(errors); i++)
        if (find_method(unit, errors[i], method))
            return true;
    return false;
}

const Ty *check_method(Checker *checker, const Expr *expr) {
    const Place *place = check_place(checker, expr->call.subject);
    const Ty *receiver = place->type;
    // A later walk may find this to be a list or a map.
    if (place->root && (is_call_of(expr, "push", 1) || is_call_of(expr, "insert", 2)))
        checker->bindings[place->root->id].is_written = true;
    expr->call.subject->is_proven = false;

    if (receiver->kind == TY_NEVER) {
        check_each(checker, expr->call.arguments);
        return receiver;
    }
    if (ty_is_standard_error(receiver) && any_standard_error_has(checker->unit, expr->call.name))
        return check_unknown_call(checker, expr);
    if (receiver->kind == TY_NAMED) {
        const Function *method = find_method(checker->unit, receiver->item, expr->call.name);
        if (method)
            return check_own_method(checker, expr, method, receiver);
    }
    Rule rule = find_rule(checker, expr, receiver);
    if (rule)
        return ty_inherit(&checker->types, rule(checker, place, expr->call.arguments), receiver);
    if (is_misapplied(expr, receiver))
        refuse_method(checker, expr, receiver);
    const Ty *type = check_unknown_call(checker, expr);
    if (receiver->kind == TY_ERROR && is_call_of(expr, "message", 0))
        return ty_doubt(&checker->types, simple(checker, TY_STRING));
    return type;
}
