#include "runtime/gate.h"

#include "base/number.h"
#include "runtime/display.h"
#include "syntax/syntax.h"

// What the gate looks at in a call.
typedef struct {
    const char *capability;
    bool is_fs;
    const Value *string, *integer; // the first argument of each kind, or NULL
    bool escapes;                  // `string` is a path that no scope covers
} Use;

static const Value *first_of_kind(const Value *arguments, size_t count, NcsKind kind) {
    for (size_t i = 0; i < count; i++)
        if (arguments[i].kind == kind)
            return &arguments[i];
    return NULL;
}

// A `..` segment leads out of any scope, and a NUL would cut the path short for the system.
static bool path_escapes(Vm *vm, NcsText path) {
    size_t segment = 0;
    for (size_t i = 0; i <= path.length; i++) {
        if (i % BYTES_PER_STEP == 0 && !spend(vm, 1))
            return true;
        if (i < path.length && path.bytes[i] == '\0')
            return true;
        if (i < path.length && path.bytes[i] != '/')
            continue;
        if (text_equal(text_slice(path, segment, i), text_of("..")))
            return true;
        segment = i + 1;
    }
    return false;
}

// Manual 25.3: the argument is the scope, or lies under it at a `/`.
static bool covers(const Vm *vm, const NcsCapability *right, const Use *use) {
    if (strcmp(right->name, use->capability) != 0)
        return false;
    NcsText scope = right->scope;
    if (!scope.bytes)
        return true;
    // Never for `fs`: an integer beside a path must not let any path through.
    if (right->scope_is_integer) {
        char room[NUMBER_ROOM];
        return vm->profile->integer_scopes && use->integer && !use->is_fs &&
               text_equal(format_int(use->integer->integer, room), scope);
    }
    if (!use->string || use->escapes)
        return false;
    NcsText argument = string_text(use->string->string);
    return text_starts_with(argument, scope) &&
           (argument.length == scope.length || argument.bytes[scope.length] == '/');
}

// Of the rights that cover a use, keeps the widest: it is what the script may do.
static void consider(Vm *vm, const NcsCapability *right, const Use *use,
                     const NcsCapability **widest) {
    if (!spend_bytes(vm, right->scope.length) || !covers(vm, right, use))
        return;
    if (!*widest || !right->scope.bytes || right->scope.length < (*widest)->scope.length)
        *widest = right;
}

// S7: authority is what is both granted and declared. Notes the scopes in `effect`.
static bool authorise(Vm *vm, const Use *use, NcsEffect *effect) {
    const NcsCapability *granted = NULL;
    for (const Grant *grant = vm->grants; grant; grant = grant->next)
        consider(vm, &grant->capability, use, &granted);
    if (!granted)
        return false;
    effect->granted_scope = granted->scope;
    if (!vm->profile->binding_header)
        return true;
    const NcsCapability *declared = NULL;
    for (const Declaration *entry = vm->unit.header; entry; entry = entry->next)
        consider(vm, &entry->capability, use, &declared);
    if (declared)
        effect->declared_scope = declared->scope;
    return declared;
}

static Value deny(Vm *vm, const Path *path) {
    if (!vm->profile->effect_results)
        return fail(vm, NCS_CAPABILITY_DENIED, "capability denied: `%s`", path->capability->text);
    return standard_error(vm, vm->unit.prelude.capability_error, "Denied",
                          string_of(vm, name_text(path->capability)));
}

static Value effect_failure(Vm *vm, const Path *path, NcsText why) {
    why.length = valid_prefix(why);
    if (!vm->profile->effect_results)
        return fail(vm, NCS_OTHER, "`%s::%s` failed: %.*s", path->module->text, path->name->text,
                    (int)next_piece(why.length), why.bytes);
    return standard_error(vm, effect_error(&vm->unit, path->module), "Other", string_of(vm, why));
}

static Value reply_value(Vm *vm, const Path *path, NcsReply reply) {
    if (!reply.text.bytes)
        reply.text = text_of("");
    Value value = UNIT;
    switch (reply.kind) {
    case NCS_REPLY_UNIT:
        break;
    case NCS_REPLY_BOOL:
        value = bool_value(reply.number != 0);
        break;
    case NCS_REPLY_INT:
        value = int_value(reply.number);
        break;
    case NCS_REPLY_STRING:
        if (valid_prefix(reply.text) < reply.text.length)
            return effect_failure(vm, path, text_of("the text is not UTF-8"));
        value = string_of(vm, reply.text);
        break;
    case NCS_REPLY_DENIED:
        return deny(vm, path);
    case NCS_REPLY_EXHAUSTED:
        return fail_memory(vm);
    default:
        return effect_failure(vm, path, reply.text);
    }
    return vm->profile->effect_results ? ok_of(vm, value) : value;
}

// Fills `displays`, whose texts lie one after another in `text`.
static bool display_arguments(Vm *vm, const Value *arguments, size_t count, NcsText *displays,
                              Buffer *text) {
    for (size_t i = 0; i < count; i++) {
        size_t start = text->length;
        if (!write_value(vm, &display_notation, arguments[i], text))
            return false;
        displays[i].length = text->length - start;
    }
    const char *next = buffer_text(text).bytes;
    for (size_t i = 0; i < count; next += displays[i++].length)
        displays[i].bytes = next;
    return true;
}

static Value perform(Vm *vm, const Path *path, const Value *arguments, NcsEffect *effect) {
    size_t count = effect->count;
    size_t size = (count + 1) * (sizeof(NcsText) + sizeof(Value *));
    NcsText *displays = memory_alloc(&vm->memory, size);
    if (!displays)
        return fail_memory(vm);
    const Value **pointers = (const Value **)(displays + count);
    for (size_t i = 0; i < count; i++)
        pointers[i] = &arguments[i];

    Buffer text = display_buffer(vm);
    Value result = FAILED;
    // An effect may be slow, so the clock is read on both sides of it.
    if (display_arguments(vm, arguments, count, displays, &text) && refuel(vm)) {
        effect->arguments = pointers;
        effect->displays = displays;
        NcsReply reply = vm->perform(vm->effects_user, effect);
        if (refuel(vm))
            result = reply_value(vm, path, reply);
    }
    buffer_free(&text);
    memory_free(&vm->memory, displays, size);
    return result;
}

Value call_effect(Vm *vm, const Path *path, const Value *arguments, size_t count) {
    Use use = {
        .capability = path->capability->text,
        .is_fs = text_starts_with(name_text(path->capability), text_of("fs.")),
        .string = first_of_kind(arguments, count, NCS_STRING),
        .integer = first_of_kind(arguments, count, NCS_INT),
    };
    use.escapes = use.is_fs && use.string && path_escapes(vm, string_text(use.string->string));
    NcsEffect effect = {.module = path->module->text,
                        .function = path->name->text,
                        .capability = use.capability,
                        .count = count};
    bool is_authorised = authorise(vm, &use, &effect);
    if (has_failed(vm))
        return FAILED;
    if (!is_authorised)
        return deny(vm, path);
    if (!path->is_provided || !vm->perform)
        return effect_failure(vm, path, text_of("the host does not provide this effect"));
    return perform(vm, path, arguments, &effect);
}
