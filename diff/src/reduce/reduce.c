// The order of the passes.
#include "reduce/reducer.h"

#include "util/memory.h"

typedef void Pass(Reducer *reducer);

enum {
    SELF_SUFFICIENT = 2, // the first passes repeat themselves until they are stuck
    SHORT_SCRIPT = 50,   // tokens
};

static void tidy(Reducer *reducer) {
    rename_names(reducer);
    lay_out(reducer);
}

// Done early, this makes the rest of the way the same for scripts that differ only in spelling.
static void tidy_if_short(Reducer *reducer) {
    if (reducer->tokens.count <= SHORT_SCRIPT)
        tidy(reducer);
}

// Those that gain most for each trial come first. A pass runs only when all before it are stuck,
// so the costly ones see short scripts.
static Pass *const PASSES[] = {
    remove_nesting,   remove_units,     hoist_phrases,     tidy_if_short,    remove_mentions,
    inline_variables, inline_functions, remove_parameters, simplify_phrases, remove_trees,
    remove_lines,     shrink_literals,  prefer_alike,
};

static bool gains(Reducer *reducer, Pass *pass) {
    size_t before = reducer->successes;
    if (reducer_active(reducer))
        pass(reducer);
    return reducer->successes > before;
}

void reduce(const Lexicon *lexicon, Oracle *oracle, Text *source) {
    Reducer reducer = reducer_start(lexicon, oracle, source);
    for (size_t next = 0; next < COUNT_OF(PASSES);)
        next = gains(&reducer, PASSES[next]) && next >= SELF_SUFFICIENT ? 0 : next + 1;
    tidy(&reducer);
    text_free(source);
    *source = reducer_finish(&reducer);
}
