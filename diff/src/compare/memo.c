#include "compare/memo.h"

#include "util/hash.h"
#include "util/memory.h"

#include <stdlib.h>

enum {
    ENTRIES = 1 << 13,
    MAX_SOURCE = 120, // bytes
    MAX_OUTCOME = 1024,
};

struct MemoEntry {
    uint64_t key;
    Outcome outcome;
};

uint64_t memo_key(const Request *request) {
    if (request->source.length > MAX_SOURCE)
        return 0;
    Text line = {0};
    request_encode(request, 0, &line);
    uint64_t key = hash_text(&line);
    text_free(&line);
    return key;
}

bool memo_find(const Memo *memo, uint64_t key, Outcome *outcome) {
    if (key == 0 || !memo->entries || memo->entries[key % ENTRIES].key != key)
        return false;
    *outcome = outcome_copy(&memo->entries[key % ENTRIES].outcome);
    return true;
}

static size_t bytes_in(const TextList *list) {
    size_t bytes = 0;
    for (size_t i = 0; i < list->count; i++)
        bytes += sizeof(Text) + list->items[i].length;
    return bytes;
}

void memo_keep(Memo *memo, uint64_t key, const Outcome *outcome) {
    size_t bytes = bytes_in(&outcome->output) + bytes_in(&outcome->effects) +
                   bytes_in(&outcome->warnings) + outcome->value.length + outcome->message.length +
                   outcome->stderr_tail.length;
    // The other faults depend on the machine's load.
    bool is_stable = !outcome_is_fault(outcome) || outcome->status == OUTCOME_CRASH;
    if (key == 0 || !is_stable || bytes > MAX_OUTCOME)
        return;
    if (!memo->entries)
        memo->entries = xalloc(ENTRIES * sizeof *memo->entries);
    MemoEntry *entry = &memo->entries[key % ENTRIES];
    outcome_free(&entry->outcome);
    *entry = (MemoEntry){key, outcome_copy(outcome)};
}

void memo_free(Memo *memo) {
    for (size_t i = 0; memo->entries && i < ENTRIES; i++)
        outcome_free(&memo->entries[i].outcome);
    free(memo->entries);
    memo->entries = NULL;
}
