// Pairs already found to agree. Sharing lets a small value unfold into a huge one, as sixty turns
// of `a = [a, a]` do; with a memo a walk visits each shared part about once.
#pragma once

#include "runtime/vm.h"

// Start it zeroed. It allocates nothing for a short walk, and may forget.
typedef struct {
    struct MemoEntry *entries;
    size_t count, capacity;
} Memo;

bool memo_has(const Memo *memo, const Object *object, uintptr_t other);
// False when out of memory.
bool memo_add(Vm *vm, Memo *memo, const Object *object, uintptr_t other);
void memo_free(Vm *vm, Memo *memo);
