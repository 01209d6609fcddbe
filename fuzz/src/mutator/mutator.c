#include "ncs_mutator.h"

#include "grammar/outline.h"
#include "kit/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    ATTEMPTS = 12
};

// A text with its outline. Engines mutate one input many times, so the last one is kept.
typedef struct {
    Draft text;
    Outline outline;
} Subject;

struct NcsMutator {
    Grammar *grammar;
    Subject input, donor;
    Draft result;
    Dice dice;
    size_t max_size;
};

// Writes to `result` what takes the place of `span`. Returns false if it does not apply there.
typedef bool Mutation(NcsMutator *mutator, const Span *span);

NcsMutator *ncs_mutator_new(const char *grammar, char *error, size_t error_size) {
    GrammarError failure;
    Grammar *loaded = grammar_load(grammar, &failure);
    if (!loaded) {
        snprintf(error, error_size, "%s", failure.message);
        return NULL;
    }
    NcsMutator *mutator = memory_zeroed(1, sizeof *mutator);
    mutator->grammar = loaded;
    return mutator;
}

static void subject_free(Subject *subject) {
    draft_free(&subject->text);
    outline_free(&subject->outline);
}

void ncs_mutator_free(NcsMutator *mutator) {
    if (!mutator)
        return;
    subject_free(&mutator->input);
    subject_free(&mutator->donor);
    draft_free(&mutator->result);
    grammar_free(mutator->grammar);
    free(mutator);
}

static bool holds(const Draft *text, const void *data, size_t size) {
    return text->bytes && text->length == size && (!size || memcmp(text->bytes, data, size) == 0);
}

static void study(const Grammar *grammar, Subject *subject, const uint8_t *data, size_t size) {
    if (holds(&subject->text, data, size))
        return;
    draft_cut(&subject->text, 0);
    draft_add_bytes(&subject->text, (const char *)data, size);
    outline_text(&subject->outline, grammar, subject->text.bytes, size);
}

static void copy(NcsMutator *mutator, const Subject *from, size_t start, size_t end) {
    draft_add_bytes(&mutator->result, from->text.bytes + start, end - start);
}

static const Symbol *resolved(const Symbol *symbol) {
    return symbol->kind == SYMBOL_RULE ? symbol->rule->body : symbol;
}

static bool can_replace(const Span *other, const Span *span) {
    return other != span && other->start < other->end &&
           resolved(other->symbol) == resolved(span->symbol);
}

// A random span of `subject` that could stand for `span`; if `inner`, one that lies within it.
static const Span *find_like(NcsMutator *mutator, const Subject *subject, const Span *span,
                             bool inner) {
    const Span *found = NULL;
    size_t seen = 0;
    for (size_t i = 0; i < subject->outline.count; i++) {
        const Span *other = &subject->outline.spans[i];
        bool within = other->start >= span->start && other->end <= span->end &&
                      other->end - other->start < span->end - span->start;
        if (can_replace(other, span) && (within || !inner) &&
            dice_below(&mutator->dice, ++seen) == 0)
            found = other;
    }
    return found;
}

static bool copy_like(NcsMutator *mutator, const Subject *from, const Span *span, bool inner) {
    const Span *other = find_like(mutator, from, span, inner);
    if (other)
        copy(mutator, from, other->start, other->end);
    return other != NULL;
}

static bool regenerate(NcsMutator *mutator, const Span *span) {
    DeriveLimits limits = {(size_t)4 << dice_below(&mutator->dice, 6), DERIVE_DEFAULT_DEPTH};
    // A repeat may hold what only weight 0 can match, and that has no text to generate.
    if (span->symbol->cost >= GRAMMAR_MAX_SHORTEST * BYTE_COST)
        return false;
    grammar_derive(mutator->grammar, span->symbol, limits, &mutator->dice, &mutator->result);
    return true;
}

static bool reuse(NcsMutator *mutator, const Span *span) {
    return copy_like(mutator, &mutator->input, span, false);
}

static bool transplant(NcsMutator *mutator, const Span *span) {
    return copy_like(mutator, &mutator->donor, span, false);
}

static bool shrink(NcsMutator *mutator, const Span *span) {
    return span->kind == SPAN_ITEM || copy_like(mutator, &mutator->input, span, true);
}

