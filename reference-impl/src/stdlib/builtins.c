// The functions and methods that need no module (manual 18).
#include "base/number.h"
#include "runtime/boundary.h"
#include "runtime/display.h"
#include "runtime/map.h"
#include "stdlib/library.h"

static bool write_line(Vm *vm, const Value *values, size_t count, Buffer *line) {
    for (size_t i = 0; i < count; i++) {
        if (i > 0)
            write_literal(&(Writer){vm, line}, " ");
        if (!write_value(vm, &display_notation, values[i], line))
            return false;
    }
    return true;
}

// The record of where each line ends counts toward the cap, or empty lines would be free.
static Value capture_line(Vm *vm, const Value *values, size_t count) {
    if (!write_line(vm, values, count, &vm->output))
        return FAILED;
    size_t end = vm->output.length;
    if (end + vm->line_ends.length + sizeof end > MAX_CAPTURED_BYTES ||
        !buffer_add(&vm->line_ends, &end, sizeof end))
        return fail_memory(vm);
    return UNIT;
}

Value print_values(Vm *vm, const Value *values, size_t count) {
    if (!vm->printer)
        return capture_line(vm, values, count);
    Buffer line = display_buffer(vm);
    if (write_line(vm, values, count, &line))
        vm->printer(vm->printer_user, buffer_text(&line));
    buffer_free(&line);
    drain_fuel(vm); // the printer may have been slow
    return has_failed(vm) ? FAILED : UNIT;
}

static Value builtin_len(Vm *vm, const Value *arguments) {
    Value value = arguments[0];
    if (value.kind == NCS_LIST)
        return int_value(value.header->count);
    if (value.kind == NCS_STRING)
        return int_value(value.string->chars);
    if (value.kind == NCS_MAP)
        return int_value((int64_t)map_count(value));
    return fail(vm, NCS_TYPE, "type error: %s has no length", kind_name(value));
}

static Value method_len(Vm *vm, Target receiver, const Value *arguments) {
    (void)arguments;
    return builtin_len(vm, receiver.value);
}

static Value method_push(Vm *vm, Target receiver, const Value *arguments) {
    if (receiver.value->kind != NCS_LIST)
        return fail(vm, NCS_TYPE, "type error: cannot push onto %s", kind_name(*receiver.value));
    if (!require_within(vm, arguments[0], element_bound(receiver.bound)))
        return FAILED;
    return list_push(vm, receiver.value, retain(arguments[0])) ? UNIT : FAILED;
}

static Value method_to_string(Vm *vm, Target receiver, const Value *arguments) {
    (void)arguments;
    Value value = *receiver.value;
    char room[NUMBER_ROOM];
    if (value.kind == NCS_STRING)
        return retain(value);
    if (value.kind == NCS_INT)
        return string_of(vm, format_int(value.integer, room));
    return value_to_string(vm, &display_notation, value);
}

const Native core_functions[] = {
    {"print", NULL, NULL},
    {"len", ".", builtin_len},
    {0},
};

const Method core_methods[] = {
    {"len", ".", method_len, false},
    {"push", "..", method_push, true},
    {"to_string", ".", method_to_string, false},
    {0},
};
