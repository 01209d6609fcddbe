#include "util/text.h"

#include "util/memory.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

Text text_from(const char *string) {
    return text_from_bytes(string, strlen(string));
}

Text text_from_bytes(const char *bytes, size_t length) {
    Text text = {0};
    text_append(&text, bytes, length);
    return text;
}

Text text_copy(const Text *text) {
    return text->data ? text_from_bytes(text->data, text->length) : (Text){0};
}

void text_free(Text *text) {
    free(text->data);
    *text = (Text){0};
}

const char *text_string(const Text *text) {
    return text->data ? text->data : "";
}

bool text_equal(const Text *a, const Text *b) {
    return a->length == b->length && memcmp(text_string(a), text_string(b), a->length) == 0;
}

bool text_is(const Text *text, const char *string) {
    return text->length == strlen(string) && memcmp(text_string(text), string, text->length) == 0;
}

char *text_reserve(Text *text, size_t extra) {
    size_t needed = text->length + extra + 1;
    if (needed > text->capacity) {
        size_t doubled = text->capacity * 2;
        text->capacity = needed > doubled ? needed : doubled;
        text->data = xrealloc(text->data, text->capacity);
        text->data[text->length] = '\0';
    }
    return text->data + text->length;
}

void text_resize(Text *text, size_t length) {
    text->length = length;
    if (text->data)
        text->data[length] = '\0';
}

void text_append(Text *text, const char *bytes, size_t length) {
    char *end = text_reserve(text, length);
    if (length > 0)
        memcpy(end, bytes, length);
    text_resize(text, text->length + length);
}

void text_add(Text *text, const char *string) {
    text_append(text, string, strlen(string));
}

void text_add_char(Text *text, char c) {
    text_append(text, &c, 1);
}

void text_printf(Text *text, const char *format, ...) {
    size_t room = 64;
    for (;;) {
        va_list arguments;
        va_start(arguments, format);
        int written = vsnprintf(text_reserve(text, room), room + 1, format, arguments);
        va_end(arguments);
        size_t length = written < 0 ? 0 : (size_t)written;
        if (length <= room) {
            text_resize(text, text->length + length);
            return;
        }
        room = length;
    }
}

void text_remove(Text *text, size_t start, size_t length) {
    if (length == 0)
        return;
    memmove(text->data + start, text->data + start + length, text->length - start - length);
    text_resize(text, text->length - length);
}

size_t clipped_length(const Text *text, size_t most) {
    if (text->length <= most)
        return text->length;
    while (most > 0 && (text->data[most] & 0xC0) == 0x80)
        most--;
    return most;
}

void list_push(TextList *list, Text text) {
    *ARRAY_PUSH(list->items, list->count) = text;
}

void list_add(TextList *list, const char *string) {
    list_push(list, text_from(string));
}

void list_add_lines(TextList *list, const char *bytes, size_t length) {
    const char *end = bytes + length;
    const char *newline;
    while ((newline = memchr(bytes, '\n', (size_t)(end - bytes)))) {
        list_push(list, text_from_bytes(bytes, (size_t)(newline - bytes)));
        bytes = newline + 1;
    }
    list_push(list, text_from_bytes(bytes, (size_t)(end - bytes)));
}

void list_add_split(TextList *list, const char *string, const char *separators) {
    char *copy = xstrdup(string);
    char *rest = copy;
    while (rest) {
        const char *piece = trim(strsep(&rest, separators));
        if (*piece)
            list_add(list, piece);
    }
    free(copy);
}

int list_find(const TextList *list, const char *string) {
    size_t length = strlen(string);
    for (size_t i = 0; i < list->count; i++) {
        const Text *item = &list->items[i];
        if (item->length == length && memcmp(text_string(item), string, length) == 0)
            return (int)i;
    }
    return -1;
}

bool list_has(const TextList *list, const char *string) {
    return list_find(list, string) >= 0;
}

bool list_equal(const TextList *a, const TextList *b) {
    if (a->count != b->count)
        return false;
    for (size_t i = 0; i < a->count; i++) {
        if (!text_equal(&a->items[i], &b->items[i]))
            return false;
    }
    return true;
}

TextList list_copy(const TextList *list) {
    TextList copy = {0};
    for (size_t i = 0; i < list->count; i++)
        list_push(&copy, text_copy(&list->items[i]));
    return copy;
}

Text list_join(const TextList *list, const char *separator) {
    Text joined = text_from("");
    for (size_t i = 0; i < list->count; i++) {
        if (i > 0)
            text_add(&joined, separator);
        text_append(&joined, list->items[i].data, list->items[i].length);
    }
    return joined;
}

static int compare_texts(const void *left, const void *right) {
    const Text *a = left;
    const Text *b = right;
    int order =
        memcmp(text_string(a), text_string(b), a->length < b->length ? a->length : b->length);
    return order ? order : (a->length > b->length) - (a->length < b->length);
}

void list_sort_unique(TextList *list) {
    if (list->count < 2)
        return;
    qsort(list->items, list->count, sizeof *list->items, compare_texts);
    size_t kept = 1;
    for (size_t i = 1; i < list->count; i++) {
        if (text_equal(&list->items[i], &list->items[kept - 1]))
            text_free(&list->items[i]);
        else
            list->items[kept++] = list->items[i];
    }
    list->count = kept;
}

void list_free(TextList *list) {
    for (size_t i = 0; i < list->count; i++)
        text_free(&list->items[i]);
    free(list->items);
    *list = (TextList){0};
}

char *trim(char *string) {
    while (isspace((unsigned char)*string))
        string++;
    char *end = string + strlen(string);
    while (end > string && isspace((unsigned char)end[-1]))
        end--;
    *end = '\0';
    return string;
}

bool starts_with(const char *string, const char *prefix) {
    return strncmp(string, prefix, strlen(prefix)) == 0;
}

bool ends_with(const char *string, const char *suffix) {
    size_t length = strlen(string);
    size_t suffix_length = strlen(suffix);
    return length >= suffix_length && strcmp(string + length - suffix_length, suffix) == 0;
}

bool parse_count(const char *string, int64_t *count) {
    int64_t value = 0;
    if (!*string)
        return false;
    for (; *string; string++) {
        int digit = *string - '0';
        if (digit < 0 || digit > 9 || value > (INT64_MAX - digit) / 10)
            return false;
        value = value * 10 + digit;
    }
    *count = value;
    return true;
}
