// `json::parse` (manual 22.1, RFC 8259). Each function gives FAILED for malformed text as well as
// for a budget; only the second has failed the run.
#include <math.h>

#include "base/number.h"
#include "base/sort.h"
#include "stdlib/json.h"

// RFC 8259 section 9 allows a limit. Converting cannot be interrupted, and this takes milliseconds.
#define MAX_NUMERAL_BYTES MIB

typedef struct {
    Vm *vm;
    NcsText text;
    size_t at;
    size_t depth;
} Reader;

static Value read_value(Reader *r);

// NUL at the end, which is valid nowhere.
static char peek(const Reader *r) {
    return (char)(r->at < r->text.length ? r->text.bytes[r->at] : 0);
}

static bool take(Reader *r, char c) {
    if (peek(r) != c)
        return false;
    r->at++;
    return true;
}

// Moves on by one byte of a run that may be long.
static bool step(Reader *r) {
    return ++r->at % BYTES_PER_STEP != 0 || spend(r->vm, 1);
}

static void skip_space(Reader *r) {
    for (char c = peek(r); (c == ' ' || c == '\t' || c == '\n' || c == '\r') && step(r);)
        c = peek(r);
}

static bool take_after_space(Reader *r, char c) {
    skip_space(r);
    return take(r, c);
}

static bool take_digits(Reader *r) {
    size_t start = r->at;
    while (is_digit(peek(r)) && step(r)) {
    }
    return r->at > start;
}

// number = [ "-" ] ( "0" | digits ) [ "." digits ] [ ( "e" | "E" ) [ "+" | "-" ] digits ]
static Value read_number(Reader *r) {
    size_t start = r->at;
    take(r, '-');
    if ((!take(r, '0') && !take_digits(r)) || (take(r, '.') && !take_digits(r)))
        return FAILED;
    if (take(r, 'e') || take(r, 'E')) {
        if (!take(r, '+'))
            take(r, '-');
        if (!take_digits(r))
            return FAILED;
    }
    NcsText numeral = text_slice(r->text, start, r->at);
    if (numeral.length > MAX_NUMERAL_BYTES)
        return FAILED;
    int64_t integer;
    if (read_int(numeral, &integer) == INT_OK)
        return int_value(integer);
    double real = read_float(numeral);
    return isinf(real) ? FAILED : float_value(real);
}

// The four digits after `\u`, or -1.
static int32_t read_code_unit(Reader *r) {
    int32_t unit = 0;
    for (int i = 0; i < 4; i++, r->at++) {
        if (hex_value(peek(r)) < 0)
            return -1;
        unit = unit * 16 + hex_value(peek(r));
    }
    return unit;
}

// The character of the escape after a backslash, or -1. A surrogate must be half of a pair.
static int32_t read_escape(Reader *r) {
    for (size_t i = 0; JSON_LETTERS[i]; i++)
        if (take(r, JSON_LETTERS[i]))
            return (uint8_t)JSON_ESCAPED[i];
    int32_t high = take(r, 'u') ? read_code_unit(r) : -1;
    if (high < 0xD800 || high > 0xDFFF)
        return high;
    int32_t low = high < 0xDC00 && take(r, '\\') && take(r, 'u') ? read_code_unit(r) : -1;
    if (low < 0xDC00 || low > 0xDFFF)
        return -1;
    return 0x10000 + (high - 0xD800) * 0x400 + (low - 0xDC00);
}

static NcsText take_plain(Reader *r) {
    size_t start = r->at;
    r->at += json_plain_length(text_slice(r->text, start, r->text.length));
    return text_slice(r->text, start, r->at);
}

// After the opening quote.
static Value read_string(Reader *r) {
    Value string = string_of(r->vm, take_plain(r));
    while (!is_unwinding(string) && !take(r, '"')) {
        char room[4];
        NcsText piece = take_plain(r);
        int32_t code = piece.length == 0 && take(r, '\\') ? read_escape(r) : -1;
        if (code >= 0)
            piece = encode_char((uint32_t)code, room);
        if (piece.length > 0 && spend(r->vm, 1))
            string_append(r->vm, &string, piece);
        else
            store(r->vm, &string, FAILED);
    }
    return string;
}

