#include "runtime/memo.h"

#define SHORT_WALK 2000
#define FIRST_CAPACITY 1024
#define MAX_CAPACITY (256 * KIB)
#define GOLDEN 0x9E3779B97F4A7C15U

typedef struct MemoEntry {
    const Object *object;
    uintptr_t other;
} MemoEntry;

// The pair's entry, or the empty one where it would go.
static MemoEntry *find_entry(const Memo *memo, const Object *object, uintptr_t other) {
    uint64_t hash = (((uintptr_t)object * GOLDEN) ^ other) * GOLDEN;
    for (size_t i = (size_t)(hash >> 32);; i++) {
        MemoEntry *entry = &memo->entries[i & (memo->capacity - 1)];
        if (!entry->object || (entry->object == object && entry->other == other))
            return entry;
    }
}

bool memo_has(const Memo *memo, const Object *object, uintptr_t other) {
    return memo->entries && find_entry(memo, object, other)->object;
}

// Forgets all at once and never by address, so that a walk takes the same steps in every run.
static bool start_afresh(Vm *vm, Memo *memo) {
    size_t capacity = clamp_budget(memo->capacity * 4, FIRST_CAPACITY, MAX_CAPACITY);
    memo_free(vm, memo);
    memo->entries = memory_alloc(&vm->memory, capacity * sizeof(MemoEntry));
    if (!memo->entries)
        return !is_unwinding(fail_memory(vm));
    memset(memo->entries, 0, capacity * sizeof(MemoEntry));
    memo->capacity = capacity;
    memo->count = 0;
    return true;
}

bool memo_add(Vm *vm, Memo *memo, const Object *object, uintptr_t other) {
    if (++memo->count >= (memo->entries ? memo->capacity / 2 : SHORT_WALK) &&
        !start_afresh(vm, memo))
        return false;
    if (memo->entries)
        *find_entry(memo, object, other) = (MemoEntry){object, other};
    return true;
}

void memo_free(Vm *vm, Memo *memo) {
    memory_free(&vm->memory, memo->entries, memo->capacity * sizeof(MemoEntry));
}
