#include "util/suggest.h"

#include <ctype.h>
#include <string.h>

enum {
    MAX_NAME = 64,
    FEW_NAMES = 12
};

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

// Edit distance that ignores case, where swapping two neighbours counts as one edit.
static size_t distance(const char *a, size_t a_length, const char *b, size_t b_length) {
    size_t cost[MAX_NAME + 1][MAX_NAME + 1];
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            bool differ = tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]);
            size_t best =
                smaller(cost[i - 1][j - 1] + differ, smaller(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = smaller(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    }
    return cost[a_length][b_length];
}

const char *nearest_name(const char *word, const TextList *names) {
    size_t length = strlen(word);
    size_t too_far = 2 + length / 4;
    size_t best = too_far;
    const char *nearest = NULL;
    for (size_t i = 0; i < names->count && length <= MAX_NAME; i++) {
        const Text *name = &names->items[i];
        if (name->length > MAX_NAME)
            continue;
        size_t edits = distance(word, length, text_string(name), name->length);
        if (length >= 3 && starts_with(text_string(name), word))
            edits = smaller(edits, too_far - 1);
        if (edits < best) {
            best = edits;
            nearest = text_string(name);
        }
    }
    return nearest;
}

bool fail_unknown(Error *error, const char *what, const char *word, const TextList *names) {
    const char *nearest = nearest_name(word, names);
    if (nearest)
        return fail(error, "unknown %s '%s'; did you mean '%s'?", what, word, nearest);
    if (names->count == 0 || names->count > FEW_NAMES)
        return fail(error, "unknown %s '%s'", what, word);
    Text known = list_join(names, ", ");
    fail(error, "unknown %s '%s'; the choices are %s", what, word, known.data);
    text_free(&known);
    return false;
}
