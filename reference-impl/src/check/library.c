// The signatures of the built-in functions and of the five pure modules (manual 18.1, 19 to 23).
#include "check/checker.h"

typedef enum {
    NONE,
    // Parameters and results.
    BOOL,
    INT,
    STRING,
    LIST,   // as a result, of the elements of all the list arguments
    NUMBER, // an Int or a Float; as a result, the argument's type
    // Parameters.
    VALUE,
    SIZED,        // a list, a string or a map
    SERIALISABLE, // anything; the run time refuses what JSON cannot hold
    // Results.
    NEVER,
    STRINGS,
    MAYBE_INT,
    MAYBE_ELEMENT,
    MAYBE_ANY,
} Shape;

#define MAX_PARAMETERS 3

typedef struct {
    const char *module, *name;
    Shape result, parameters[MAX_PARAMETERS];
} Signature;

static const Signature SIGNATURES[] = {
    {NULL, "len", INT, {SIZED}},
    {NULL, "panic", NEVER, {VALUE}},

    {"string", "len", INT, {STRING}},
    {"string", "upper", STRING, {STRING}},
    {"string", "lower", STRING, {STRING}},
    {"string", "trim", STRING, {STRING}},
    {"string", "contains", BOOL, {STRING, STRING}},
    {"string", "starts_with", BOOL, {STRING, STRING}},
    {"string", "ends_with", BOOL, {STRING, STRING}},
    {"string", "replace", STRING, {STRING, STRING, STRING}},
    {"string", "split", STRINGS, {STRING, STRING}},
    {"string", "repeat", STRING, {STRING, INT}},
    {"string", "from_int", STRING, {INT}},
    {"string", "to_int", MAYBE_INT, {STRING}},

    {"math", "abs", NUMBER, {NUMBER}},
    {"math", "min", INT, {INT, INT}},
    {"math", "max", INT, {INT, INT}},
    {"math", "pow", INT, {INT, INT}},
    {"math", "gcd", INT, {INT, INT}},
    {"math", "isqrt", INT, {INT}},

    {"collections", "len", INT, {LIST}},
    {"collections", "is_empty", BOOL, {LIST}},
    {"collections", "get", MAYBE_ELEMENT, {LIST, INT}},
    {"collections", "first", MAYBE_ELEMENT, {LIST}},
    {"collections", "last", MAYBE_ELEMENT, {LIST}},
    {"collections", "contains", BOOL, {LIST, VALUE}},
    {"collections", "index_of", MAYBE_INT, {LIST, VALUE}},
    {"collections", "reverse", LIST, {LIST}},
    {"collections", "concat", LIST, {LIST, LIST}},
    {"collections", "slice", LIST, {LIST, INT, INT}},

    {"json", "stringify", STRING, {SERIALISABLE}},
    {"json", "parse", MAYBE_ANY, {STRING}},

    {"datetime", "year", INT, {INT}},
    {"datetime", "month", INT, {INT}},
    {"datetime", "day", INT, {INT}},
    {"datetime", "hour", INT, {INT}},
    {"datetime", "minute", INT, {INT}},
    {"datetime", "second", INT, {INT}},
    {"datetime", "weekday", INT, {INT}},
    {"datetime", "format_iso", STRING, {INT}},
    {"datetime", "from_ymd", INT, {INT, INT, INT}},
    {"datetime", "add_seconds", INT, {INT, INT}},
    {"datetime", "add_days", INT, {INT, INT}},
};

static bool path_is(const Path *path, const char *module, const char *name) {
    return name_is(path->name, name) && (module ? name_is(path->module, module) : !path->module);
}

// NULL if there is no such function, or it takes another number of arguments.
static const Signature *find_signature(const Path *path, uint32_t argument_count) {
    for (size_t i = 0; i < COUNT_OF(SIGNATURES); i++) {
        const Signature *signature = &SIGNATURES[i];
        if (!path_is(path, signature->module, signature->name))
            continue;
        uint32_t count = 0;
        while (count < MAX_PARAMETERS && signature->parameters[count] != NONE)
            count++;
        return count == argument_count ? signature : NULL;
    }
    return NULL;
}

// Gives what the argument adds to the result: a list's element type, a number's type, or Never.
static const Ty *check_argument(Checker *checker, Expr *argument, Shape shape) {
    const Ty *never = simple(checker, TY_NEVER);
    if (shape == INT || shape == STRING) {
        check_operand(checker, argument, simple(checker, shape == INT ? TY_INT : TY_STRING));
        return never;
    }
    const Ty *type = check_expr(checker, argument, NULL);
    TyKind kind = type->kind;
    if (shape == LIST && kind == TY_LIST)
        return ty_part(&checker->types, type, 0);
    if (shape == LIST)
        return refuse_operand(checker, argument->span, "expected a list, found `%s`", type);
    if (shape == NUMBER && (kind == TY_INT || kind == TY_FLOAT))
        return type;
    if (shape == NUMBER)
        return refuse_operand(checker, argument->span, "expected an Int or a Float, found `%s`",
                              type);
    if (shape == SIZED && kind != TY_LIST && kind != TY_STRING && kind != TY_MAP)
        refuse_operand(checker, argument->span, "expected a list, a string or a map, found `%s`",
                       type);
    if (shape == SERIALISABLE)
        leave_to_run_time(checker);
    return never;
}

static const Ty *result_type(Checker *checker, Shape shape, const Ty *learnt) {
    Types *types = &checker->types;
    switch (shape) {
    case BOOL:
        return simple(checker, TY_BOOL);
    case INT:
        return simple(checker, TY_INT);
    case STRING:
        return simple(checker, TY_STRING);
    case LIST:
        return ty_wrap(types, TY_LIST, learnt);
    case STRINGS:
        return ty_wrap(types, TY_LIST, simple(checker, TY_STRING));
    case MAYBE_INT:
        return ty_option(types, simple(checker, TY_INT));
    case MAYBE_ELEMENT:
        return ty_option(types, learnt);
    case MAYBE_ANY:
        return ty_option(types, simple(checker, TY_ANY));
    case NEVER:
        return simple(checker, TY_NEVER);
    default:
        return learnt;
    }
}

const Ty *check_library_call(Checker *checker, const Expr *expr) {
    const Path *path = &expr->call.subject->path;
    if (path_is(path, NULL, "print")) {
        check_each(checker, expr->call.arguments);
        return simple(checker, TY_UNIT);
    }
    if (path_is(path, NULL, "channel") && expr->call.count == 0)
        return check_channel(checker, expr->call.subject);
    const Signature *signature = find_signature(path, expr->call.count);
    if (!signature)
        return check_unknown_call(checker, expr);

    const Ty *learnt = simple(checker, TY_NEVER);
    const Shape *shape = signature->parameters;
    for (Expr *argument = expr->call.arguments; argument; argument = argument->next)
        learnt = ty_join(&checker->types, learnt, check_argument(checker, argument, *shape++));
    return result_type(checker, signature->result, learnt);
}
