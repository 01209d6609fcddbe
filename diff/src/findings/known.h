// Findings that the user has listed, so that only new ones fail the run.
#ifndef FINDINGS_KNOWN_H
#define FINDINGS_KNOWN_H

#include "findings/finding.h"

typedef struct {
    Cause *causes; // as they show today, on the implementations at hand
    size_t cause_count;
    TextList sources; // bare; all there is to go by for a recording, which cannot run them
} Known;

bool known_has_key(const Known *known, const Text *key);
bool known_matches(const Known *known, const Lexicon *lexicon, const Finding *finding);
void known_free(Known *known);

#endif
