#include "compare/gap.h"

#include "reduce/tokens.h"
#include "util/hash.h"

#include <string.h>

typedef struct {
    uint64_t hash;
    bool has_word;
} Middle;

static Middle middle_of(const Text *text, size_t head, size_t tail) {
    Middle middle = {0};
    for (size_t at = head; at < text->length - tail; at++) {
        char c = text->data[at];
        middle.has_word |= is_word_byte(c);
        if (!strchr("0123456789.-", c))
            middle.hash = hash_number(middle.hash + (unsigned char)c);
    }
    return middle;
}

static Gap gap_in_text(const Text *expected, const Text *actual) {
    const char *a = text_string(expected);
    const char *b = text_string(actual);
    size_t shorter = expected->length < actual->length ? expected->length : actual->length;
    size_t head = 0;
    size_t tail = 0;
    while (head < shorter && a[head] == b[head])
        head++;
    while (head + tail < shorter && a[expected->length - tail - 1] == b[actual->length - tail - 1])
        tail++;

    Middle lost = middle_of(expected, head, tail);
    Middle gained = middle_of(actual, head, tail);
    // 1 against 10 is another word, not one more.
    bool inside_word = (head > 0 && is_word_byte(a[head - 1]) &&
                        (is_word_byte(a[head]) || is_word_byte(b[head]))) ||
                       (tail > 0 && is_word_byte(a[expected->length - tail]));
    Gap gap = {GAP_OTHER_WORDS, lost.hash, gained.hash};
    if (!lost.has_word && !gained.has_word)
        gap.form = GAP_PUNCTUATION;
    else if (lost.has_word != gained.has_word && !inside_word)
        gap.form = lost.has_word ? GAP_MISSING_WORDS : GAP_EXTRA_WORDS;
    return gap;
}

static Gap gap_in_lines(const TextList *expected, const TextList *actual) {
    for (size_t i = 0; i < expected->count && i < actual->count; i++)
        if (!text_equal(&expected->items[i], &actual->items[i]))
            return gap_in_text(&expected->items[i], &actual->items[i]);
    return (Gap){.form = expected->count == actual->count ? GAP_NONE : GAP_LINES};
}

Gap gap_between(const Outcome *expected, const Outcome *actual) {
    Gap gap = gap_in_lines(&expected->output, &actual->output);
    if (gap.form == GAP_NONE && (expected->reported & actual->reported & PART_EFFECTS))
        gap = gap_in_lines(&expected->effects, &actual->effects);
    return gap.form == GAP_NONE ? gap_in_text(&expected->value, &actual->value) : gap;
}

bool gap_continues(const Gap *before, const Gap *after) {
    return before->form == after->form &&
           (before->lost == after->lost || before->gained == after->gained);
}
