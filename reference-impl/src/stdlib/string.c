// The `string` module (manual 19), and the string methods that NCIP-030's examples call.
#include "base/number.h"
#include "stdlib/library.h"
#include "stdlib/search.h"
#include "stdlib/unicode.h"

static Value string_len(Vm *vm, const Value *arguments) {
    (void)vm;
    return int_value(arguments[0].string->chars);
}

static Value string_upper(Vm *vm, const Value *arguments) {
    return to_upper(vm, text_at(arguments, 0));
}

static Value string_lower(Vm *vm, const Value *arguments) {
    return to_lower(vm, text_at(arguments, 0));
}

static Value string_trim(Vm *vm, const Value *arguments) {
    return unless_failed(vm, string_of(vm, trim_text(vm, text_at(arguments, 0))));
}

static bool find_first(Vm *vm, NcsText text, NcsText pattern, size_t *start) {
    Search search = start_search(vm, text, pattern);
    bool found = next_match(&search, start);
    end_search(&search);
    return found;
}

static Value string_contains(Vm *vm, const Value *arguments) {
    size_t start;
    return unless_failed(
        vm, bool_value(find_first(vm, text_at(arguments, 0), text_at(arguments, 1), &start)));
}

static Value has_affix(Vm *vm, NcsText text, NcsText affix, bool at_end) {
    if (affix.length > text.length)
        return bool_value(false);
    size_t start = at_end ? text.length - affix.length : 0;
    NcsText part = text_slice(text, start, start + affix.length);
    return unless_failed(vm, bool_value(compare_texts(vm, part, affix) == 0));
}

static Value string_starts_with(Vm *vm, const Value *arguments) {
    return has_affix(vm, text_at(arguments, 0), text_at(arguments, 1), false);
}

static Value string_ends_with(Vm *vm, const Value *arguments) {
    return has_affix(vm, text_at(arguments, 0), text_at(arguments, 1), true);
}

static size_t count_matches(Search *search) {
    size_t first = search->at;
    size_t count = 0;
    for (size_t start; next_match(search, &start);)
        count++;
    search->at = first;
    return count;
}

// Counts first, so that a result too large for the budget is refused before any of it is built.
static Value string_replace(Vm *vm, const Value *arguments) {
    NcsText text = text_at(arguments, 0);
    NcsText from = text_at(arguments, 1);
    NcsText to = text_at(arguments, 2);
    Search search = start_search(vm, text, from);
    size_t count = count_matches(&search);
    Value result = new_string(vm, text.length - count * from.length + count * to.length);
    size_t done = 0;
    for (size_t start; next_match(&search, &start); done = start + from.length) {
        string_append(vm, &result, text_slice(text, done, start));
        string_append(vm, &result, to);
    }
    end_search(&search);
    if (!has_failed(vm))
        string_append(vm, &result, text_slice(text, done, text.length));
    return unless_failed(vm, result);
}

// A line ends in LF or CRLF, and the last needs no end.
static Value split_text(Vm *vm, NcsText text, NcsText separator, bool into_lines) {
    Value pieces = new_object(vm, NCS_LIST, NULL, 0);
    Search search = start_search(vm, text, separator);
    size_t done = 0;
    for (size_t start; next_match(&search, &start); done = start + separator.length) {
        bool has_return = into_lines && start > done && text.bytes[start - 1] == '\r';
        list_push(vm, &pieces, string_of(vm, text_slice(text, done, start - has_return)));
    }
    end_search(&search);
    if (!has_failed(vm) && (!into_lines || done < text.length))
        list_push(vm, &pieces, string_of(vm, text_slice(text, done, text.length)));
    return unless_failed(vm, pieces);
}

static Value string_split(Vm *vm, const Value *arguments) {
    return split_text(vm, text_at(arguments, 0), text_at(arguments, 1), false);
}

