// The tree that the interpreter walks (NCIP-030 S8).
//
// Preparing turns each expression of the syntax tree into a Node that holds the function which
// evaluates it, with names already resolved. Each construct's prepare_* and eval_* functions stand
// together, in the file named for its chapter of the manual.
//
// Errors and jumps unwind as a value of KIND_UNWINDING. Whoever evaluates a child checks for one,
// releases what it holds, and returns it.
#pragma once

#include "runtime/vm.h"

typedef struct Node Node;
typedef struct Matcher Matcher;
typedef struct Routine Routine;

// The locals of one call, on the native stack. A slot whose local is out of scope holds no
// reference.
typedef struct {
    Vm *vm;
    Value carried; // by the `return` or `break` that is unwinding
    Value slots[];
} Frame;

typedef Value (*Eval)(const Node *node, Frame *frame);

// Value.signal. A `break` is the address of its loop's Expr, and a `continue` one more.
enum {
    SIGNAL_ERROR,
    SIGNAL_RETURN,
    SIGNAL_CANCEL,
};

struct Node {
    Eval eval;
    uint32_t cost; // steps, for a node that is run with run_node
    uint32_t slot; // of the local that it reads or writes
    const Node *next;
    const Node *left, *right; // its operands, or a list of them
    union {
        Value constant;
        uint32_t right_slot;
        Slots slots;
        struct {
            const Node *otherwise;
        } branch;
        struct {
            const Matcher *matcher;
            Slots slots;
        } binding;
        struct {
            const String *name;
            uint32_t *hint; // where the field was last found
        } field;
        struct {
            Shape *shape;
            uint32_t count;
            NcsKind kind;
        } object;
        struct {
            const Routine *routine;
            size_t stack_bytes;
        } call;
        struct {
            NcsCode code;
            const char *message;
        } error;
        const Type *type;
        const struct CaseArm *arms;
        const struct Place *place;
        struct MethodSite *site;
        const Routine *routine;
    };
    uint32_t position;  // as an item of an object
    uint32_t turn_cost; // of a `for`
    const Expr *expr;
};

// ---- Evaluating ----

// Gives an error that has no place yet the place of `node`.
Value blame(const Node *node, const Frame *frame, Value unwinding) __attribute__((cold));

static ALWAYS_INLINE Value located(const Node *node, const Frame *frame, Value value) {
    return is_unwinding(value) ? blame(node, frame, value) : value;
}

Value eval_local(const Node *node, Frame *frame);
Value eval_constant(const Node *node, Frame *frame);

static ALWAYS_INLINE Value eval(const Node *node, Frame *frame) {
    return node->eval(node, frame);
}

// eval, for a node that is often a plain local.
static ALWAYS_INLINE Value fetch(const Node *node, Frame *frame) {
    return node->eval == eval_local ? retain(frame->slots[node->slot]) : eval(node, frame);
}

// Manual 27 counts a step for each expression. They are charged together, for a statement, a
// branch or an arm: for all in it that is sure to be evaluated.
static ALWAYS_INLINE Value run_node(const Node *node, Frame *frame) {
    return spend(frame->vm, node->cost) ? eval(node, frame) : blame(node, frame, FAILED);
}

// Runs a list of statements. Gives Unit, or what unwound.
static ALWAYS_INLINE Value run_statements(const Node *statements, Frame *frame) {
    for (const Node *statement = statements; statement; statement = statement->next) {
        Value value = run_node(statement, frame);
        if (UNLIKELY(value.kind != NCS_UNIT)) {
            if (is_unwinding(value))
                return value;
            release(frame->vm, value);
        }
    }
    return UNIT;
}

static ALWAYS_INLINE void clear_slots(Frame *frame, Slots slots) {
    for (uint32_t i = slots.first; i < slots.end; i++)
        if (is_counted(frame->slots[i]))
            store(frame->vm, &frame->slots[i], UNIT);
}

static inline Value unwinding(uintptr_t signal) {
    return (Value){KIND_UNWINDING, .signal = signal};
}

// Turns a `return` that has reached its function or task into its value.
static ALWAYS_INLINE Value catch_return(const Frame *frame, Value value) {
    return value.kind == KIND_UNWINDING && value.signal == SIGNAL_RETURN ? frame->carried : value;
}

// The values of a list of nodes. A few lie in `few`; more are in a list.
typedef struct {
    Value *values;
    size_t count;
    Value list;
    Value few[4];
} Operands;

// Evaluates from left to right. Gives Unit, after which drop_operands is due, or what unwound.
Value eval_operands(const Node *nodes, Frame *frame, Operands *operands);
void drop_operands(Vm *vm, Operands *operands);

