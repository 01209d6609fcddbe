// The recipe book: fuzz/recipes/*.recipes, parsed. A recipe says how to write one piece of
// ncScript of a given category and type. fuzz/recipes/README.md describes the notation.
#pragma once

#include "kit/dice.h"
#include "kit/draft.h"

enum {
    MAX_FEATURES = 640,
    MAX_CATEGORIES = 256,
    MAX_RECIPES = 1024,
    MAX_SHAPES = 32,
    MAX_RECIPE_FEATURES = 6,
    MAX_SIGNS = 64,
    MAX_SLOTS = 12,
    TYPE_VARIABLES = 4, // T, V, W and K
    TYPE_ARGUMENTS = 2,
    // How tightly an expression binds: 0 a block, 1 `||`, ... 6 a prefix, 7 a postfix or an atom.
    LEVEL_ATOM = 7,
    NONE = -1,
};

typedef struct {
    uint64_t words[MAX_FEATURES / 64];
} FeatureSet;

static inline bool feature_set_has(const FeatureSet *set, size_t feature) {
    return set->words[feature / 64] >> (feature % 64) & 1;
}

static inline void feature_set_add(FeatureSet *set, size_t feature) {
    set->words[feature / 64] |= (uint64_t)1 << (feature % 64);
}

// A part of the book's text.
typedef struct {
    const char *start;
    size_t length;
} Word;

bool word_is(Word word, const char *text);

typedef enum {
    ONLY_V1 = 1 << 0,
    ONLY_COMPAT = 1 << 1,
    UNTYPED = 1 << 2,      // leaves out an annotation, or makes an Any
    OPENS_SCOPE = 1 << 3,  // its bindings end with it
    NESTS = 1 << 4,        // holds statements
    MAKES_OUTPUT = 1 << 5, // prints, or calls the host
    JUMPS = 1 << 6,
    FAILS_TO_LOAD = 1 << 7,
} RecipeFlag;

// Where a line that starts with `^` goes. SECTION_BODY is for all other lines.
typedef enum {
    SECTION_BODY,
    SECTION_ITEM,
    SECTION_PROLOGUE,
    SECTION_HEADER,
    SECTION_EPILOGUE,
    SECTION_GRANT,
    SECTION_HOST,
    SECTION_ENCODE,
    SECTION_COUNT,
} Section;

typedef struct TypePattern TypePattern;
struct TypePattern {
    int variable; // NONE, or else nothing more is set
    int shape;    // Int, List, Pair...
    const TypePattern *arguments[TYPE_ARGUMENTS];
};

typedef enum {
    PIECE_TEXT,
    PIECE_HOLE,
    PIECE_NUMBER,     // `low..high`
    PIECE_CODE_POINT, // `U+low`
    PIECE_NAME,       // $text
    PIECE_SECTION,    // what follows belongs to the section `low`
} PieceKind;

typedef struct Category Category;
typedef struct Piece Piece;
struct Piece {
    PieceKind kind;
    Word text;
    int low, high;
    const Category *category;
    const TypePattern *type;
    int level;   // the least that the hole needs to go without parentheses
    int slot;    // of a name, or where a hole's text is kept; or NONE
    bool silent; // the hole's text is only kept
    const Piece *next;
};

typedef struct Form Form;
struct Form {
    const Piece *pieces;
    bool has_text;  // outside sections; without any, the level is that of the last hole
    uint64_t signs; // the set of Book.signs that its text holds
    const Form *next;
};

typedef struct Recipe Recipe;
struct Recipe {
    const TypePattern *type;
    size_t features[MAX_RECIPE_FEATURES], feature_count;
    unsigned flags;
    size_t weight; // 0: only when nothing else works
    int level;
    Word expected_error;
    const Form *forms; // equally likely
    size_t form_count;
    const Recipe *next;
};

typedef struct Writer Writer;
typedef struct Expansion Expansion;
typedef bool TypedBuiltin(Writer *writer, Expansion *expansion, const Piece *hole);
typedef bool PlainBuiltin(Writer *writer);

// A category that needs C. It has one of the two, which returns false if it does not fit here.
typedef struct {
    const char *name;
    TypedBuiltin *typed;
    PlainBuiltin *plain;
} Builtin;

struct Category {
    Word name;
    size_t index;
    const Builtin *builtin;
    const Recipe *recipes;
};

typedef struct {
    Word name;
    bool common; // on in most programs, because many recipes build on it
    bool open;   // the texts leave the behaviour open
    bool in_v1, in_compat;
} Feature;

// A spelling that shows a feature at work, in whatever recipe it stands.
typedef struct {
    Word text;
    size_t feature;
} Sign;

typedef struct {
    Sign signs[MAX_SIGNS];
    size_t sign_count;
    uint64_t signs_by_initial[256];
    Feature features[MAX_FEATURES];
    Category categories[MAX_CATEGORIES];
    Word shapes[MAX_SHAPES];
    size_t feature_count, category_count, shape_count, recipe_count;
    char *pool; // holds the recipes, forms, pieces and patterns
    size_t pool_used;
} Book;

// Reads the built-in recipes. A fault in them is a bug, and ends the process.
Book *book_open(void);
void book_close(Book *book);

// These return NONE, or NULL, for an unknown name.
int book_feature(const Book *book, Word name);
int book_shape(const Book *book, const char *name);
const Category *book_category(const Book *book, const char *name);
const Builtin *builtin_named(Word name);