// Doubles what it has, so that many copies of a short text are a few long ones.
static Value string_repeat(Vm *vm, const Value *arguments) {
    NcsText text = text_at(arguments, 0);
    size_t total = 0;
    if (arguments[1].integer > 0 &&
        __builtin_mul_overflow(text.length, arguments[1].integer, &total))
        return fail_memory(vm);
    Value result = new_string(vm, total);
    while (!is_unwinding(result) && result.header->count < total) {
        NcsText source = result.header->count ? string_text(result.string) : text;
        if (source.length > total - result.header->count)
            source.length = total - result.header->count;
        string_append(vm, &result, source);
    }
    return result;
}

static Value string_from_int(Vm *vm, const Value *arguments) {
    char room[NUMBER_ROOM];
    return string_of(vm, format_int(arguments[0].integer, room));
}

// Only leading zeros can make a numeral long, so they are skipped within the budgets.
static IntStatus parse_integer(Vm *vm, NcsText text, int64_t *number) {
    size_t sign = text.length > 0 && (text.bytes[0] == '-' || text.bytes[0] == '+');
    size_t first = sign;
    while (first + 1 < text.length && text.bytes[first] == '0' && is_digit(text.bytes[first + 1]) &&
           spend(vm, 1))
        first++;
    char numeral[32];
    size_t length = clamp_budget(text.length - first, 0, sizeof numeral - 1);
    memcpy(numeral, text.bytes, sign);
    memcpy(numeral + sign, text.bytes + first, length);
    return read_int((NcsText){numeral, sign + length}, number);
}

static Value string_to_int(Vm *vm, const Value *arguments) {
    int64_t number;
    IntStatus status = parse_integer(vm, trim_text(vm, text_at(arguments, 0)), &number);
    return unless_failed(vm, status == INT_OK ? some_of(vm, int_value(number)) : none(vm));
}

static Value method_parse_int(Vm *vm, Target receiver, const Value *arguments) {
    static const char *const variants[] = {
        [INT_EMPTY] = "Empty", [INT_INVALID] = "Invalid", [INT_OUT_OF_RANGE] = "OutOfRange"};
    (void)arguments;
    int64_t number;
    IntStatus status = parse_integer(vm, text_at(receiver.value, 0), &number);
    if (status == INT_OK)
        return ok_of(vm, int_value(number));
    return standard_error(vm, vm->unit.prelude.parse_error, variants[status], UNIT);
}

static Value method_trim(Vm *vm, Target receiver, const Value *arguments) {
    (void)arguments;
    return string_trim(vm, receiver.value);
}

static Value method_lines(Vm *vm, Target receiver, const Value *arguments) {
    (void)arguments;
    return split_text(vm, text_at(receiver.value, 0), text_of("\n"), true);
}

static Value method_split_once(Vm *vm, Target receiver, const Value *arguments) {
    NcsText text = text_at(receiver.value, 0);
    NcsText separator = text_at(arguments, 0);
    size_t start;
    if (!find_first(vm, text, separator, &start))
        return unless_failed(vm, none(vm));
    Value halves[2];
    halves[0] = string_of(vm, text_slice(text, 0, start));
    halves[1] = string_of(vm, text_slice(text, start + separator.length, text.length));
    return some_of(vm, object_of(vm, NCS_TUPLE, NULL, halves, COUNT_OF(halves)));
}

const Native string_module[] = {
    {"len", "S", string_len},
    {"upper", "S", string_upper},
    {"lower", "S", string_lower},
    {"trim", "S", string_trim},
    {"contains", "SS", string_contains},
    {"starts_with", "SS", string_starts_with},
    {"ends_with", "SS", string_ends_with},
    {"replace", "SSS", string_replace},
    {"split", "SS", string_split},
    {"repeat", "SI", string_repeat},
    {"from_int", "I", string_from_int},
    {"to_int", "S", string_to_int},
    {0},
};

const Method string_methods[] = {
    {"parse_int", "S", method_parse_int, false},
    {"trim", "S", method_trim, false},
    {"lines", "S", method_lines, false},
    {"split_once", "SS", method_split_once, false},
    {0},
};
