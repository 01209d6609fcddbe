#include "util/words.h"

#include "util/escape.h"

#include <ctype.h>
#include <string.h>

// Reads from after an opening quote to its closing one, and returns that, or NULL at the end.
static const char *read_quoted(const char *at, char quote, Text *word) {
    for (; *at != quote; at++) {
        if (!*at)
            return NULL;
        if (quote == '"' && at[0] == '\\' && at[1] && strchr("\"\\$`", at[1]))
            at++;
        text_add_char(word, *at);
    }
    return at;
}

// Returns the end of the word that starts at `at`, or NULL if a quote is left open.
static const char *read_word(const char *at, Text *word) {
    for (; *at && !isspace((unsigned char)*at); at++) {
        if (*at == '\'' || *at == '"') {
            at = read_quoted(at + 1, *at, word);
            if (!at)
                return NULL;
            continue;
        }
        if (at[0] == '\\' && at[1])
            at++;
        text_add_char(word, *at);
    }
    return at;
}

bool words_split(const char *line, TextList *words, Error *error) {
    for (const char *at = line; *at;) {
        if (isspace((unsigned char)*at)) {
            at++;
            continue;
        }
        list_add(words, "");
        at = read_word(at, &words->items[words->count - 1]);
        if (!at)
            return fail(error, "a quote is not closed in: %s", line);
    }
    return true;
}

void words_replace(TextList *words, size_t first, const char *placeholder, const char *value) {
    for (size_t i = first; i < words->count; i++) {
        const char *rest = text_string(&words->items[i]);
        Text replaced = {0};
        for (const char *found; (found = strstr(rest, placeholder));) {
            text_append(&replaced, rest, (size_t)(found - rest));
            text_add(&replaced, value);
            rest = found + strlen(placeholder);
        }
        text_add(&replaced, rest);
        text_free(&words->items[i]);
        words->items[i] = replaced;
    }
}

Text words_join(const TextList *words) {
    Text line = text_from("");
    for (size_t i = 0; i < words->count; i++) {
        if (i > 0)
            text_add_char(&line, ' ');
        text_add_shell_word(&line, text_string(&words->items[i]));
    }
    return line;
}
