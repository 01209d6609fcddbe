#include "runtime/display.h"

#include "base/number.h"
#include "runtime/call.h"

typedef struct {
    Value aggregate;
    uint32_t next, count;
} Cursor;

void write_text(Writer *writer, NcsText text) {
    for (size_t done = 0; done < text.length; done += WORK_PIECE) {
        size_t length = next_piece(text.length - done);
        if (!spend(writer->vm, length / BYTES_PER_STEP))
            return;
        if (!buffer_add(writer->out, text.bytes + done, length)) {
            fail_memory(writer->vm);
            return;
        }
    }
}

static void display_scalar(Writer *writer, Value value) {
    char room[NUMBER_ROOM];
    switch (value.kind) {
    case NCS_UNIT:
        write_literal(writer, "()");
        break;
    case NCS_BOOL:
        write_literal(writer, value.integer ? "true" : "false");
        break;
    case NCS_INT:
        write_text(writer, format_int(value.integer, room));
        break;
    case NCS_FLOAT:
        write_text(writer, format_float(value.real, room));
        break;
    case NCS_CHAR:
        write_text(writer, encode_char((uint32_t)value.integer, room));
        break;
    case NCS_STRING:
        write_text(writer, string_text(value.string));
        break;
    case NCS_FUNCTION:
        write_literal(writer, "<fn ");
        write_text(writer, name_text(value.callable->name));
        write_literal(writer, ">");
        break;
    default:
        write_literal(writer, value.kind == NCS_TASK     ? "<task>"
                              : value.kind == NCS_SENDER ? "<sender>"
                                                         : "<receiver>");
    }
}

typedef struct {
    const char *open, *close;
} Brackets;

static Brackets brackets_of(Value aggregate) {
    size_t count = aggregate.header->count;
    if (aggregate.kind == NCS_LIST)
        return (Brackets){"[", "]"};
    if (aggregate.kind == NCS_MAP)
        return (Brackets){"{", "}"};
    if (aggregate.kind == NCS_TUPLE)
        return (Brackets){"(", count == 1 ? ",)" : ")"};
    if (aggregate.object->shape->is_named)
        return count ? (Brackets){" { ", " }"} : (Brackets){" {", "}"};
    return count ? (Brackets){"(", ")"} : (Brackets){"", ""};
}

static void display_open(Writer *writer, Value aggregate) {
    const Shape *shape = aggregate.object->shape;
    if (shape)
        write_text(writer, string_text(shape->variant ? shape->variant : shape->type));
    write_literal(writer, brackets_of(aggregate).open);
}

static void display_before_item(Writer *writer, Value aggregate, size_t index) {
    if (index > 0)
        write_literal(writer, aggregate.kind == NCS_MAP && index % 2 ? ": " : ", ");
    const Shape *shape = aggregate.object->shape;
    if (shape && shape->is_named) {
        write_text(writer, string_text(shape->fields[index].name));
        write_literal(writer, ": ");
    }
}

static void display_close(Writer *writer, Value aggregate) {
    write_literal(writer, brackets_of(aggregate).close);
}

const Notation display_notation = {display_scalar, display_open, display_before_item,
                                   display_close};

static Cursor open_aggregate(Writer *writer, const Notation *notation, Value aggregate) {
    notation->open(writer, aggregate);
    return (Cursor){aggregate, 0, (uint32_t)item_count(aggregate)};
}

static void write_aggregate(Writer *writer, const Notation *notation, Value value, Buffer *outer) {
    Cursor cursor = open_aggregate(writer, notation, value);
    while (spend(writer->vm, 1)) {
        if (cursor.next == cursor.count) {
            notation->close(writer, cursor.aggregate);
            if (outer->length == 0)
                return;
            buffer_pop(outer, &cursor, sizeof cursor);
            continue;
        }
        notation->before_item(writer, cursor.aggregate, cursor.next);
        Value item = *item_at(cursor.aggregate, cursor.next++);
        if (!has_items(item))
            notation->scalar(writer, item);
        else if (buffer_add(outer, &cursor, sizeof cursor))
            cursor = open_aggregate(writer, notation, item);
        else
            fail_memory(writer->vm);
    }
}

bool write_value(Vm *vm, const Notation *notation, Value value, Buffer *out) {
    Writer writer = {vm, out};
    if (has_items(value)) {
        Buffer outer = work_buffer(vm);
        write_aggregate(&writer, notation, value, &outer);
        buffer_free(&outer);
    } else {
        notation->scalar(&writer, value);
    }
    return !has_failed(vm);
}

Value value_to_string(Vm *vm, const Notation *notation, Value value) {
    Buffer text = {.memory = &vm->memory,
                   .limit = clamp_budget(vm->memory_room, 0, MAX_DISPLAY_BYTES)};
    Value string =
        write_value(vm, notation, value, &text) ? string_of(vm, buffer_text(&text)) : FAILED;
    buffer_free(&text);
    return string;
}