static bool read_member(Reader *r, Value *list) {
    return take_after_space(r, '"') && list_push(r->vm, list, read_string(r)) &&
           take_after_space(r, ':') && list_push(r->vm, list, read_value(r));
}

// An array's values, or an object's keys and values in turn, after the opening bracket.
static Value read_items(Reader *r, char closer) {
    Value list = ++r->depth > MAX_JSON_DEPTH ? FAILED : new_object(r->vm, NCS_LIST, NULL, 0);
    if (!is_unwinding(list) && !take_after_space(r, closer)) {
        bool ok;
        do
            ok = closer == '}' ? read_member(r, &list) : list_push(r->vm, &list, read_value(r));
        while (ok && take_after_space(r, ','));
        if (!ok || !take(r, closer))
            store(r->vm, &list, FAILED);
    }
    r->depth--;
    return list;
}

static int compare_keys(Vm *vm, const Value *a, const Value *b) {
    return spend(vm, 1) ? compare_texts(vm, string_text(a->string), string_text(b->string)) : 0;
}

static int key_precedes(void *vm, const void *a, const void *b) {
    int order = compare_keys(vm, a, b);
    return has_failed(vm) ? STOP_SORTING : order < 0;
}

// Sorts the members by key and keeps the last of each. Gives how many are left.
static size_t settle_members(Vm *vm, Value *members, size_t count) {
    size_t size = 2 * sizeof(Value);
    Value few[16];
    size_t scratch_size = count / 2 * size;
    void *scratch = scratch_size <= sizeof few ? few : memory_alloc(&vm->memory, scratch_size);
    if (!scratch) {
        fail_memory(vm);
        return 0;
    }
    merge_sort(members, scratch, count, size, key_precedes, vm);
    if (scratch != few)
        memory_free(&vm->memory, scratch, scratch_size);

    size_t kept = 0;
    for (size_t i = 0; i < count && !has_failed(vm); i++) {
        if (i + 1 < count && compare_keys(vm, &members[2 * i], &members[2 * i + 2]) == 0)
            continue;
        Value member[2];
        memcpy(member, &members[2 * i], size);
        memmove(&members[2 * i], &members[2 * kept], size);
        memcpy(&members[2 * kept++], member, size);
    }
    return kept;
}

// An object is a struct named `object`, with a shape of its own.
static Value struct_of(Vm *vm, Value list) {
    Value *members = list.object->items;
    size_t count = settle_members(vm, members, list.header->count / 2);
    Shape *shape = has_failed(vm) ? NULL : new_shape(vm, vm->program.json_object, count);
    if (!shape)
        return FAILED;
    for (size_t i = 0; i < count; i++)
        shape->fields[i] = (Field){retain(members[2 * i]).string, NULL};
    Value object = new_object(vm, NCS_STRUCT, shape, count);
    for (size_t i = 0; i < count && !is_unwinding(object); i++)
        object.object->items[i] = retain(members[2 * i + 1]);
    release_shape(vm, shape);
    return object;
}

static bool take_word(Reader *r, const char *word) {
    if (!text_starts_with(text_slice(r->text, r->at, r->text.length), text_of(word)))
        return false;
    r->at += strlen(word);
    return true;
}

static Value read_value(Reader *r) {
    skip_space(r);
    if (!spend(r->vm, 1))
        return FAILED;
    if (take(r, '"'))
        return read_string(r);
    if (take(r, '['))
        return read_items(r, ']');
    if (take(r, '{')) {
        Value members = read_items(r, '}');
        if (!is_unwinding(members))
            store(r->vm, &members, struct_of(r->vm, members));
        return members;
    }
    if (take_word(r, "null"))
        return UNIT;
    if (take_word(r, "true"))
        return bool_value(true);
    return take_word(r, "false") ? bool_value(false) : read_number(r);
}

Value json_parse(Vm *vm, const Value *arguments) {
    Reader reader = {.vm = vm, .text = string_text(arguments[0].string)};
    Value value = read_value(&reader);
    skip_space(&reader);
    if (!is_unwinding(value) && reader.at == reader.text.length)
        return some_of(vm, value);
    release(vm, value);
    return unless_failed(vm, none(vm));
}
