// Values as text. One walk serves the display form and JSON; it keeps its own stack, so values of
// any depth can be written, and it stops at the buffer's limit.
#pragma once

#include "runtime/vm.h"

typedef struct {
    Vm *vm;
    Buffer *out;
} Writer;

// Each part reports a failure through the Vm.
typedef struct {
    void (*scalar)(Writer *writer, Value value);
    void (*open)(Writer *writer, Value aggregate);
    void (*before_item)(Writer *writer, Value aggregate, size_t index);
    void (*close)(Writer *writer, Value aggregate);
} Notation;

// Manual 4.1.
extern const Notation display_notation;

void write_text(Writer *writer, NcsText text);

static inline void write_literal(Writer *writer, const char *string) {
    if (!buffer_add_string(writer->out, string))
        fail_memory(writer->vm);
}

bool write_value(Vm *vm, const Notation *notation, Value value, Buffer *out);
// The same as a String.
Value value_to_string(Vm *vm, const Notation *notation, Value value);
