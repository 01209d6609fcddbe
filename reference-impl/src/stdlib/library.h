// The built-ins and the pure modules (manual 18 to 23), as tables. The count and the kinds of the
// arguments are checked from each row, so the functions need not check them.
#pragma once

#include "runtime/place.h"

// A signature has a letter an argument: Int, String, List, Map, Enum, Transmitter (a Sender),
// Receiver, or `.` for any value.

typedef struct Native {
    const char *name;
    const char *signature;
    Value (*call)(Vm *vm, const Value *arguments);
} Native;

typedef struct {
    const char *name;
    const char *signature; // the receiver first
    Value (*call)(Vm *vm, Target receiver, const Value *arguments);
    bool changes; // the receiver, in place
} Method;

// Each table ends with an empty row.
extern const Native core_functions[], error_functions[], channel_functions[];
extern const Native string_module[], math_module[], collections_module[], json_module[],
    datetime_module[];
extern const Method core_methods[], error_methods[], string_methods[], map_methods[],
    channel_methods[];

// `print`, which alone takes any number of arguments.
Value print_values(Vm *vm, const Value *values, size_t count);

// NULL if the profile has no such thing. `module` may be NULL.
const Native *find_function(const Profile *profile, const Name *module, const Name *name);
const Method *find_builtin_method(const Profile *profile, const Name *name);

Value call_native(Vm *vm, const Native *native, const Value *arguments, size_t count);
Value call_method(Vm *vm, const Method *method, Target receiver, const Value *arguments,
                  size_t count);
Value fail_no_method(Vm *vm, const char *name);

static inline NcsText text_at(const Value *arguments, size_t index) {
    return string_text(arguments[index].string);
}
