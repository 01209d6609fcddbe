// Finds a grammar by name or path.
#include "grammar/grammar.h"

#include "kit/memory.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Made from spec-tests/ncscript/*.ebnf by fuzz/build.mk.
extern const unsigned char embedded_grammar[], embedded_json[];

static const char *built_in(const char *name) {
    if (strcmp(name, "ncscript") == 0)
        return (const char *)embedded_grammar;
    return strcmp(name, "json") == 0 ? (const char *)embedded_json : NULL;
}

Grammar *grammar_load(const char *name, GrammarError *error) {
    const char *embedded = built_in(name);
    if (embedded)
        return grammar_parse(name, embedded, strlen(embedded), error);

    // Past the limit even without a byte-order mark, so that the parser sees a file too large.
    size_t room = GRAMMAR_MAX_FILE_SIZE + 4;
    char *text = memory_zeroed(room, 1);
    FILE *file = fopen(name, "rb");
    size_t length = file ? fread(text, 1, room, file) : 0;
    Grammar *grammar = NULL;
    if (!file || ferror(file))
        snprintf(error->message, sizeof error->message, "%.256s: %s", name, strerror(errno));
    else
        grammar = grammar_parse(name, text, length, error);
    if (file)
        fclose(file);
    free(text);
    return grammar;
}
