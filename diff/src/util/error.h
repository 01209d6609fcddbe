// How failures travel: a function that can fail takes an Error, and returns false or NULL.
#ifndef UTIL_ERROR_H
#define UTIL_ERROR_H

#include <stdbool.h>

typedef struct {
    char message[2048];
} Error;

// Sets the message. Returns false, so that a caller can write `return fail(error, ...)`.
bool fail(Error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

// Puts a place such as "file:3" and a colon before the message. Returns false.
bool fail_in(Error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

// Writes "ncs-conform: MESSAGE" on standard error, with control characters made visible.
void complain(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
