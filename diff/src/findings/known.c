#include "findings/known.h"

#include <stdlib.h>

bool known_has_key(const Known *known, const Text *key) {
    for (size_t i = 0; i < known->cause_count; i++)
        if (text_equal(&known->causes[i].key, key))
            return true;
    return false;
}

// A finding is known if it would share a group with a known one, whichever of them led it.
bool known_matches(const Known *known, const Lexicon *lexicon, const Finding *finding) {
    for (size_t i = 0; i < known->cause_count; i++)
        if (cause_covers(&known->causes[i], &finding->cause) ||
            cause_covers(&finding->cause, &known->causes[i]))
            return true;
    Text bare = bare_source(lexicon, &finding->source);
    bool listed = list_has(&known->sources, text_string(&bare));
    text_free(&bare);
    return listed;
}

void known_free(Known *known) {
    for (size_t i = 0; i < known->cause_count; i++)
        cause_free(&known->causes[i]);
    free(known->causes);
    list_free(&known->sources);
}
