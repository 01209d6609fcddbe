#include "findings/stored.h"

#include "util/escape.h"

#include <string.h>

bool check_stored_kind(const json_t *object, const char *kind, Error *error) {
    json_int_t format = json_integer_value(json_object_get(object, "format"));
    if (strcmp(json_field(object, "kind"), kind) != 0 || format < 1)
        return fail(error, "this is no %s of ncs-conform", kind);
    if (format > 1)
        return fail(error, "format %lld is newer than this ncs-conform, which reads format 1",
                    format);
    return true;
}

bool count_from_json(const json_t *object, const char *key, int64_t *count) {
    const json_t *number = json_object_get(object, key);
    *count = json_integer_value(number);
    return json_is_integer(number) && *count >= 0 && *count <= MAX_COUNT;
}

bool list_from_json(const json_t *array, TextList *list) {
    for (size_t i = 0; i < json_array_size(array); i++) {
        const json_t *item = json_array_get(array, i);
        if (!json_is_string(item))
            return false;
        list_push(list, text_from_bytes(json_string_value(item), json_string_length(item)));
    }
    return json_is_array(array);
}

bool is_plain_file_name(const Text *name) {
    return name->length > 0 && name->data[0] != '.' && strcspn(name->data, "/") == name->length;
}
