// Shrinks a script and a rewriting of it together, so that the two stay equivalent.
#ifndef REDUCE_TANDEM_H
#define REDUCE_TANDEM_H

#include "reduce/reduce.h"

typedef Trial PairJudge(void *context, const Text *original, const Text *variant);

// Only whole statements and items are deleted, and only from both scripts at once: any other edit
// could create a difference in meaning, which would then pass for the bug.
void reduce_tandem(const Lexicon *lexicon, PairJudge *judge, void *context, Text *original,
                   Text *variant);

#endif
