// The syntax tree (NCIP-030 S13). Lists are linked through `next`, in source order. Everything
// lives in the unit's arena. Fields marked "resolved" are set by resolve.c and those marked
// "checked" by the check phase; the parser sets the rest.
#pragma once

#include "base/diagnostic.h"

typedef struct Expr Expr;
typedef struct Function Function;
typedef struct Item Item;
typedef struct Pattern Pattern;
typedef struct Type Type;
typedef struct Variant Variant;

// An identifier. There is one Name for each spelling, so compare the pointers.
typedef struct Name {
    struct Name *next; // in its hash bucket
    uint32_t hash, length;
    uint32_t id;     // counts from 0 in the unit, for tables beside the tree
    uint8_t keyword; // its TokenKind, or 0
    char text[];     // ends in a NUL
} Name;

typedef struct NameList {
    struct NameList *next;
    const Name *name;
    Span span;
} NameList;

// A parameter, or a name that a pattern binds. The alternatives of an or-pattern share one.
typedef struct Local {
    const Name *name;
    Span span;
    const Type *annotation; // only for a parameter or a plain `let name: Type`
    bool is_mut;
    bool may_be_unset; // `let x;`, or bound by only some alternatives
    uint32_t id;       // counts from 0 in the unit
    uint32_t slot;     // in its function's frame
} Local;

// The slots [first, end) that a construct owns.
typedef struct {
    uint32_t first, end;
} Slots;

// ---- Paths ----

typedef enum {
    TARGET_UNKNOWN,    // nothing in the unit: a built-in such as `print` or `Int`, or undefined
    TARGET_LOCAL,      // `local`
    TARGET_FUNCTION,   // `function`, free or of an `impl`
    TARGET_CONST,      // `item`
    TARGET_STRUCT,     // `item`
    TARGET_ENUM,       // `item`
    TARGET_VARIANT,    // `variant`
    TARGET_GENERIC,    // `generic`, a type parameter
    TARGET_LIBRARY,    // in one of the five pure modules, which may lack the function
    TARGET_EFFECT,     // needs `capability`
    TARGET_CONVERSION, // `Type::from`, where `item` has several: the argument picks one
} TargetKind;

typedef struct {
    NameList *segments;
    // Resolved. `module` and `name` are the path with imports expanded and `std::` dropped;
    // `module` is NULL for a bare name. For a variant they are the enum's name and its own.
    TargetKind target;
    bool is_provided; // an effect that the host has
    const Name *module, *name;
    union {
        Local *local;
        Function *function;
        Item *item;
        Variant *variant;
        const NameList *generic;
        const Name *capability;
    };
} Path;

// ---- Types ----

typedef enum {
    TYPE_NAMED,    // `path`, with `arguments` if generic. `Self` resolves to its impl's type.
    TYPE_LIST,     // one argument
    TYPE_MAP,      // two arguments
    TYPE_TUPLE,    // any number; none is Unit
    TYPE_OPTIONAL, // `T?`: one argument
} TypeKind;

struct Type {
    Type *next;
    TypeKind kind;
    Span span;
    Path path;
    Type *arguments;
    uint32_t count;
};

// ---- Literals and patterns ----

typedef enum {
    LITERAL_UNIT,
    LITERAL_BOOL, // `integer`
    LITERAL_INT,  // `integer`
    LITERAL_FLOAT,
    LITERAL_CHAR, // `integer`
    LITERAL_STRING,
} LiteralKind;

typedef struct {
    LiteralKind kind;
    union {
        int64_t integer;
        double real;
        NcsText string;
    };
} Literal;

typedef enum {
    PATTERN_WILDCARD,
    PATTERN_LITERAL, // `literal`, with any sign applied
    PATTERN_BINDING, // `path.local`. Resolving turns a bare `None` into PATTERN_VARIANT.
    PATTERN_VARIANT, // `path`, with `parts` as its payload
    PATTERN_STRUCT,  // `path` (a struct or a variant); each of `parts` has a `field`
    PATTERN_TUPLE,   // `parts`
    PATTERN_OR,      // `parts`
} PatternKind;

struct Pattern {
    Pattern *next;
    PatternKind kind;
    Span span;
    Literal literal;
    Path path;
    Pattern *parts;
    uint32_t count;
    const Name *field; // as a part of a PATTERN_STRUCT
    bool is_shorthand; // `{ x }`
    bool has_rest;     // `..`
};

// ---- Expressions and statements ----

typedef enum {
    OP_NONE, // plain `=`
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_REMAINDER,
    OP_EQUAL,
    OP_NOT_EQUAL,
    OP_LESS,
    OP_LESS_EQUAL,
    OP_GREATER,
    OP_GREATER_EQUAL,
    OP_AND,
    OP_OR,
    OP_NEGATE,
    OP_NOT,
} Operator;

const char *operator_spelling(Operator op);

typedef enum {
    STMT_LET,  // `pattern`, with `annotation` and `value` if given
    STMT_EXPR, // `value`
    STMT_ITEM, // `item`
} StmtKind;

typedef struct Stmt {
    struct Stmt *next;
    StmtKind kind;
    Span span;
    bool is_mut;
    bool has_semicolon;
    Pattern *pattern;
    Type *annotation;
    Expr *value;
    Item *item;
} Stmt;

typedef struct Arm {
    struct Arm *next;
    Pattern *pattern;
    Expr *guard; // or NULL
    Expr *body;
    Slots slots; // resolved
} Arm;