// ---- Preparing. It runs as a pass over the unit. ----

typedef struct {
    Vm *vm;
    Unit *unit;
    const Function *function;
    bool in_task; // inside a `spawn` of this function
    uint32_t cost;
} Preparer;

bool prepare_unit(Vm *vm);

Node *new_node(Preparer *p, const Expr *expr, Eval eval);
Node *prepare(Preparer *p, const Expr *expr);
// For a node that run_node will run.
Node *prepare_charged(Preparer *p, const Expr *expr);
// Makes `node` pay for what was prepared since `p->cost` was `before`.
Node *charge_since(Preparer *p, uint32_t before, Node *node);
// A list of nodes for a list of expressions.
const Node *prepare_each(Preparer *p, const Expr *exprs);
// With a check against `type`, which may be NULL, unless the checker proved it.
Node *prepare_annotated(Preparer *p, const Expr *expr, const Type *type);
Node *prepare_constant(Preparer *p, const Expr *expr, Value value);
// A node that fails when it is evaluated.
Node *prepare_error(Preparer *p, const Expr *expr, NcsCode code, const char *message);

// Appends `node` to the list whose last link is `tail`. Gives the new last link.
static inline const Node **chain(const Node **tail, Node *node) {
    *tail = node;
    return &node->next;
}

// literal.c: values that last as long as the program.
Value literal_value(Preparer *p, const Literal *literal);
String *name_string(Preparer *p, const Name *name);
// The shape of `type::variant` (or the struct `type`), with unnamed fields for the caller to fill.
Shape *fixed_shape(Preparer *p, const Name *type, const Name *variant, uint32_t count);
Shape *declared_shape(Preparer *p, const Variant *variant);
void sort_fields(Preparer *p, Shape *shape);
Value empty_object(Preparer *p, Shape *shape);
void prepare_prelude(Preparer *p);

// names.c
Node *prepare_path(Preparer *p, const Expr *expr);
Node *prepare_undefined(Preparer *p, const Expr *expr, const Path *path);
Value fail_unset(Vm *vm, const Local *local);
Value constant_value(Vm *vm, Routine *constant);

// operators.c
Node *prepare_unary(Preparer *p, const Expr *expr);
Node *prepare_binary(Preparer *p, const Expr *expr);

// aggregates.c
Node *prepare_sequence(Preparer *p, const Expr *expr);
Node *prepare_map(Preparer *p, const Expr *expr);
Node *prepare_record(Preparer *p, const Expr *expr);
Node *prepare_variant(Preparer *p, const Expr *call, Shape *shape);
Node *prepare_field(Preparer *p, const Expr *expr);
Node *prepare_index(Preparer *p, const Expr *expr);
// A node with only the field's name, for find_member.
Node *prepare_field_name(Preparer *p, const Expr *expr);
// Where a part of `whole` is, or NULL with the run failed.
const Value *find_element(Vm *vm, Value whole, Value index);
const Value *find_member(Vm *vm, Value whole, const Node *field);

// assign.c
Node *prepare_assign(Preparer *p, const Expr *expr);

// blocks.c
// Appends a block's statements, without its tail, to a list. Gives the new last link.
const Node **prepare_statements(Preparer *p, const Expr *block, const Node **tail);
Node *prepare_block(Preparer *p, const Expr *expr);

// control.c
Node *prepare_if(Preparer *p, const Expr *expr);
Node *prepare_loop(Preparer *p, const Expr *expr);
Node *prepare_jump(Preparer *p, const Expr *expr);
// For a condition that gave `value`, which is no Bool: takes it, and gives what to unwind with.
Value not_a_condition(const Node *condition, Frame *frame, Value value, const char *construct);

// try.c
Node *prepare_try(Preparer *p, const Expr *expr);
// Converts `value` with a `From` of the type `item`.
Value convert(Vm *vm, const Item *item, Value value);

// patterns.c
const Matcher *prepare_pattern(Preparer *p, const Pattern *pattern);
Node *prepare_match(Preparer *p, const Expr *expr);
// Takes `value`. False with the run failed if it does not match.
bool bind_pattern(const Matcher *matcher, Frame *frame, Value value);
void unset_bindings(const Matcher *matcher, Frame *frame);

// call.c, method.c
Node *prepare_call(Preparer *p, const Expr *expr);
Node *prepare_method(Preparer *p, const Expr *expr);

// scopes.c
Node *prepare_scope(Preparer *p, const Expr *expr);
Node *prepare_spawn(Preparer *p, const Expr *expr);
Node *prepare_await(Preparer *p, const Expr *expr);
