#include "util/error.h"

#include "util/escape.h"
#include "util/terminal.h"

#include <stdarg.h>
#include <string.h>

bool fail(Error *error, const char *format, ...) {
    // Through a copy, since an argument may be the old message.
    Error next;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(next.message, sizeof next.message, format, arguments);
    va_end(arguments);
    *error = next;
    return false;
}

bool fail_in(Error *error, const char *format, ...) {
    char place[sizeof error->message / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(place, sizeof place, format, arguments);
    va_end(arguments);
    return fail(error, "%s: %s", place, error->message);
}

void complain(const char *format, ...) {
    char message[2 * sizeof(Error)];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    Text shown = {0};
    text_add_visible(&shown, message, strlen(message));
    progress_clear();
    fflush(stdout);
    fprintf(stderr, "ncs-conform: %s\n", text_string(&shown));
    text_free(&shown);
}
