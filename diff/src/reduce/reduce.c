// The order of the passes.
#include "reduce/reducer.h"

#include "util/memory.h"

typedef void Pass(Reducer *reducer);

// Those that gain most for each trial come first. A pass runs only when all before it are stuck,
// so the costly ones see short scripts.
static Pass *const SHRINKING[] = {
    remove_nesting,   remove_units,     hoist_phrases,     remove_mentions,
    inline_variables, inline_functions, remove_parameters, simplify_phrases,
    remove_trees,     remove_lines,     shrink_literals,   prefer_alike,
};

static bool gains(Reducer *reducer, Pass *pass) {
    size_t before = reducer->successes;
    if (reducer_active(reducer))
        pass(reducer);
    return reducer->successes > before;
}

void reduce(const Lexicon *lexicon, Oracle *oracle, Text *source) {
    Reducer reducer = reducer_start(lexicon, oracle, source);
    for (size_t next = 0; next < COUNT_OF(SHRINKING);)
        next = gains(&reducer, SHRINKING[next]) && next > 1 ? 0 : next + 1;
    rename_names(&reducer);
    lay_out(&reducer);
    text_free(source);
    *source = reducer_finish(&reducer);
}
