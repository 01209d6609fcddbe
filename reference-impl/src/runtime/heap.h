// The blocks behind strings and objects.
//
// A value is charged for what it holds, not for its spare capacity. So what a script needs does
// not depend on how it grew, and the real memory is at most twice the charge.
#pragma once

#include "runtime/vm.h"

#define SIZE_UNIT 16
// Keeping freed blocks would hide a use after free from ASan.
#define MAX_SPARES (UNDER_ASAN ? 0 : 4096)

// Blocks are 8 bytes short of a multiple of 16, which wastes nothing in common allocators.
static inline size_t size_class(size_t size) {
    return (size - 9) / SIZE_UNIT;
}

static inline size_t block_size(size_t size) {
    return size_class(size) * SIZE_UNIT + 24;
}

// An uncharged block of at least 9 bytes, or NULL with the run failed.
static inline void *take_block(Vm *vm, size_t size) {
    size_t class = size_class(size);
    if (class < SPARE_SIZES && vm->spares[class].first) {
        void **block = vm->spares[class].first;
        vm->spares[class].first = *block;
        vm->spares[class].count--;
        return block;
    }
    void *block = memory_alloc(&vm->memory, block_size(size));
    if (!block)
        fail_memory(vm);
    return block;
}

static inline void give_block(Vm *vm, void *block, size_t size) {
    size_t class = size_class(size);
    if (class >= SPARE_SIZES || vm->spares[class].count == MAX_SPARES) {
        memory_free(&vm->memory, block, block_size(size));
        return;
    }
    *(void **)block = vm->spares[class].first;
    vm->spares[class].first = block;
    vm->spares[class].count++;
}

// The block at its new size, or NULL with the run failed and the block as it was.
void *resize_block(Vm *vm, void *block, size_t old_size, size_t size);

static inline size_t string_size(size_t bytes) {
    return sizeof(String) + bytes;
}

static inline size_t object_size(size_t items) {
    return sizeof(Object) + items * sizeof(Value);
}

// A task or a channel is an object with one item, followed by state that starts with its link in
// Vm.handles. Only through handles can values form a cycle.
Value new_handle(Vm *vm, NcsKind kind, size_t state_size);
// Empties every handle, which breaks any cycle. Past the deadline that is left to sweep.
void clear_handles(Vm *vm);

static inline void *handle_state(Value handle) {
    return handle.object->items + 1;
}

static inline Object *handle_of(void *state) {
    return (Object *)((char *)state - object_size(1));
}
