// `panic`, and the methods of Results and the standard errors (manual 14.2, 14.3).
#include "runtime/call.h"
#include "runtime/display.h"
#include "stdlib/library.h"

static Value builtin_panic(Vm *vm, const Value *arguments) {
    Buffer message = display_buffer(vm);
    if (write_value(vm, &display_notation, arguments[0], &message))
        fail(vm, NCS_PANIC, "%.*s", (int)message.length, buffer_text(&message).bytes);
    buffer_free(&message);
    return FAILED;
}

static Value method_map_err(Vm *vm, Target receiver, const Value *arguments) {
    Value result = *receiver.value;
    if (!is_result(vm, result))
        return fail_no_method(vm, "map_err");
    if (is_variant(result, vm->program.ok))
        return retain(result);
    Value mapped = call_value(vm, arguments[0], result.object->items, 1);
    return is_unwinding(mapped) ? mapped : err_of(vm, mapped);
}

// The text that an `Other` holds; for the rest, the display form.
static Value method_message(Vm *vm, Target receiver, const Value *arguments) {
    (void)arguments;
    Value error = *receiver.value;
    const Shape *shape = error.object->shape;
    if (!shape->item || !shape->item->is_standard_error)
        return fail_no_method(vm, "message");
    if (text_equal(string_text(shape->variant), text_of("Other")))
        return retain(error.object->items[0]);
    return value_to_string(vm, &display_notation, error);
}

const Native error_functions[] = {
    {"panic", ".", builtin_panic},
    {0},
};

const Method error_methods[] = {
    {"map_err", "E.", method_map_err, false},
    {"message", "E", method_message, false},
    {0},
};
