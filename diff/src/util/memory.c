#include "util/memory.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void *or_exit(void *block) {
    if (!block) {
        fputs("ncs-conform: out of memory\n", stderr);
        exit(2);
    }
    return block;
}

void *xalloc(size_t size) {
    return or_exit(calloc(1, size ? size : 1));
}

void *xrealloc(void *block, size_t size) {
    return or_exit(realloc(block, size ? size : 1));
}

char *xstrdup(const char *string) {
    return or_exit(strdup(string));
}

char *xformat(const char *format, ...) {
    char *string = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&string, format, arguments);
    va_end(arguments);
    return or_exit(length < 0 ? NULL : string);
}

void *array_grow(void *items, size_t count, size_t item_size) {
    bool is_full = (count & (count - 1)) == 0;
    if (is_full)
        items = xrealloc(items, (count ? count * 2 : 1) * item_size);
    memset((char *)items + count * item_size, 0, item_size);
    return items;
}
