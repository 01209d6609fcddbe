#include "util/terminal.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

// How many columns the progress line took. It is erased with spaces, so it needs no escapes.
static int progress_width;

static bool is_capable_terminal(FILE *stream) {
    const char *term = getenv("TERM");
    return stream && isatty(fileno(stream)) && !(term && strcmp(term, "dumb") == 0);
}

Colors colors_for(FILE *stream) {
    const char *no_color = getenv("NO_COLOR");
    if ((no_color && *no_color) || !is_capable_terminal(stream))
        return (Colors){"", "", "", "", "", ""};
    return (Colors){"\033[31m", "\033[32m", "\033[33m", "\033[1m", "\033[2m", "\033[0m"};
}

void progress_show(const char *format, ...) {
    static double next_time;
    double now = clock_seconds();
    if (now < next_time)
        return;
    next_time = now + 0.1;
    if (!is_capable_terminal(stderr))
        return;

    char line[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    struct winsize size;
    if (ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 &&
        size.ws_col <= sizeof line)
        line[size.ws_col - 1] = '\0';
    fflush(stdout);
    progress_width = fprintf(stderr, "\r%-*s", progress_width, line) - 1;
}

void progress_clear(void) {
    if (progress_width > 0)
        fprintf(stderr, "\r%*s\r", progress_width, "");
    progress_width = 0;
}

double clock_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}
