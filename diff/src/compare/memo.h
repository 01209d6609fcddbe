// Remembers one implementation's outcomes of short scripts. Reductions of one bug end in the same
// few hundred candidates, which then need not be run again. Its size is fixed.
#ifndef COMPARE_MEMO_H
#define COMPARE_MEMO_H

#include "model/outcome.h"
#include "model/request.h"

typedef struct MemoEntry MemoEntry;

// A zeroed memo is empty and valid.
typedef struct {
    MemoEntry *entries;
} Memo;

// 0 for a request that is not worth remembering. Both functions below accept that.
uint64_t memo_key(const Request *request);
// Gives a copy.
bool memo_find(const Memo *memo, uint64_t key, Outcome *outcome);
void memo_keep(Memo *memo, uint64_t key, const Outcome *outcome);
void memo_free(Memo *memo);

#endif
