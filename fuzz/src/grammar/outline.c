// A memoising top-down matcher: a choice takes its longest alternative, and a repeat all it can.
// Where the start rule stops matching, the longest match of any rule is taken and matching goes
// on after it, so a syntax error or a left-recursive rule costs only the subtrees around it.
#include "grammar/outline.h"

#include "kit/memory.h"

#include <stdlib.h>
#include <string.h>

#define NO_MATCH SIZE_MAX

enum {
    MEMO_SIZE = 1 << 16,
    MAX_FRAMES = 1500,
    FUEL_PER_BYTE = 400,
};

struct MemoEntry {
    uint32_t round, key;
    size_t end;
};

typedef struct {
    Outline *outline;
    const Grammar *grammar;
    const char *text;
    size_t length;
    int64_t fuel;
    int frames;
    bool skipping;
    size_t layout_start, layout_end; // of the last gap between tokens, which is asked for often
} Matcher;

static size_t match_inside(Matcher *matcher, const Symbol *symbol, size_t at);

// Returns where the match ends, or NO_MATCH. The first byte settles most tries.
static inline size_t match(Matcher *matcher, const Symbol *symbol, size_t at) {
    if (at == matcher->length || !symbol_can_start_with(symbol, matcher->text[at]))
        return symbol->nullable ? at : NO_MATCH;
    return match_inside(matcher, symbol, at);
}

static bool is_blank(char c) {
    return c == ' ' || c == '\n' || c == '\t' || c == '\r';
}

static bool is_word(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_';
}

static size_t skip_layout(Matcher *matcher, size_t at) {
    const Rule *skip = matcher->skipping ? NULL : matcher->grammar->skip;
    for (;;) {
        for (; at < matcher->length && is_blank(matcher->text[at]); at++)
            matcher->fuel--;
        if (!skip || at == matcher->length || !symbol_can_start_with(skip->body, matcher->text[at]))
            return at;
        matcher->skipping = true;
        size_t end = match(matcher, skip->body, at);
        matcher->skipping = false;
        if (end == NO_MATCH || end == at)
            return at;
        at = end;
    }
}

// Where an item of `parent` starts, when the items before it end at `end`.
static size_t item_start(Matcher *matcher, const Symbol *parent, size_t end) {
    if (parent->lexical)
        return end;
    if (end != matcher->layout_start) {
        matcher->layout_end = skip_layout(matcher, end);
        matcher->layout_start = end;
    }
    return matcher->layout_end;
}

static size_t match_terminal(const Matcher *matcher, const Symbol *symbol, size_t at) {
    const char *bytes = symbol->text.bytes;
    size_t length = symbol->text.length;
    while (!symbol->lexical && length > 0 && is_blank(bytes[length - 1]))
        length--;
    for (; !symbol->lexical && length > 0 && is_blank(*bytes); length--)
        bytes++;
    if (length > matcher->length - at || memcmp(matcher->text + at, bytes, length) != 0)
        return NO_MATCH;
    size_t end = at + length;
    bool splits_word = !symbol->lexical && length > 0 && end < matcher->length &&
                       is_word(bytes[length - 1]) && is_word(matcher->text[end]);
    return splits_word ? NO_MATCH : end;
}

static size_t match_range(const Matcher *matcher, const Symbol *range, size_t at) {
    uint32_t code;
    size_t length = decode_code_point(matcher->text + at, matcher->length - at, &code);
    return length > 0 && code >= range->low && code <= range->high ? at + length : NO_MATCH;
}

static size_t match_rule(Matcher *matcher, const Rule *rule, size_t at) {
    uint32_t key = (uint32_t)(at * GRAMMAR_MAX_RULES + rule->index);
    uint32_t round = matcher->outline->round;
    MemoEntry *entry = &matcher->outline->memo[(at * 37 + rule->index) % MEMO_SIZE];
    if (entry->round == round && entry->key == key)
        return entry->end;
    // While the rule is being matched its entry says no, which cuts off left recursion.
    *entry = (MemoEntry){round, key, NO_MATCH};
    size_t end = match(matcher, rule->body, at);
    *entry = (MemoEntry){round, key, end};
    return end;
}

static size_t match_sequence(Matcher *matcher, const Symbol *sequence, size_t at) {
    for (const Symbol *item = sequence->child; item && at != NO_MATCH; item = item->next) {
        size_t start = item_start(matcher, sequence, at), end = match(matcher, item, start);
        at = end == start ? at : end;
    }
    return at;
}

static size_t match_choice(Matcher *matcher, const Symbol *choice, size_t at) {
    size_t longest = NO_MATCH;
    for (const Symbol *option = choice->child; option; option = option->next) {
        size_t end = match(matcher, option, at);
        if (end != NO_MATCH && (longest == NO_MATCH || end > longest))
            longest = end;
    }
    return longest;
}

static size_t match_repeat(Matcher *matcher, const Symbol *repeat, size_t at) {
    uint32_t count = 0;
    for (; count < repeat->high; count++) {
        size_t start = item_start(matcher, repeat, at), end = match(matcher, repeat->child, start);
        if (end == NO_MATCH || end == start)
            break;
        at = end;
    }
    return count >= repeat->low || repeat->nullable ? at : NO_MATCH;
}

