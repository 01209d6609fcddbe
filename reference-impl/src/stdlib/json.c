// `json::stringify` (manual 22.1).
#include "stdlib/json.h"

#include <math.h>
#include <stdio.h>

#include "base/number.h"
#include "runtime/display.h"
#include "stdlib/library.h"

static void write_escape(Writer *writer, char c) {
    char escape[8];
    const char *known = c ? strchr(JSON_ESCAPED, c) : NULL;
    if (known)
        snprintf(escape, sizeof escape, "\\%c", JSON_LETTERS[known - JSON_ESCAPED]);
    else
        snprintf(escape, sizeof escape, "\\u%04x", (uint8_t)c);
    write_literal(writer, escape);
}

static void write_quoted(Writer *writer, NcsText text) {
    write_literal(writer, "\"");
    for (size_t at = 0; at < text.length && spend(writer->vm, 1);) {
        size_t plain = json_plain_length(text_slice(text, at, text.length));
        if (plain > 0)
            write_text(writer, text_slice(text, at, at + plain));
        else
            write_escape(writer, text.bytes[at++]);
        at += plain;
    }
    write_literal(writer, "\"");
}

static void write_float(Writer *writer, double real) {
    if (!isfinite(real)) {
        fail(writer->vm, NCS_ARITHMETIC, "arithmetic error: JSON has no NaN or infinity");
        return;
    }
    char room[NUMBER_ROOM];
    NcsText digits = format_float(real, room);
    write_text(writer, digits);
    if (!memchr(digits.bytes, '.', digits.length))
        write_literal(writer, ".0");
}

static void refuse(const Writer *writer, Value value, const char *role) {
    fail(writer->vm, NCS_TYPE, "type error: %s cannot be a JSON %s", kind_name(value), role);
}

static void json_scalar(Writer *writer, Value value) {
    char room[4];
    if (value.kind == NCS_UNIT)
        write_literal(writer, "null");
    else if (value.kind == NCS_BOOL || value.kind == NCS_INT)
        display_notation.scalar(writer, value);
    else if (value.kind == NCS_FLOAT)
        write_float(writer, value.real);
    else if (value.kind == NCS_CHAR)
        write_quoted(writer, encode_char((uint32_t)value.integer, room));
    else if (value.kind == NCS_STRING)
        write_quoted(writer, string_text(value.string));
    else
        refuse(writer, value, "value");
}

static bool is_object(Value aggregate) {
    return aggregate.kind == NCS_STRUCT || aggregate.kind == NCS_MAP;
}

static void json_open(Writer *writer, Value aggregate) {
    if (aggregate.kind == NCS_ENUM)
        refuse(writer, aggregate, "value");
    write_literal(writer, is_object(aggregate) ? "{" : "[");
}

static void json_before_item(Writer *writer, Value aggregate, size_t index) {
    bool is_map = aggregate.kind == NCS_MAP;
    if (index > 0)
        write_literal(writer, is_map && index % 2 ? ":" : ",");
    if (is_map && index % 2 == 0 && item_at(aggregate, index)->kind != NCS_STRING)
        refuse(writer, *item_at(aggregate, index), "key");
    if (aggregate.kind == NCS_STRUCT) {
        write_quoted(writer, string_text(aggregate.object->shape->fields[index].name));
        write_literal(writer, ":");
    }
}

static void json_close(Writer *writer, Value aggregate) {
    write_literal(writer, is_object(aggregate) ? "}" : "]");
}

static Value json_stringify(Vm *vm, const Value *arguments) {
    static const Notation json = {json_scalar, json_open, json_before_item, json_close};
    return value_to_string(vm, &json, arguments[0]);
}

const Native json_module[] = {
    {"stringify", ".", json_stringify},
    {"parse", "S", json_parse},
    {0},
};
