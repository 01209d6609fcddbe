// A grammar file, read into a graph of symbols. docs/generator.md describes the format.
// Nothing in this folder knows any particular language.
#pragma once

#include "kit/dice.h"
#include "kit/draft.h"

enum {
    GRAMMAR_MAX_FILE_SIZE = 1 << 20,
    GRAMMAR_MAX_RULES = 2000,
    GRAMMAR_MAX_SYMBOLS = 50000,
    GRAMMAR_MAX_NESTING = 64,
    GRAMMAR_MAX_WEIGHT = 10000,
    // Limits on the shortest text of each rule: its bytes, and the height of its tree.
    GRAMMAR_MAX_SHORTEST = 1 << 16,
    GRAMMAR_MAX_HEIGHT = 1000,
    // A byte of text costs this much and a symbol costs 1, so that empty text is not free.
    BYTE_COST = 256,
    GRAMMAR_ERROR_SIZE = 512,
};

typedef enum {
    SYMBOL_TERMINAL,
    SYMBOL_RANGE,
    SYMBOL_RULE,
    SYMBOL_SEQUENCE,
    SYMBOL_CHOICE,
    SYMBOL_REPEAT,
} SymbolKind;

typedef struct Symbol Symbol;
typedef struct Rule Rule;

struct Symbol {
    SymbolKind kind;
    Symbol *child;      // the first item or alternative, or what is repeated
    Symbol *next;       // the next item or alternative of the parent
    Rule *rule;         // of SYMBOL_RULE
    Draft text;         // of SYMBOL_TERMINAL
    uint32_t low, high; // the code points of a range, or the counts of a repeat
    uint32_t weight;    // as an alternative; 0 is recognised but never generated
    bool lexical;       // stands in an UPPER_CASE rule

    // Filled in by grammar_analyse.
    uint32_t cost;     // of the cheapest text
    uint32_t height;   // of that text's tree
    bool bounded;      // leads to no recursive rule
    bool nullable;     // can match without taking a byte
    uint64_t first[4]; // the set of bytes that a match can start with
};

struct Rule {
    Draft name;
    Symbol *body;
    size_t index;
    size_t offset; // of its definition or, until that is read, of its first use
};

typedef struct {
    Rule *rules[GRAMMAR_MAX_RULES]; // the first is the start
    size_t rule_count;
    Symbol **symbols; // children come before their parents
    size_t symbol_count, symbol_capacity;
    const Rule *skip; // the rule SKIP, if any: what may stand between tokens, besides white space
} Grammar;

typedef struct {
    char message[GRAMMAR_ERROR_SIZE]; // "FILE:LINE:COLUMN: cause"
} GrammarError;

// Both return NULL on failure. `name` is "ncscript" or "json", which are built in, or a path.
Grammar *grammar_load(const char *name, GrammarError *error);
Grammar *grammar_parse(const char *name, const char *text, size_t length, GrammarError *error);
void grammar_free(Grammar *grammar);

// Returns NULL, or a rule that cannot be generated, with the reason in `*problem`.
const Rule *grammar_analyse(Grammar *grammar, const char **problem);

static inline bool symbol_can_start_with(const Symbol *symbol, char byte) {
    return symbol->first[(unsigned char)byte / 64] >> ((unsigned char)byte % 64) & 1;
}

typedef struct {
    size_t size;   // bytes to aim at; past four times this, only the shortest ending is written
    int max_depth; // of nested rules; past it, likewise
} DeriveLimits;

enum {
    DERIVE_DEFAULT_SIZE = 600,
    DERIVE_MAX_SIZE = 1 << 20,
    DERIVE_DEFAULT_DEPTH = 100,
    DERIVE_MAX_DEPTH = 500,
};

// Adds a random text of `symbol` to `out`. Always ends.
void grammar_derive(const Grammar *grammar, const Symbol *symbol, DeriveLimits limits, Dice *dice,
                    Draft *out);
