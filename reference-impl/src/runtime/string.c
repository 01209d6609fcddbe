// Building and comparing strings within the budgets.
#include "runtime/heap.h"

Value new_string(Vm *vm, size_t capacity) {
    if (!reserve(vm, capacity) || !reserve(vm, string_size(capacity)))
        return FAILED;
    size_t size = block_size(string_size(capacity));
    String *string = take_block(vm, size);
    if (!string)
        return FAILED;
    vm->memory_room -= string_size(0);
    string->header = (Header){1, NCS_STRING, 0, (uint32_t)(size - string_size(0))};
    string->chars = 0;
    return string_value(string);
}

static bool make_room(Vm *vm, Value *value, size_t extra) {
    if (!reserve(vm, extra))
        return false;
    size_t old = value->header->capacity;
    size_t needed = value->header->count + extra;
    if (needed <= old)
        return true;
    size_t capacity = needed > old * 2 ? needed : old * 2;
    String *grown = resize_block(vm, value->string, string_size(old), string_size(capacity));
    if (!grown)
        return false;
    grown->header.capacity = (uint32_t)capacity;
    value->string = grown;
    return true;
}

static bool copy_text(Vm *vm, String *string, NcsText text) {
    for (size_t done = 0; done < text.length;) {
        NcsText piece = {text.bytes + done, next_piece(text.length - done)};
        if (!spend(vm, piece.length / BYTES_PER_STEP))
            return false;
        memcpy(string->bytes + string->header.count, piece.bytes, piece.length);
        vm->memory_room -= piece.length;
        string->header.count += (uint32_t)piece.length;
        string->chars += (uint32_t)count_chars(piece);
        done += piece.length;
    }
    return true;
}

bool string_append(Vm *vm, Value *string, NcsText text) {
    if (is_unwinding(*string))
        return false;
    if (make_room(vm, string, text.length) && copy_text(vm, string->string, text))
        return true;
    store(vm, string, FAILED);
    return false;
}

Value string_of(Vm *vm, NcsText text) {
    Value string = new_string(vm, text.length);
    string_append(vm, &string, text);
    return string;
}

Value string_concat(Vm *vm, Value left, Value right) {
    if (left.header->references > 1) {
        Value copy = new_string(vm, (size_t)left.header->count + right.header->count);
        string_append(vm, &copy, string_text(left.string));
        store(vm, &left, copy);
    }
    string_append(vm, &left, string_text(right.string));
    return left;
}

int compare_texts(Vm *vm, NcsText a, NcsText b) {
    while (a.length > WORK_PIECE && b.length > WORK_PIECE) {
        int order = spend_bytes(vm, WORK_PIECE) ? memcmp(a.bytes, b.bytes, WORK_PIECE) : 1;
        if (order != 0)
            return order;
        a = text_slice(a, WORK_PIECE, a.length);
        b = text_slice(b, WORK_PIECE, b.length);
    }
    spend(vm, (a.length < b.length ? a.length : b.length) / BYTES_PER_STEP);
    return text_compare(a, b);
}
