#include "check/phrase.h"

#include <string.h>

void phrase_add(Phrase *phrase, const char *text) {
    if (phrase->is_full)
        return;
    size_t room = sizeof phrase->text - sizeof "..." - phrase->length;
    size_t length = strnlen(text, room + 1);
    phrase->is_full = length > room;
    if (phrase->is_full)
        length = room;
    memcpy(phrase->text + phrase->length, text, length);
    phrase->length += length;
    stpcpy(phrase->text + phrase->length, phrase->is_full ? "..." : "");
}
