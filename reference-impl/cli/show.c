// What the command writes for people.
#include <stdarg.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli.h"

// Of a long source line, this many bytes are shown on each side of the error.
#define CONTEXT_BYTES 100

static bool is_continuation(char byte) {
    return (byte & 0xC0) == 0x80;
}

// The control character at the start of `text`, which is not empty, or -1.
static int control_at(NcsText text) {
    const uint8_t *bytes = (const uint8_t *)text.bytes;
    if (text.length > 1 && bytes[0] == 0xC2 && bytes[1] < 0xA0)
        return bytes[1];
    return (bytes[0] < ' ' && bytes[0] != '\t') || bytes[0] == 0x7F ? bytes[0] : -1;
}

// Writes one character, or for `blank` as much space. Gives its length.
static size_t show_character(FILE *out, NcsText text, bool blank) {
    size_t length = 1;
    while (length < text.length && is_continuation(text.bytes[length]))
        length++;
    int control = control_at(text);
    if (control >= 0 && blank)
        fprintf(out, "%*s", (int)strlen("\\u{00}"), "");
    else if (control >= 0)
        fprintf(out, "\\u{%02x}", (unsigned)control);
    else if (blank)
        fputc(text.bytes[0] == '\t' ? '\t' : ' ', out);
    else
        fwrite(text.bytes, 1, length, out);
    return length;
}

void show_text(FILE *out, NcsText text, bool keep_lines) {
    for (size_t at = 0; at < text.length;) {
        if (keep_lines && text.bytes[at] == '\n')
            fputc(text.bytes[at++], out);
        else
            at += show_character(out, (NcsText){text.bytes + at, text.length - at}, false);
    }
}

void show_line(FILE *out, NcsText line, bool is_terminal) {
    if (is_terminal)
        show_text(out, line, true);
    else
        fwrite(line.bytes, 1, line.length, out);
    fputc('\n', out);
}

int trouble(const char *format, ...) {
    char message[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    fputs("ncs: ", stderr);
    show_text(stderr, text_of(message), false);
    fputc('\n', stderr);
    return EXIT_TROUBLE;
}

static const char *colour(const char *code) {
    const char *off = getenv("NO_COLOR");
    return isatty(STDERR_FILENO) && !(off && *off) ? code : "";
}

// The bytes [*start, *end) of the line around `at` that are shown.
static void find_excerpt(NcsText source, size_t at, size_t *start, size_t *end) {
    const char *bytes = source.bytes;
    for (*start = at; *start > 0 && bytes[*start - 1] != '\n'; --*start)
        if (at - *start >= CONTEXT_BYTES && !is_continuation(bytes[*start]))
            break;
    for (*end = at; *end < source.length && bytes[*end] != '\n'; ++*end)
        if (*end - at >= CONTEXT_BYTES && !is_continuation(bytes[*end]))
            break;
    if (*end > at && bytes[*end - 1] == '\r')
        --*end;
}

static void show_excerpt(NcsText source, const NcsDiagnostic *diagnostic, const char *tint) {
    size_t start;
    size_t end;
    find_excerpt(source, diagnostic->start, &start, &end);
    int gutter = fprintf(stderr, " %u ", diagnostic->line);
    fputs("| ", stderr);
    show_text(stderr, (NcsText){source.bytes + start, end - start}, false);
    fprintf(stderr, "\n%*s| ", gutter, "");
    while (start < diagnostic->start)
        start += show_character(stderr, (NcsText){source.bytes + start, end - start}, true);
    fprintf(stderr, "%s^", tint);
    for (size_t at = start + 1; at < end && at < diagnostic->end; at++)
        if (!is_continuation(source.bytes[at]))
            fputc('~', stderr);
    fprintf(stderr, "%s\n", colour("\033[0m"));
}

static void show_diagnostic(const NcsDiagnostic *diagnostic, NcsText source, const char *path) {
    const char *tint = colour(diagnostic->is_warning ? "\033[1;33m" : "\033[1;31m");
    fprintf(stderr, "%s%s[%s]%s: ", tint, diagnostic->is_warning ? "warning" : "error",
            diagnostic->kind, colour("\033[0m"));
    show_text(stderr, text_of(diagnostic->message), false);
    fputs("\n --> ", stderr);
    show_text(stderr, text_of(strcmp(path, "-") == 0 ? "<stdin>" : path), false);
    if (diagnostic->line == 0) {
        fputc('\n', stderr);
        return;
    }
    fprintf(stderr, ":%u:%u\n", diagnostic->line, diagnostic->column);
    show_excerpt(source, diagnostic, tint);
}

void show_diagnostics(const NcsVm *vm, const char *path, size_t first) {
    fflush(stdout);
    for (size_t i = first; i < ncs_diagnostic_count(vm); i++)
        show_diagnostic(ncs_diagnostic(vm, i), ncs_source(vm), path);
}