typedef struct FieldInit {
    struct FieldInit *next;
    const Name *name;
    Span span;
    Expr *value; // for the shorthand, a path
    bool is_shorthand;
} FieldInit;

typedef struct Capture {
    struct Capture *next;
    const Local *local;
} Capture;

// Each kind names the member of Expr's union that it uses.
typedef enum {
    EXPR_LITERAL,  // literal
    EXPR_PATH,     // path; `self` is a path too
    EXPR_LIST,     // list
    EXPR_TUPLE,    // list, never empty
    EXPR_MAP,      // list: keys and values in turn
    EXPR_STRUCT,   // record
    EXPR_UNARY,    // unary
    EXPR_BINARY,   // binary
    EXPR_ASSIGN,   // binary: `left` is a place, and `op` is OP_NONE or the compound's operator
    EXPR_CALL,     // call, without `name`
    EXPR_METHOD,   // call
    EXPR_FIELD,    // call, without arguments
    EXPR_INDEX,    // binary
    EXPR_TRY,      // unary
    EXPR_AWAIT,    // unary
    EXPR_BLOCK,    // block
    EXPR_IF,       // branch
    EXPR_MATCH,    // match
    EXPR_LOOP,     // loop
    EXPR_WHILE,    // loop
    EXPR_FOR,      // loop
    EXPR_BREAK,    // jump
    EXPR_CONTINUE, // jump
    EXPR_RETURN,   // jump; inside a `spawn` it ends the task
    EXPR_SCOPE,    // task
    EXPR_SPAWN,    // task
} ExprKind;

struct Expr {
    Expr *next;
    ExprKind kind;
    Span span; // without its own parentheses
    bool is_parenthesized;
    // Checked: the value is sure to fit the annotation that it flows to, so the run-time check
    // can be left out. It is read on a `let`'s value, an assignment's right side, an argument, a
    // method's receiver, a field's initialiser and a function's body (for all of its returns).
    bool is_proven;
    union {
        Literal literal;
        struct {
            Path path;
            Type *type_arguments; // `channel::<T>`
        };
        struct {
            Expr *items;
            uint32_t count;
        } list;
        struct {
            Path *path;
            FieldInit *fields;
            uint32_t count;
        } record;
        struct {
            Operator op;
            Expr *operand;
            bool is_prefix; // `await task`
        } unary;
        struct {
            Operator op;
            Expr *left, *right;
        } binary;
        struct {
            Expr *subject; // the callee or the receiver
            const Name *name;
            Expr *arguments;
            uint32_t count;
        } call;
        struct {
            Stmt *statements;
            Expr *tail;        // or NULL
            Slots slots;       // resolved
            bool is_empty_map; // checked: `{}` where a map is expected
        } block;
        struct {
            Expr *condition, *then;
            Expr *otherwise; // NULL, a block or an `if`
        } branch;
        struct {
            Expr *subject;
            Arm *arms;
        } match;
        struct {
            const Name *label; // or NULL
            Pattern *pattern;  // of a `for`
            Expr *head;        // the condition or the collection
            Expr *body;
            Slots slots; // resolved: the pattern's
        } loop;
        struct {
            const Name *label; // or NULL
            Expr *value;       // or NULL
            const Expr *loop;  // resolved
        } jump;
        struct {
            Expr *body;
            bool collects;     // `scope.all`
            Capture *captures; // resolved: the outer locals that a `spawn` uses
        } task;
    };
};

// ---- Items ----

// A parameter, a field, or a position of a variant's payload (which has no name).
typedef struct Member {
    struct Member *next;
    const Name *name;
    Span span;
    Type *type; // or NULL
    uint32_t index;
    Local *local; // resolved, for a parameter
} Member;

// A function, a constant's initialiser, or the top-level statements.
struct Function {
    Function *next; // in its impl
    const Name *name;
    Span span;
    NameList *generics;
    Member *parameters; // `self` is one, with no type
    uint32_t count;
    bool has_self;
    Type *result; // or NULL
    Expr *body;
    uint32_t height; // no path through its tree is longer
    // Resolved.
    const Item *impl; // or NULL
    Function *next_in_unit;
    uint32_t id; // counts from 0 in the unit
    uint32_t slot_count;
};

typedef enum {
    FORM_UNIT,
    FORM_TUPLE,
    FORM_NAMED,
} Form;

// A variant of an enum, or the one shape of a struct.
struct Variant {
    Variant *next;
    const Item *item;
    const Name *name;
    Span span;
    Form form;
    Member *members;
    uint32_t count;
    uint32_t index; // in its enum
};

typedef enum {
    ITEM_FUNCTION, // `function`
    ITEM_CONST,    // `function`: no parameters, the annotation as its result, any body
    ITEM_STRUCT,   // `variants`: exactly one
    ITEM_ENUM,     // `variants`
    ITEM_IMPL,     // `type`, `trait` if any, and the list `function`
    ITEM_USE,      // `path`
} ItemKind;

struct Item {
    ItemKind kind;
    const Name *name; // what it defines; NULL for an impl
    Span span;
    NameList *generics;
    Function *function;
    Variant *variants;
    uint32_t count;
    Type *type, *trait;
    Path path;
    bool is_standard_error;         // an error enum of the prelude
    struct Conversion *conversions; // resolved: each `impl From` for this type
};

typedef struct Conversion {
    struct Conversion *next;
    Function *function; // takes one parameter
} Conversion;

// An entry of the capability header.
typedef struct Declaration {
    struct Declaration *next;
    NcsCapability capability;
    const Name *name; // dotted
    Span span;
} Declaration;
