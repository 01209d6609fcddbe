// Keeps text from scripts and implementations inert in JSON, terminals and shell commands.
#ifndef UTIL_ESCAPE_H
#define UTIL_ESCAPE_H

#include "util/text.h"

#include <jansson.h>

// Appends a quoted JSON string, which is valid YAML too. Controls, line separators and
// invisible marks are escaped; bytes that are not UTF-8 become U+FFFD.
void text_add_json(Text *text, const char *bytes, size_t length);

// Appends the bytes on one line and without quotes, with the same characters as escapes.
void text_add_visible(Text *text, const char *bytes, size_t length);

// Appends one word, quoted if a shell would need that.
void text_add_shell_word(Text *text, const char *word);

// Whether the bytes are UTF-8 with nothing that text_add_visible would escape.
bool is_plain_text(const char *bytes, size_t length);

// New JSON values that never fail: bytes that are not UTF-8 become U+FFFD.
json_t *json_from_bytes(const char *bytes, size_t length);
json_t *json_from_string(const char *string);
json_t *json_from_text(const Text *text);
json_t *json_from_list(const TextList *list);

// Sets a key, which must be UTF-8, and takes ownership of the value.
void json_put(json_t *object, const char *key, json_t *value);
// The string under `key`, or "" when there is none.
const char *json_field(const json_t *object, const char *key);
// A copy of a JSON string's bytes; empty for any other value.
Text text_from_json(const json_t *string);
// Appends any JSON value, on one line.
void text_add_json_value(Text *text, const json_t *value);

#endif
