#include "stdlib/library.h"

#include "runtime/call.h"

static const Native *find_in(const Native *table, const Name *name) {
    for (; table->name; table++)
        if (name_is(name, table->name))
            return table;
    return NULL;
}

const Native *find_function(const Profile *profile, const Name *module, const Name *name) {
    static const struct {
        const char *name;
        const Native *functions;
    } modules[] = {
        {"string", string_module},           {"math", math_module},
        {"collections", collections_module}, {"json", json_module},
        {"datetime", datetime_module},
    };
    if (module) {
        for (size_t i = 0; i < COUNT_OF(modules); i++)
            if (name_is(module, modules[i].name))
                return find_in(modules[i].functions, name);
        return NULL;
    }
    const Native *found = find_in(core_functions, name);
    if (!found && profile->standard_errors)
        found = find_in(error_functions, name);
    if (!found && profile->concurrency)
        found = find_in(channel_functions, name);
    return found;
}

const Method *find_builtin_method(const Profile *profile, const Name *name) {
    const Method *tables[] = {
        core_methods,
        profile->standard_errors ? error_methods : NULL,
        profile->standard_errors ? string_methods : NULL,
        profile->maps ? map_methods : NULL,
        profile->concurrency ? channel_methods : NULL,
    };
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        for (const Method *method = tables[i]; method && method->name; method++)
            if (name_is(name, method->name))
                return method;
    return NULL;
}

static NcsKind kind_for(char letter) {
    static const NcsKind kinds['Z' + 1] = {
        ['I'] = NCS_INT,  ['S'] = NCS_STRING, ['L'] = NCS_LIST,     ['M'] = NCS_MAP,
        ['E'] = NCS_ENUM, ['T'] = NCS_SENDER, ['R'] = NCS_RECEIVER,
    };
    return kinds[(uint8_t)letter];
}

static bool accepts(char letter, Value value) {
    return letter == '.' || value.kind == kind_for(letter);
}

static bool check_arguments(Vm *vm, const char *name, const char *signature, const Value *arguments,
                            size_t count) {
    size_t good = 0;
    while (good < count && signature[good] && accepts(signature[good], arguments[good]))
        good++;
    if (good == count && !signature[good])
        return true;
    if (strlen(signature) != count)
        fail_arity(vm, name, strlen(signature), count);
    else
        fail(vm, NCS_TYPE, "type error: argument %zu of `%s` must be %s, not %s", good + 1, name,
             ncs_kind_name(kind_for(signature[good])), kind_name(arguments[good]));
    return false;
}

Value call_native(Vm *vm, const Native *native, const Value *arguments, size_t count) {
    if (!native->signature)
        return print_values(vm, arguments, count);
    if (!check_arguments(vm, native->name, native->signature, arguments, count))
        return FAILED;
    return native->call(vm, arguments);
}

Value fail_no_method(Vm *vm, const char *name) {
    return fail(vm, NCS_NO_METHOD, "no method `%s`", name);
}

Value call_method(Vm *vm, const Method *method, Target receiver, const Value *arguments,
                  size_t count) {
    if (!accepts(method->signature[0], *receiver.value))
        return fail_no_method(vm, method->name);
    if (!check_arguments(vm, method->name, method->signature + 1, arguments, count))
        return FAILED;
    return method->call(vm, receiver, arguments);
}
