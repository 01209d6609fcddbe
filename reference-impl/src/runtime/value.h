// Values (manual 4, 15): scalars are copied, aggregates are counted and copied on write.
//
// Unless a declaration says otherwise, a function borrows its Value arguments and the caller owns
// the Value that it returns. A function that fails has recorded why in the Vm, and returns FAILED
// or false.
#pragma once

#include "base/text.h"
#include "syntax/ast.h"

#define ALWAYS_INLINE inline __attribute__((always_inline))
#define NO_INLINE __attribute__((noinline))

typedef struct NcsVm Vm;
typedef struct NcsValue Value;
typedef struct Callable Callable;
typedef struct Object Object;

// Kinds beside NcsKind's, which no script sees.
#define KIND_UNWINDING (-1) // not a value: an error or a jump on its way out
#define KIND_UNSET (-2)     // a local that has no value yet

// What strings and objects start with.
typedef struct {
    uint32_t references;
    uint32_t kind;
    uint32_t count, capacity; // in bytes or items
} Header;

// The count that a literal starts with, so that it is always shared and never freed.
#define IMMORTAL (1U << 30)

typedef struct {
    Header header;
    uint32_t chars;
    char bytes[];
} String;

// Two words, so that it travels in registers.
struct NcsValue {
    int64_t kind;
    union {
        int64_t integer; // also a Bool or a Char
        double real;
        const Callable *callable;
        Header *header;
        String *string;
        Object *object;
        uintptr_t signal; // see node.h
    };
};

typedef struct {
    String *name;     // NULL in a positional payload
    const Type *type; // the annotation that binds it, or NULL
} Field;

// What a struct or an enum value is. Names from the source have one String each, so their
// pointers can be compared. Only the fields of a parsed JSON object come from elsewhere.
typedef struct {
    uint32_t references;
    uint32_t count;
    bool is_named; // the fields are in order of name
    String *type;
    String *variant;  // NULL for a struct
    const Item *item; // NULL if undeclared
    Field fields[];
} Shape;

// Every aggregate but a string.
struct Object {
    Header header;
    union {
        Shape *shape; // of a struct or an enum; otherwise NULL
        Object *next_dead;
    };
    Value items[];
};

#define UNIT ((Value){.kind = NCS_UNIT})
#define UNSET ((Value){.kind = KIND_UNSET})
#define FAILED ((Value){.kind = KIND_UNWINDING})

static inline Value bool_value(bool truth) {
    return (Value){NCS_BOOL, .integer = truth};
}

static inline Value int_value(int64_t integer) {
    return (Value){NCS_INT, .integer = integer};
}

static inline Value float_value(double real) {
    return (Value){NCS_FLOAT, .real = real};
}

static inline Value string_value(String *string) {
    return (Value){NCS_STRING, .string = string};
}

static inline bool is_unwinding(Value value) {
    return __builtin_expect(value.kind == KIND_UNWINDING, 0);
}

static inline bool is_counted(Value value) {
    return value.kind >= NCS_STRING;
}

static inline bool has_shape(Value value) {
    return value.kind == NCS_STRUCT || value.kind == NCS_ENUM;
}

// Whether it holds other values that a script can see.
static inline bool has_items(Value value) {
    return value.kind >= NCS_LIST && value.kind <= NCS_MAP;
}

static inline const char *kind_name(Value value) {
    return ncs_kind_name((NcsKind)value.kind);
}

static inline NcsText string_text(const String *string) {
    return (NcsText){string->bytes, string->header.count};
}

// The arguments for a "%.*s".
#define PRINTED(string) (int)(string)->header.count, (string)->bytes

// ---- heap.c ----

void destroy(Vm *vm, Header *header);
// Frees the spare blocks, and what destroy left because the deadline had passed.
void sweep(Vm *vm);

static ALWAYS_INLINE Value retain(Value value) {
    if (is_counted(value))
        value.header->references++;
    return value;
}

static ALWAYS_INLINE void release(Vm *vm, Value value) {
    if (is_counted(value) && --value.header->references == 0)
        destroy(vm, value.header);
}

// Takes `value`.
static ALWAYS_INLINE void store(Vm *vm, Value *place, Value value) {
    Value old = *place;
    *place = value;
    release(vm, old);
}

void release_all(Vm *vm, const Value *values, size_t count);

// An object with `count` items that the caller must fill before anything can fail.
Value new_object(Vm *vm, NcsKind kind, Shape *shape, size_t count);
// For an object of which only the first `filled` items were set: frees it.
void abandon_object(Vm *vm, Value object, size_t filled);
// An object that takes `items`, even when it fails. FAILED if the run has failed.
Value object_of(Vm *vm, NcsKind kind, Shape *shape, const Value *items, size_t count);
// Fills `to` with more references to `count` values, one apart in `from` by `stride`. Gives how
// many it filled, which is fewer only on failure.
size_t copy_items(Vm *vm, Value *to, const Value *from, size_t count, ptrdiff_t stride);

// A list of such values.
Value list_of(Vm *vm, const Value *from, size_t count, ptrdiff_t stride);

bool copy_object(Vm *vm, Value *place);

// Copy-on-write: makes `*place` the only reference to its object.
static inline bool make_unique(Vm *vm, Value *place) {
    return place->header->references == 1 || copy_object(vm, place);
}

// Takes `item`, even when it fails.
bool list_push(Vm *vm, Value *list, Value item);

// A shape with `count` fields for the caller to fill, with one reference, or NULL.
Shape *new_shape(Vm *vm, String *type, size_t count);
void release_shape(Vm *vm, Shape *shape);

// ---- string.c ----

// An empty string with room for `capacity` bytes. Fails at once if they would not fit the budget.
Value new_string(Vm *vm, size_t capacity);
Value string_of(Vm *vm, NcsText text);
// `*string` must be unshared. On failure it is released and becomes FAILED.
bool string_append(Vm *vm, Value *string, NcsText text);
// Takes `left`, and grows it in place if nothing else refers to it.
Value string_concat(Vm *vm, Value left, Value right);
// text_compare within the budgets. On failure the result means nothing; ask has_failed.
int compare_texts(Vm *vm, NcsText a, NcsText b);

// ---- value.c ----

// The visible items of a value for which has_items holds; a map's are keys and values in turn.
size_t item_count(Value value);
const Value *item_at(Value value, size_t index);

// The position of a field of a struct or an enum, or -1.
int64_t field_index(const Shape *shape, const String *name);

// ---- equal.c ----

// Manual 4.2. A Bool, or FAILED.
Value values_equal(Vm *vm, Value a, Value b);
