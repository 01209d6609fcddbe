// Colour, a progress line and the clock.
#ifndef UTIL_TERMINAL_H
#define UTIL_TERMINAL_H

#include <stdio.h>

// Escape sequences; all are "" unless the stream is a terminal and NO_COLOR is unset.
// A NULL stream is no terminal.
typedef struct {
    const char *red, *green, *yellow, *bold, *dim, *reset;
} Colors;

Colors colors_for(FILE *stream);

// Shows one line on standard error if that is a terminal, at most ten times a second.
void progress_show(const char *format, ...) __attribute__((format(printf, 1, 2)));
// Erases that line. Call it before writing anything else.
void progress_clear(void);

// Seconds on a monotonic clock.
double clock_seconds(void);

#endif
