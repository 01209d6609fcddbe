// Growable byte strings and lists of them. A zeroed value of either type is empty and valid.
#ifndef UTIL_TEXT_H
#define UTIL_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// May hold NUL bytes. Unless `data` is NULL, a further NUL follows the last byte.
typedef struct {
    char *data;
    size_t length;
    size_t capacity;
} Text;

typedef struct {
    Text *items;
    size_t count;
} TextList;

Text text_from(const char *string);
Text text_from_bytes(const char *bytes, size_t length);
Text text_copy(const Text *text);
// Leaves the text empty and valid.
void text_free(Text *text);

// The bytes as a C string; never NULL.
const char *text_string(const Text *text);
bool text_equal(const Text *a, const Text *b);
bool text_is(const Text *text, const char *string);

// Makes room for `extra` more bytes and returns where they go; text_resize then takes them in.
char *text_reserve(Text *text, size_t extra);
void text_resize(Text *text, size_t length);
void text_append(Text *text, const char *bytes, size_t length);
void text_add(Text *text, const char *string);
void text_add_char(Text *text, char c);
void text_printf(Text *text, const char *format, ...) __attribute__((format(printf, 2, 3)));
void text_remove(Text *text, size_t start, size_t length);
// The length of the longest prefix of at most `most` bytes that splits no UTF-8 character.
size_t clipped_length(const Text *text, size_t most);

// Takes ownership of `text`.
void list_push(TextList *list, Text text);
void list_add(TextList *list, const char *string);
// Adds each piece of `bytes` between newlines: "a\n" gives "a" and "".
void list_add_lines(TextList *list, const char *bytes, size_t length);
// Adds each non-empty piece of `string` between any of the `separators`, trimmed.
void list_add_split(TextList *list, const char *string, const char *separators);
// The index of `string`, or -1.
int list_find(const TextList *list, const char *string);
bool list_has(const TextList *list, const char *string);
bool list_equal(const TextList *a, const TextList *b);
TextList list_copy(const TextList *list);
Text list_join(const TextList *list, const char *separator);
// Sorts by bytes and drops repeats.
void list_sort_unique(TextList *list);
void list_free(TextList *list);

// Cuts the spaces at the end of `string` in place, and returns it without those at the start.
char *trim(char *string);
bool starts_with(const char *string, const char *prefix);
bool ends_with(const char *string, const char *suffix);
// Accepts decimal digits only, up to INT64_MAX.
bool parse_count(const char *string, int64_t *count);

#endif