// Where a subtree holds one of its own kind, repeats what lies between: `(x)` to `(((x)))`.
static bool nest(NcsMutator *mutator, const Span *span) {
    const Span *inner = find_like(mutator, &mutator->input, span, true);
    if (!inner)
        return false;
    size_t layer = (span->end - span->start) - (inner->end - inner->start);
    size_t levels = 2 + dice_below(&mutator->dice, dice_chance(&mutator->dice, 4) ? 300 : 3);
    if (levels > mutator->max_size / layer)
        return false;
    for (size_t i = 0; i < levels; i++)
        copy(mutator, &mutator->input, span->start, inner->start);
    copy(mutator, &mutator->input, inner->start, inner->end);
    for (size_t i = 0; i < levels; i++)
        copy(mutator, &mutator->input, inner->end, span->end);
    return true;
}

static void separate(Draft *result, char neighbour) {
    if (neighbour != ' ' && neighbour != '\n' && neighbour != '\0')
        draft_add_char(result, ' ');
}

// Most spans are links in a chain of operator rules, or gaps for operators. Taking the larger of
// two draws gives statements and items their turn.
static const Span *pick_span(NcsMutator *mutator) {
    const Outline *outline = &mutator->input.outline;
    const Span *span = &outline->spans[dice_below(&mutator->dice, outline->count)];
    const Span *rival = &outline->spans[dice_below(&mutator->dice, outline->count)];
    bool rival_is_larger = rival->end - rival->start > span->end - span->start;
    return rival_is_larger && dice_chance(&mutator->dice, 60) ? rival : span;
}

static bool apply(NcsMutator *mutator, Mutation *mutation) {
    const Draft *text = &mutator->input.text;
    const Span *span = pick_span(mutator);
    bool spaced = !mutator->grammar->rules[0]->body->lexical;
    Draft *result = &mutator->result;
    draft_cut(result, 0);
    copy(mutator, &mutator->input, 0, span->start);
    if (spaced && span->start > 0)
        separate(result, text->bytes[span->start - 1]);
    size_t start = result->length;
    if (!mutation(mutator, span))
        return false;
    Draft written = {.bytes = result->bytes + start, .length = result->length - start};
    if (holds(&written, text->bytes + span->start, span->end - span->start))
        return false;
    if (spaced)
        separate(result, text->bytes[span->end]);
    copy(mutator, &mutator->input, span->end, text->length);
    return true;
}

static size_t deliver(const NcsMutator *mutator, uint8_t *out) {
    size_t length = mutator->result.length;
    if (length == 0 || length > mutator->max_size)
        return 0;
    memcpy(out, mutator->result.bytes, length);
    return length;
}

static size_t try_mutations(NcsMutator *mutator, Mutation *const *mutations, size_t count,
                            uint8_t *out) {
    size_t size = 0;
    for (int i = 0; i < ATTEMPTS && size == 0 && mutator->input.outline.count > 0; i++)
        if (apply(mutator, mutations[dice_below(&mutator->dice, count)]))
            size = deliver(mutator, out);
    return size;
}

static void begin(NcsMutator *mutator, uint64_t seed, size_t max_size) {
    mutator->dice = dice_from_seed(seed);
    mutator->max_size = max_size;
}

size_t ncs_mutator_generate(NcsMutator *mutator, uint64_t seed, uint8_t *out, size_t max_size) {
    const Grammar *grammar = mutator->grammar;
    DeriveLimits limits = {DERIVE_DEFAULT_SIZE, DERIVE_DEFAULT_DEPTH};
    size_t size = 0;
    begin(mutator, seed, max_size);
    for (int i = 0; i < ATTEMPTS && size == 0; i++) {
        draft_cut(&mutator->result, 0);
        grammar_derive(grammar, grammar->rules[0]->body, limits, &mutator->dice, &mutator->result);
        size = deliver(mutator, out);
        if (mutator->result.length > max_size)
            limits.size /= 2;
    }
    return size;
}

size_t ncs_mutator_mutate(NcsMutator *mutator, uint64_t seed, const uint8_t *data, size_t size,
                          uint8_t *out, size_t max_size) {
    static Mutation *const mutations[] = {regenerate, regenerate, regenerate, reuse,
                                          reuse,      shrink,     shrink,     nest};
    begin(mutator, seed, max_size);
    study(mutator->grammar, &mutator->input, data, size);
    size_t written = try_mutations(mutator, mutations, COUNT(mutations), out);
    return written ? written : ncs_mutator_generate(mutator, seed, out, max_size);
}

size_t ncs_mutator_splice(NcsMutator *mutator, uint64_t seed, const uint8_t *data, size_t size,
                          const uint8_t *donor, size_t donor_size, uint8_t *out, size_t max_size) {
    static Mutation *const mutations[] = {transplant};
    begin(mutator, seed, max_size);
    study(mutator->grammar, &mutator->input, data, size);
    study(mutator->grammar, &mutator->donor, donor, donor_size);
    return try_mutations(mutator, mutations, COUNT(mutations), out);
}
