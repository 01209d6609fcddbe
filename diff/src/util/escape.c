#include "util/escape.h"

#include <string.h>
#include <unistr.h>

static const char REPLACEMENT[] = "\xEF\xBF\xBD";

// Characters that move the cursor, end a line for some reader, reorder text, cannot be seen, or
// that XML and YAML refuse.
static bool is_hazard(ucs4_t c) {
    return c < 0x20 || (c >= 0x7F && c <= 0xA0) || (c >= 0x200B && c <= 0x200F) ||
           (c >= 0x2028 && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069) || c == 0xFEFF ||
           c == 0xFFFE || c == 0xFFFF;
}

static void add_escape(Text *text, ucs4_t c) {
    if (c == '\n')
        text_add(text, "\\n");
    else if (c == '\t')
        text_add(text, "\\t");
    else if (c == '\r')
        text_add(text, "\\r");
    else if (c == '"' || c == '\\')
        text_printf(text, "\\%c", (char)c);
    else
        text_printf(text, "\\u%04x", (unsigned)c);
}

// The length of the longest prefix that needs no escape.
static size_t plain_length(const uint8_t *bytes, size_t length, bool quoted) {
    size_t at = 0;
    while (at < length) {
        ucs4_t c = bytes[at];
        int size = c < 0x80 ? 1 : u8_mbtoucr(&c, bytes + at, length - at);
        if (size < 0 || is_hazard(c) || (quoted && (c == '"' || c == '\\')))
            break;
        at += (size_t)size;
    }
    return at;
}

static void add_escaped(Text *text, const char *bytes, size_t length, bool quoted) {
    const uint8_t *units = (const uint8_t *)bytes;
    text_reserve(text, length + 2);
    for (size_t at = 0; at < length;) {
        size_t plain = plain_length(units + at, length - at, quoted);
        text_append(text, bytes + at, plain);
        at += plain;
        if (at == length)
            break;
        ucs4_t c;
        int size = u8_mbtoucr(&c, units + at, length - at);
        if (size > 0)
            add_escape(text, c);
        else if (quoted)
            text_add(text, REPLACEMENT);
        else
            text_printf(text, "\\x%02x", units[at]);
        at += size > 0 ? (size_t)size : 1;
    }
}

void text_add_json(Text *text, const char *bytes, size_t length) {
    text_add_char(text, '"');
    add_escaped(text, bytes, length, true);
    text_add_char(text, '"');
}

void text_add_visible(Text *text, const char *bytes, size_t length) {
    add_escaped(text, bytes, length, false);
}

bool is_plain_text(const char *bytes, size_t length) {
    return plain_length((const uint8_t *)bytes, length, false) == length;
}

// $'...' keeps a word with control characters on one line.
static void add_dollar_quoted(Text *text, const char *word) {
    text_add(text, "$'");
    for (const unsigned char *c = (const unsigned char *)word; *c; c++) {
        if (*c < 0x20 || *c >= 0x7F || *c == '\'' || *c == '\\')
            text_printf(text, "\\%03o", *c);
        else
            text_add_char(text, (char)*c);
    }
    text_add_char(text, '\'');
}

static bool is_bare_word(const char *word) {
    for (const char *c = word; *c; c++) {
        bool alphanumeric =
            (*c >= 'a' && *c <= 'z') || (*c >= 'A' && *c <= 'Z') || (*c >= '0' && *c <= '9');
        if (!alphanumeric && !strchr("/.-_=:,+@%", *c))
            return false;
    }
    return *word != '\0';
}

void text_add_shell_word(Text *text, const char *word) {
    if (is_bare_word(word)) {
        text_add(text, word);
        return;
    }
    if (!is_plain_text(word, strlen(word))) {
        add_dollar_quoted(text, word);
        return;
    }
    text_add_char(text, '\'');
    for (; *word; word++) {
        if (*word == '\'')
            text_add(text, "'\\''");
        else
            text_add_char(text, *word);
    }
    text_add_char(text, '\'');
}

json_t *json_from_bytes(const char *bytes, size_t length) {
    if (length == 0)
        return json_string_nocheck("");
    const char *bad = (const char *)u8_check((const uint8_t *)bytes, length);
    if (!bad)
        return json_stringn_nocheck(bytes, length);

    const char *end = bytes + length;
    Text valid = {0};
    while (bad) {
        text_append(&valid, bytes, (size_t)(bad - bytes));
        text_add(&valid, REPLACEMENT);
        bytes = bad + 1;
        bad = (const char *)u8_check((const uint8_t *)bytes, (size_t)(end - bytes));
    }
    text_append(&valid, bytes, (size_t)(end - bytes));
    json_t *string = json_stringn_nocheck(valid.data, valid.length);
    text_free(&valid);
    return string;
}

json_t *json_from_string(const char *string) {
    return json_from_bytes(string, strlen(string));
}

json_t *json_from_text(const Text *text) {
    return json_from_bytes(text->data, text->length);
}

json_t *json_from_list(const TextList *list) {
    json_t *array = json_array();
    for (size_t i = 0; i < list->count; i++)
        json_array_append_new(array, json_from_text(&list->items[i]));
    return array;
}

void json_put(json_t *object, const char *key, json_t *value) {
    json_object_set_new_nocheck(object, key, value);
}

const char *json_field(const json_t *object, const char *key) {
    const char *string = json_string_value(json_object_get(object, key));
    return string ? string : "";
}

Text text_from_json(const json_t *string) {
    return text_from_bytes(json_string_value(string), json_string_length(string));
}

static int add_chunk(const char *bytes, size_t length, void *text) {
    text_append(text, bytes, length);
    return 0;
}

// Jansson's own writer leaves hazards unescaped, and its check for cycles takes most of its time.
void text_add_json_value(Text *text, const json_t *value) {
    const char *separator = "";
    if (json_is_string(value)) {
        text_add_json(text, json_string_value(value), json_string_length(value));
    } else if (json_is_array(value)) {
        text_add_char(text, '[');
        for (size_t i = 0; i < json_array_size(value); i++, separator = ",") {
            text_add(text, separator);
            text_add_json_value(text, json_array_get(value, i));
        }
        text_add_char(text, ']');
    } else if (json_is_object(value)) {
        json_t *object = (json_t *)value;
        text_add_char(text, '{');
        for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
            const char *key = json_object_iter_key(at);
            text_add(text, separator);
            text_add_json(text, key, strlen(key));
            text_add_char(text, ':');
            text_add_json_value(text, json_object_iter_value(at));
            separator = ",";
        }
        text_add_char(text, '}');
    } else {
        json_dump_callback(value, add_chunk, text, JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
    }
}
