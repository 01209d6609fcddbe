// What the parts of the check phase share. docs/checker.md gives the rules.
//
// Each function body is walked until the types of its unannotated locals stop widening. Those
// walks are silent; if the last one met an error, one more reports it.
#pragma once

#include "check/exhaustive.h"
#include "check/types.h"

typedef struct {
    const Ty *type;   // of every value that it has been seen to hold
    bool is_declared; // bound by a `let` with an annotation, perhaps within a larger pattern
    bool is_written;  // by an assignment, `push` or `insert`
} Binding;

// Grows in the arena; a walk that is repeated cuts it back and uses the room again.
typedef struct {
    Expr **items;
    size_t count, capacity;
} ExprList;

// Where `return` and `?` lead: out of a function, or out of a task.
typedef struct {
    const Ty *declared; // or NULL
    const Ty *found;    // what a task has been seen to end with
    Fit fit;            // the weakest of any value to `declared`
} Exit;

typedef struct {
    Unit *unit;
    Scratch scratch;
    Types types;
    Coverage coverage;
    Binding *bindings;      // by Local.id
    const Ty **constants;   // by Function.id; NULL until inferred
    Table capabilities;     // see capabilities.c
    bool has_own_to_string; // some `impl` defines that name

    // True once anything is left for the run time to check. While it is false no Any can get
    // through a type argument, so the values in `doubtful` are proven too.
    bool is_dynamic;
    ExprList doubtful;

    // The walk in progress.
    bool is_reporting;
    bool has_widened;
    bool stops_inferring; // a written local without an annotation is Any
    size_t error_count;
    bool has_diverged; // the current block cannot get past the code seen so far
    Exit *exit;
    struct Loop *loop;
    ExprList matches; // to be judged for exhaustiveness after the last walk
} Checker;

static inline const Ty *simple(const Checker *checker, TyKind kind) {
    return checker->types.simple[kind];
}

// ---- check.c ----

void remember_expr(Checker *checker, ExprList *list, Expr *expr);

// ---- complaints.c. Each gives Any, so that one mistake leads to no other. ----

const Ty *complain(Checker *checker, NcsCode code, Span span, const char *format, ...)
    PRINTF_LIKE(4);
// `message` has a `%s` for `first`, and another for `second` unless that is NULL.
const Ty *complain_of_types(Checker *checker, NcsCode code, Span span, const char *message,
                            const Ty *first, const Ty *second);
// The result of an operation that has no rule for an operand of `type`: E_TYPE with `message`,
// unless the type is open.
const Ty *refuse_operand(Checker *checker, Span span, const char *message, const Ty *type);
// The result of an operation that only the run time can judge.
const Ty *leave_to_run_time(Checker *checker);

// ---- expressions.c ----

// The type of `expr`. If it cannot fit `wanted`, which may be NULL, that is E_TYPE at the
// innermost part to blame.
const Ty *check_expr(Checker *checker, Expr *expr, const Ty *wanted);
// The same for an operand that the run time tests by its kind, such as a condition.
const Ty *check_operand(Checker *checker, Expr *expr, const Ty *wanted);
// Checks `expr` and those after it, with nothing wanted of them.
void check_each(Checker *checker, Expr *expr);
// Records how well `expr` fits the annotation that it flows to.
void record_fit(Checker *checker, Expr *expr, Fit fit);
void check_map_key(Checker *checker, Span span, const Ty *key);

// ---- operators.c ----

const Ty *check_unary(Checker *checker, const Expr *expr);
const Ty *check_binary(Checker *checker, const Expr *expr);
const Ty *check_arithmetic(Checker *checker, const Expr *expr, const Ty *left, const Ty *right);

// ---- control.c ----

const Ty *check_block(Checker *checker, Expr *expr, const Ty *wanted);
const Ty *check_if(Checker *checker, const Expr *expr, const Ty *wanted);
const Ty *check_match(Checker *checker, Expr *expr, const Ty *wanted);
const Ty *check_loop(Checker *checker, const Expr *expr, const Ty *wanted);
const Ty *check_jump(Checker *checker, const Expr *expr);
// Notes that the function or task may end with a value of `type`.
void record_exit(Checker *checker, const Ty *type);

// ---- patterns.c ----

void check_binding(Checker *checker, const Local *local, const Ty *type, bool is_declared);
void check_pattern(Checker *checker, const Pattern *pattern, const Ty *type, bool is_declared);

// ---- places.c ----

// A path, a field or an element, in scratch memory. Any other expression is a place without root.
typedef struct Place {
    struct Place *parent;
    const Expr *expr;
    const Local *root;    // or NULL
    const Ty *type;       // of what it holds
    const Ty *bound;      // what annotations demand of it; Any if nothing
    Fit certainty;        // that the run time will see no other bound
    const Ty *key;        // of a map's element
    const Member *member; // of a field
} Place;

Place *check_place(Checker *checker, Expr *expr);
const Ty *check_assignment(Checker *checker, const Expr *expr);
// Checks an element, key or value that is put into a list or map, as that `part` of its type.
const Ty *check_stored(Checker *checker, const Place *place, Expr *value, uint32_t part);
// Widens the place's root so that the place can hold a `type`.
void widen_place(Checker *checker, const Place *place, const Ty *type);

// ---- calls.c ----

const Ty *check_path(Checker *checker, const Expr *expr);
const Ty *check_call(Checker *checker, const Expr *expr, const Ty *wanted);
const Ty *check_struct_literal(Checker *checker, const Expr *expr, const Ty *wanted);
const Ty *check_own_method(Checker *checker, const Expr *expr, const Function *method,
                           const Ty *receiver);
// What a `callee` gives for one argument of type `argument`.
const Ty *check_callback(Checker *checker, Span span, const Ty *callee, const Ty *argument);
// Checks the arguments of a call that only the run time can judge.
const Ty *check_unknown_call(Checker *checker, const Expr *expr);
const Ty *parameter_type(Checker *checker, const Function *function, const Member *parameter);

// ---- library.c, methods.c, question.c, tasks.c ----

const Ty *check_library_call(Checker *checker, const Expr *expr);
const Ty *check_method(Checker *checker, const Expr *expr);
const Ty *check_question(Checker *checker, const Expr *expr);
void check_trait_method(Checker *checker, const Function *function);
const Ty *check_scope(Checker *checker, const Expr *expr, const Ty *wanted);
const Ty *check_spawn(Checker *checker, const Expr *expr);
const Ty *check_await(Checker *checker, const Expr *expr);
const Ty *check_channel(Checker *checker, const Expr *callee);

// ---- capabilities.c ----

void read_capabilities(Checker *checker);
void check_effect(Checker *checker, const Expr *path);
void report_unused_capabilities(Checker *checker);
