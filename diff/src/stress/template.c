#include "stress/template.h"

#include <inttypes.h>
#include <string.h>

typedef struct {
    int64_t size;
    int64_t work; // marks and rounds so far; it bounds repeats that write nothing
    Text *script;
    Error *error;
} Expansion;

bool is_variant_letter(char letter) {
    return letter >= 'A' && letter <= 'H';
}

Text template_fill(const Text *template, char letter, const Text *replacement) {
    Text filled = {0};
    for (const char *at = text_string(template); *at;) {
        size_t length = at[0] == '$' && at[1] ? 2 : 1;
        if (length == 2 && at[1] == letter)
            text_add(&filled, text_string(replacement));
        else
            text_append(&filled, at, length);
        at += length;
    }
    return filled;
}

static const char *expand(Expansion *expansion, const char *at, int64_t round, int nesting);

// The functions that walk the template return where they stopped, or NULL after an error.
static const char *repeat(Expansion *expansion, const char *body, int nesting) {
    if (nesting > MAX_REPEAT_NESTING) {
        fail(expansion->error, "repeats nest deeper than %d", MAX_REPEAT_NESTING);
        return NULL;
    }
    const char *end = body;
    for (int64_t round = 0; end && round < expansion->size; round++)
        end = expand(expansion, body, round, nesting);
    return end;
}

static bool expand_mark(Expansion *expansion, char mark, int64_t round, int nesting) {
    if (mark == '$' || mark == '/')
        text_add_char(expansion->script, mark == '$' ? '$' : '\n');
    else if (mark == 'N')
        text_printf(expansion->script, "%" PRId64, expansion->size);
    else if ((mark == 'I' || mark == 'J') && nesting > 0)
        text_printf(expansion->script, "%" PRId64, round + (mark == 'J'));
    else if (mark && strchr("IJ)", mark))
        return fail(expansion->error, "$%c stands outside any $( ... $)", mark);
    else if (is_variant_letter(mark))
        return fail(expansion->error, "$%c has no variants; list them as '$%c name: text'", mark,
                    mark);
    else
        return fail(expansion->error, "unknown mark after $; write $$ for the sign itself");
    return true;
}

static bool has_room(Expansion *expansion) {
    return (expansion->script->length <= MAX_SCRIPT_BYTES &&
            ++expansion->work <= MAX_SCRIPT_BYTES) ||
           fail(expansion->error, "at size %" PRId64 " the script is over the limit of %d MiB",
                expansion->size, MAX_SCRIPT_BYTES >> 20);
}

// Goes to the end of the template, or past the $) that closes the innermost repeat.
static const char *expand(Expansion *expansion, const char *at, int64_t round, int nesting) {
    while (at) {
        size_t plain = strcspn(at, "$");
        text_append(expansion->script, at, plain);
        at += plain;
        if (!has_room(expansion))
            return NULL;
        if (!*at)
            return nesting == 0 || fail(expansion->error, "a $( lacks its $)") ? at : NULL;
        if (at[1] == ')' && nesting > 0)
            return at + 2;
        if (at[1] == '(')
            at = repeat(expansion, at + 2, nesting + 1);
        else
            at = expand_mark(expansion, at[1], round, nesting) ? at + 2 : NULL;
    }
    return NULL;
}

bool template_expand(const Text *template, int64_t size, Text *script, Error *error) {
    Expansion expansion = {.size = size, .script = script, .error = error};
    return expand(&expansion, text_string(template), 0, 0) != NULL;
}
