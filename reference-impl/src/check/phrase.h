// A type or a pattern written out for a message. It is cut short with "..." when it is too long.
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    char text[164];
    size_t length;
    bool is_full;
} Phrase;

// `text` is ASCII, as all names are.
void phrase_add(Phrase *phrase, const char *text);
