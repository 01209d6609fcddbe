#include "render/shape.h"

#include "findings/stored.h"

#include <string.h>

static const char *const KIND_NAMES[] = {
    [SHAPE_STRING] = "a string",    [SHAPE_COUNT] = "a count",
    [SHAPE_FLAG] = "true or false", [SHAPE_STRINGS] = "a list of strings",
    [SHAPE_ARRAY] = "a list",       [SHAPE_OBJECT] = "an object",
    [SHAPE_LIST] = "a list",        [SHAPE_TABLE] = "an object",
};

static bool holds_only_strings(const json_t *array) {
    for (size_t i = 0; i < json_array_size(array); i++) {
        if (!json_is_string(json_array_get(array, i)))
            return false;
    }
    return json_is_array(array);
}

static bool has_kind(const json_t *value, ShapeKind kind) {
    switch (kind) {
    case SHAPE_STRING:
        return json_is_string(value);
    case SHAPE_COUNT:
        return json_is_integer(value) && json_integer_value(value) >= 0 &&
               json_integer_value(value) <= MAX_COUNT;
    case SHAPE_FLAG:
        return json_is_boolean(value);
    case SHAPE_STRINGS:
        return holds_only_strings(value);
    case SHAPE_ARRAY:
    case SHAPE_LIST:
        return json_is_array(value);
    default:
        return json_is_object(value);
    }
}

static bool is_choice(const json_t *string, const char *choices) {
    while (*choices) {
        size_t length = strcspn(choices, " ");
        if (length == json_string_length(string) &&
            memcmp(choices, json_string_value(string), length) == 0)
            return true;
        choices += length + (choices[length] == ' ');
    }
    return false;
}

// Puts one more step before the place that the message starts with.
static bool fail_within(Error *error, const char *step) {
    Error inner = *error;
    return fail(error, "%s.%s", step, inner.message);
}

static bool check_list(const json_t *list, const Shape *shape, Error *error) {
    for (size_t i = 0; i < json_array_size(list); i++) {
        if (shape_check(json_array_get(list, i), shape->fields, error))
            continue;
        Error inner = *error;
        return fail(error, "%s[%zu].%s", shape->key, i, inner.message);
    }
    return true;
}

static bool check_table(const json_t *table, const Shape *shape, Error *error) {
    const char *name;
    json_t *entry;
    json_object_foreach((json_t *)table, name, entry) {
        if (!shape_check(entry, shape->fields, error))
            return fail_within(error, name) || fail_within(error, shape->key);
    }
    return true;
}

static bool check_field(const json_t *value, const Shape *shape, Error *error) {
    if (!value)
        return shape->optional || fail(error, "%s is missing", shape->key);
    if (!has_kind(value, shape->kind))
        return fail(error, "%s is not %s", shape->key, KIND_NAMES[shape->kind]);
    if (shape->choices && !is_choice(value, shape->choices))
        return fail(error, "%s is none of: %s", shape->key, shape->choices);
    if (shape->kind == SHAPE_LIST)
        return check_list(value, shape, error);
    if (shape->kind == SHAPE_TABLE)
        return check_table(value, shape, error);
    if (shape->kind == SHAPE_OBJECT)
        return shape_check(value, shape->fields, error) || fail_within(error, shape->key);
    return true;
}

bool shape_check(const json_t *object, const Shape *fields, Error *error) {
    for (; fields && fields->key; fields++) {
        if (!check_field(json_object_get(object, fields->key), fields, error))
            return false;
    }
    return true;
}