static size_t match_by_kind(Matcher *matcher, const Symbol *symbol, size_t at) {
    switch (symbol->kind) {
    case SYMBOL_TERMINAL:
        return match_terminal(matcher, symbol, at);
    case SYMBOL_RANGE:
        return match_range(matcher, symbol, at);
    case SYMBOL_RULE:
        return match_rule(matcher, symbol->rule, at);
    case SYMBOL_SEQUENCE:
        return match_sequence(matcher, symbol, at);
    case SYMBOL_CHOICE:
        return match_choice(matcher, symbol, at);
    case SYMBOL_REPEAT:
        break;
    }
    return match_repeat(matcher, symbol, at);
}

static size_t match_inside(Matcher *matcher, const Symbol *symbol, size_t at) {
    if (--matcher->fuel < 0 || matcher->frames >= MAX_FRAMES)
        return NO_MATCH;
    matcher->frames++;
    size_t end = match_by_kind(matcher, symbol, at);
    matcher->frames--;
    return end;
}

static void add_span(Outline *outline, Span span) {
    outline->spans =
        memory_reserve(outline->spans, &outline->capacity, outline->count + 1, sizeof span);
    outline->spans[outline->count++] = span;
}

static void record(Matcher *matcher, const Symbol *symbol, size_t at, size_t end);

static void record_rule(Matcher *matcher, const Rule *rule, size_t at, size_t end) {
    add_span(matcher->outline, (Span){SPAN_RULE, rule->body, at, end});
    if (!rule->body->lexical)
        record(matcher, rule->body, at, end);
}

static void record_repeat(Matcher *matcher, const Symbol *repeat, size_t at, size_t last) {
    const Symbol *item = repeat->child;
    uint32_t count = 0;
    for (; at < last; count++) {
        size_t start = skip_layout(matcher, at), end = match(matcher, item, start);
        if (end == NO_MATCH || end == start)
            return;
        if (repeat->high > 1)
            add_span(matcher->outline, (Span){SPAN_GAP, item, start, start});
        if (count >= repeat->low)
            add_span(matcher->outline, (Span){SPAN_ITEM, item, start, end});
        record(matcher, item, start, end);
        at = end;
    }
    if (count < repeat->high)
        add_span(matcher->outline, (Span){SPAN_GAP, item, at, at});
}

static void record_sequence(Matcher *matcher, const Symbol *sequence, size_t at) {
    for (const Symbol *item = sequence->child; item; item = item->next) {
        size_t start = skip_layout(matcher, at), end = match(matcher, item, start);
        if (end == NO_MATCH)
            return;
        if (end == start)
            start = end = at;
        record(matcher, item, start, end);
        at = end;
    }
}

// Adds the spans inside a match of `symbol` that is known to run from `at` to `end`.
static void record(Matcher *matcher, const Symbol *symbol, size_t at, size_t end) {
    if (--matcher->fuel < 0 || matcher->frames >= MAX_FRAMES)
        return;
    matcher->frames++;
    if (symbol->kind == SYMBOL_RULE) {
        record_rule(matcher, symbol->rule, at, end);
    } else if (symbol->kind == SYMBOL_REPEAT) {
        record_repeat(matcher, symbol, at, end);
    } else if (symbol->kind == SYMBOL_SEQUENCE) {
        record_sequence(matcher, symbol, at);
    } else if (symbol->kind == SYMBOL_CHOICE && at < end) {
        const Symbol *option = symbol->child;
        while (option && match(matcher, option, at) != end)
            option = option->next;
        if (option)
            record(matcher, option, at, end);
    }
    matcher->frames--;
}

// Records the longest match of any rule but the start, and returns where to go on.
static size_t record_island(Matcher *matcher, size_t at) {
    const Grammar *grammar = matcher->grammar;
    const Rule *best = NULL;
    size_t best_end = at;
    for (size_t i = 1; i < grammar->rule_count; i++) {
        size_t end = match_rule(matcher, grammar->rules[i], at);
        if (end != NO_MATCH && end > best_end) {
            best = grammar->rules[i];
            best_end = end;
        }
    }
    if (!best)
        return at + 1;
    record_rule(matcher, best, at, best_end);
    return best_end;
}

void outline_text(Outline *outline, const Grammar *grammar, const char *text, size_t length) {
    Matcher matcher = {.outline = outline, .grammar = grammar, .text = text};
    matcher.layout_start = NO_MATCH;
    matcher.length = length < OUTLINE_MAX_TEXT ? length : OUTLINE_MAX_TEXT;
    matcher.fuel = (int64_t)(matcher.length + 16) * FUEL_PER_BYTE;
    if (++outline->round == 0 || !outline->memo) {
        free(outline->memo);
        outline->memo = memory_zeroed(MEMO_SIZE, sizeof(MemoEntry));
        outline->round = 1;
    }
    outline->count = 0;

    const Rule *start_rule = grammar->rules[0];
    size_t at = item_start(&matcher, start_rule->body, 0);
    size_t end = match_rule(&matcher, start_rule, at);
    if (end != NO_MATCH) {
        record_rule(&matcher, start_rule, at, end);
        at = skip_layout(&matcher, end);
    }
    outline->complete = end != NO_MATCH && at == length;
    while (at < matcher.length && matcher.fuel > 0)
        at = skip_layout(&matcher, record_island(&matcher, at));
}

void outline_free(Outline *outline) {
    free(outline->spans);
    free(outline->memo);
    *outline = (Outline){0};
}
