// Passes that only delete.
#include "reduce/reducer.h"

#include <stdlib.h>

enum {
    MAX_RUN = 4,           // neighbouring trees that are tried at every place
    SHALLOW = 12,          // nesting that the other passes handle well enough
    MAX_MENTIONED = 20000, // tokens; beyond that, a search for each name is too slow
};

// Cuts up what starts at token `start` and ends with the enclosing bracket.
typedef Spans Splitter(const Tokens *tokens, size_t start);

static Span level_from(const Tokens *tokens, size_t start) {
    if (start == 0)
        return (Span){0, tokens->count};
    // A deletion can join two tokens into a comment or a quote that swallows the closing bracket.
    return tokens->items[start - 1].kind == TOKEN_OPEN ? inside(tokens, start - 1) : (Span){0};
}

static Spans split_units(const Tokens *tokens, size_t start) {
    return units_of(tokens, level_from(tokens, start));
}

static Spans split_trees(const Tokens *tokens, size_t start) {
    Spans trees = {0};
    Span level = level_from(tokens, start);
    for (size_t at = level.start; at < level.end; at = tree_end(tokens, at))
        spans_add(&trees, at, tree_end(tokens, at));
    return trees;
}

static Spans split_lines(const Tokens *tokens, size_t start) {
    Spans lines = {0};
    for (size_t at = start + 1; at <= tokens->count; at++) {
        if (at == tokens->count || token_starts_line(&tokens->items[at])) {
            spans_add(&lines, start, at);
            start = at;
        }
    }
    return lines;
}

// Deletes pieces in ever smaller chunks, down to `smallest`. It works from the back, which takes
// uses before their definitions and leaves the indices of the remaining pieces alone.
static void remove_chunks(Reducer *reducer, Splitter *split, size_t start, size_t smallest) {
    for (size_t chunk = SIZE_MAX; reducer_active(reducer); chunk = (chunk + 1) / 2) {
        Spans pieces = split(&reducer->tokens, start);
        chunk = chunk < pieces.count ? chunk : pieces.count;
        for (size_t end = pieces.count; end > 0 && chunk >= smallest;) {
            size_t first = end > chunk ? end - chunk : 0;
            Span doomed = {pieces.items[first].start, pieces.items[end - 1].end};
            if (doomed.end <= reducer->tokens.count)
                try_replace(reducer, doomed, (Span){0});
            end = first;
        }
        free(pieces.items);
        if (chunk <= smallest || start > reducer->tokens.count)
            break;
    }
}

// Does that inside each bracket at `depth`, and tells whether there was one.
static bool remove_at_depth(Reducer *reducer, Splitter *split, size_t depth, size_t smallest) {
    bool found = false;
    for (size_t at = reducer->tokens.count; at-- > 0 && reducer_active(reducer);) {
        const Tokens *tokens = &reducer->tokens;
        if (at < tokens->count && tokens->items[at].kind == TOKEN_OPEN &&
            tokens->items[at].depth == depth) {
            found = true;
            remove_chunks(reducer, split, at + 1, smallest);
        }
    }
    return found;
}

void remove_lines(Reducer *reducer) {
    remove_chunks(reducer, split_lines, 0, 1);
}

// Outer levels first, and again after a gain, so that no time goes into code that has become dead.
void remove_units(Reducer *reducer) {
    remove_chunks(reducer, split_units, 0, 1);
    for (size_t depth = 0;;) {
        size_t before = reducer->successes;
        if (!remove_at_depth(reducer, split_units, depth, 1))
            break;
        bool gained = reducer->successes > before;
        if (gained)
            remove_chunks(reducer, split_units, 0, 1);
        depth = gained && depth <= 1 ? 0 : depth + 1;
    }
}

// The opening bracket at `depth` around the deepest token.
static size_t opener_on_deepest_path(const Tokens *tokens, size_t deepest, size_t depth) {
    size_t at = deepest;
    while (tokens->items[at].kind != TOKEN_OPEN || tokens->items[at].depth != depth)
        at--;
    return at;
}

static size_t deepest_opener(const Tokens *tokens) {
    size_t deepest = tokens->count;
    for (size_t at = 0; at < tokens->count; at++)
        if (tokens->items[at].kind == TOKEN_OPEN &&
            tokens->items[at].depth > tokens->items[deepest].depth)
            deepest = at;
    return deepest;
}

// Takes many levels out of deep nesting at once.
void remove_nesting(Reducer *reducer) {
    const Tokens *tokens = &reducer->tokens;
    for (size_t levels = tokens->count / 2; levels > 0 && reducer_active(reducer);) {
        size_t deepest = deepest_opener(tokens);
        size_t depth = tokens->items[deepest].depth;
        if (depth <= SHALLOW)
            return;
        bool taken = false;
        // Nesting may repeat with a period, so try the neighbouring counts too.
        for (size_t n = levels; n < levels + MAX_RUN && n < depth && !taken; n++) {
            size_t outer = opener_on_deepest_path(tokens, deepest, (depth - n) / 2);
            size_t inner = opener_on_deepest_path(tokens, deepest, (depth - n) / 2 + n);
            taken = try_replace(reducer, (Span){outer, tree_end(tokens, outer)},
                                (Span){inner, tree_end(tokens, inner)});
        }
        if (!taken)
            levels /= 2;
    }
}

static bool remove_run_at(Reducer *reducer, size_t start) {
    const Tokens *tokens = &reducer->tokens;
    size_t end = start;
    for (int run = 0; run < MAX_RUN; run++) {
        if (tokens->items[end].kind == TOKEN_CLOSE || tokens->items[end].kind == TOKEN_END)
            break;
        end = tree_end(tokens, end);
        if (try_replace(reducer, (Span){start, end}, (Span){0}))
            return true;
    }
    return false;
}

// Deletes tokens and whole brackets, with no regard for what they mean.
void remove_trees(Reducer *reducer) {
    remove_chunks(reducer, split_trees, 0, MAX_RUN + 1);
    for (size_t depth = 0; depth < SHALLOW; depth++)
        remove_at_depth(reducer, split_trees, depth, MAX_RUN + 1);
    for (size_t at = 0; at < reducer->tokens.count && reducer_active(reducer);)
        at += !remove_run_at(reducer, at);
}

// Deletes every innermost unit that holds the name at `index`, if this is its first mention.
static bool remove_name(Reducer *reducer, size_t index) {
    const Tokens *tokens = &reducer->tokens;
    const Token *name = &tokens->items[index];
    for (size_t at = 0; at < index; at++)
        if (tokens_alike(&tokens->items[at], name))
            return false;

    size_t copied = 0;
    for (size_t at = index; at < tokens->count; at++) {
        if (at < copied || !tokens_alike(&tokens->items[at], name))
            continue;
        Span unit = unit_around(tokens, at);
        if (unit.start < copied)
            continue;
        draft_copy(reducer, copied, unit.start);
        copied = unit.end;
    }
    draft_copy(reducer, copied, tokens->count);
    return draft_try_if_shorter(reducer);
}

// A field or a variable often cannot go unless all its mentions go together.
void remove_mentions(Reducer *reducer) {
    const Tokens *tokens = &reducer->tokens;
    if (tokens->count > MAX_MENTIONED)
        return;
    for (size_t at = 0; at < tokens->count && reducer_active(reducer);)
        at += tokens->items[at].kind != TOKEN_NAME || !remove_name(reducer, at);
}
