// The state of the typed generator while it writes one program.
//
// Writing is a search: a recipe that turns out not to fit (no variable of that type, a feature
// that is off) returns false, its traces are undone, and another is tried.
#pragma once

#include "typed/book.h"

enum {
    MAX_TYPES = 192,
    MAX_PALETTE = 16,
    MAX_VARIABLES = 96,
    MAX_CALLABLES = 24,
    MAX_PARAMETERS = 4,
    MAX_NESTING = 3,
};

// An index into Writer.types, or NONE. Equal types have equal indexes.
typedef int TypeId;

typedef struct {
    int shape;
    TypeId arguments[TYPE_ARGUMENTS];
    bool scalar; // its values have a fixed size
} Type;

typedef struct {
    int name;
    TypeId type;
    bool assignable;
} Variable;

// A function or constant that has been written, and can be used again.
typedef struct {
    int serial; // 0: none
    bool is_constant, makes_output;
    TypeId result, parameters[MAX_PARAMETERS];
    int parameter_count;
} Callable;

// What holds at the place being written. A recipe's changes to it end with the recipe.
typedef struct {
    int depth;   // of expressions still allowed
    int nesting; // of statements so far
    // Indexes into Writer.variables.
    size_t visible_from, frozen_below, shadowable_below, scope_start, subject;
    unsigned allowed; // of MAKES_OUTPUT and JUMPS: what a statement here may do
    TypeId returns;   // NONE where `return` is not wanted
    int label;        // of an enclosing loop, or 0
    bool may_break, repeats, scalars_only, unordered;
} Context;

// What has been written so far, apart from the text; undone when a recipe does not fit.
typedef struct {
    size_t variable_count, callable_count;
    int next_name, next_serial;
    FeatureSet used;
    uint64_t signs;
    uint64_t declared[MAX_TYPES / 64];
    // The order of operands is open, so only one operand of a statement may print or jump. This
    // is what the next may still do.
    unsigned permit;
    bool made_output;
    const Recipe *mistake;
} Progress;

// One use of a recipe.
struct Expansion {
    TypeId bound[TYPE_VARIABLES];
    struct {
        size_t start, length; // in Writer.kept
    } slots[MAX_SLOTS];
    unsigned filled_slots;
    int serial; // makes its $names unique
    Section section;
    Callable callable; // the item being written, if it is to be used again
    Context outer_context;
    Progress outer_progress;
};

// A recipe, with what choosing it takes, side by side for speed.
typedef struct {
    const Recipe *recipe;
    uint32_t shapes; // the set of those that it can write
    uint16_t flags, weight;
} MenuEntry;

// The categories that C asks for by name.
typedef struct {
    const Category *leaf, *compound, *statement, *mistake, *show, *declaration, *palette;
} Landmarks;

struct Writer {
    const Book *book;
    Landmarks landmarks;
    Dice dice;
    Draft out;
    Draft kept;       // the texts of named holes
    size_t last_kept; // where the latest starts
    Context context;
    Progress progress;
    int level;         // of the expression last written
    int fuel;          // recipes still to try, before only the simplest are
    size_t size_aim;   // in bytes
    bool with_mistake; // main is to hold a deliberate error

    uint64_t barred_signs;       // those of the features that the user switched off
    MenuEntry menu[MAX_RECIPES]; // the recipes that are on, category by category
    size_t menu_start[MAX_CATEGORIES + 1];
    Type types[MAX_TYPES];
    size_t type_count;
    uint32_t scalar_shapes;
    TypeId palette[MAX_PALETTE]; // the few types that this program favours, so that values meet
    size_t palette_count;
    Variable variables[MAX_VARIABLES];
    Callable callables[MAX_CALLABLES];
};

// expand.c
bool write_category(Writer *writer, const Category *category, TypeId type);
bool write_recipe(Writer *writer, const Recipe *recipe, TypeId type);
void parenthesise(Writer *writer, size_t start);

// types.c
bool type_match(const Writer *writer, const TypePattern *pattern, TypeId type, TypeId *bound);
// Makes a type of the pattern, choosing what is not yet bound. NONE if there are too many types.
TypeId type_choose(Writer *writer, const TypePattern *pattern, TypeId *bound);
void choose_palette(Writer *writer);
TypedBuiltin write_nominal;

// scope.c
PlainBuiltin write_subject, write_shown_scope;
TypedBuiltin write_variable, write_assignable, write_unfrozen, write_fresh, write_fresh_mutable,
    write_shadow, write_parameter, write_function_name, write_constant_name, write_known_call,
    write_known_constant;

// builtins.c
bool write_expression_of(Writer *writer, TypeId type);
void end_statement(Writer *writer);

// numbers.c
PlainBuiltin write_edge, write_positive_edge, write_fitting_operation, write_overflowing_operation;
