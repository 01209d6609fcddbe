// Looking inside values, for the run time and for the host.
#include "runtime/map.h"

static const NcsText no_text = {"", 0};

size_t item_count(Value value) {
    return value.kind == NCS_MAP ? map_count(value) * 2 : value.header->count;
}

const Value *item_at(Value value, size_t index) {
    return value.kind == NCS_MAP ? map_entry(value, index / 2) + index % 2
                                 : &value.object->items[index];
}

int64_t field_index(const Shape *shape, const String *name) {
    size_t low = 0;
    size_t high = shape->is_named ? shape->count : 0;
    while (low < high) {
        size_t middle = (low + high) / 2;
        const String *field = shape->fields[middle].name;
        int order = field == name ? 0 : text_compare(string_text(name), string_text(field));
        if (order == 0)
            return (int64_t)middle;
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
    return -1;
}

const char *ncs_kind_name(NcsKind kind) {
    static const char *const names[] = {
        [NCS_UNIT] = "Unit",     [NCS_BOOL] = "Bool",     [NCS_INT] = "Int",
        [NCS_FLOAT] = "Float",   [NCS_CHAR] = "Char",     [NCS_FUNCTION] = "Function",
        [NCS_STRING] = "String", [NCS_LIST] = "List",     [NCS_TUPLE] = "Tuple",
        [NCS_STRUCT] = "Struct", [NCS_ENUM] = "Enum",     [NCS_MAP] = "Map",
        [NCS_TASK] = "Task",     [NCS_SENDER] = "Sender", [NCS_RECEIVER] = "Receiver",
    };
    return (size_t)kind < COUNT_OF(names) ? names[kind] : "";
}

NcsKind ncs_value_kind(const NcsValue *value) {
    return (NcsKind)value->kind;
}

int64_t ncs_value_int(const NcsValue *value) {
    bool is_integer = value->kind == NCS_INT || value->kind == NCS_BOOL || value->kind == NCS_CHAR;
    return is_integer ? value->integer : 0;
}

double ncs_value_float(const NcsValue *value) {
    return value->kind == NCS_FLOAT ? value->real : 0;
}

NcsText ncs_value_string(const NcsValue *value) {
    return value->kind == NCS_STRING ? string_text(value->string) : no_text;
}

NcsText ncs_value_type(const NcsValue *value) {
    return has_shape(*value) ? string_text(value->object->shape->type) : no_text;
}

NcsText ncs_value_variant(const NcsValue *value) {
    return value->kind == NCS_ENUM ? string_text(value->object->shape->variant) : no_text;
}

size_t ncs_value_count(const NcsValue *value) {
    return has_items(*value) ? item_count(*value) : 0;
}

const NcsValue *ncs_value_item(const NcsValue *value, size_t index) {
    return index < ncs_value_count(value) ? item_at(*value, index) : NULL;
}

NcsText ncs_value_field_name(const NcsValue *value, size_t index) {
    if (!has_shape(*value) || !value->object->shape->is_named || index >= value->header->count)
        return no_text;
    return string_text(value->object->shape->fields[index].name);
}
