#include "suite/case_write.h"

#include "suite/case.h"
#include "suite/host_directive.h"
#include "util/escape.h"

#include <inttypes.h>
#include <string.h>
#include <unistr.h>

static const char BOM[] = "\xEF\xBB\xBF";

typedef struct {
    const Suite *suite;
    Text file;
} Writer;

// Starts a directive's line, and gives the text to go on with.
static Text *begin(Writer *writer, const char *name) {
    text_printf(&writer->file, "%s@ %s: ", writer->suite->comment, name);
    return &writer->file;
}

static void write_line(Writer *writer, const char *name, const char *text) {
    if (!text || !*text)
        return;
    text_add_visible(begin(writer, name), text, strlen(text));
    text_add_char(&writer->file, '\n');
}

// Uses the directive's -json form for text that the plain one would not give back.
static void write_exact(Writer *writer, const char *name, const Text *text) {
    const char *bytes = text_string(text);
    bool plain =
        is_plain_text(bytes, text->length) && !starts_with(bytes, " ") && !ends_with(bytes, " ");
    if (strcmp(name, "effect") == 0 && (!*bytes || text_is(text, "none")))
        plain = false;
    text_printf(&writer->file, "%s@ %s", writer->suite->comment, name);
    if (plain) {
        text_printf(&writer->file, ":%s%s\n", *bytes ? " " : "", bytes);
    } else {
        text_add(&writer->file, "-json: ");
        text_add_json(&writer->file, bytes, text->length);
        text_add_char(&writer->file, '\n');
    }
}

static void input_line_format(const json_t *line, Text *text) {
    text_append(text, json_string_value(line), json_string_length(line));
}

static void write_entries(Writer *writer, const char *name, const json_t *entries,
                          void (*format)(const json_t *entry, Text *text)) {
    for (size_t i = 0; i < json_array_size(entries); i++) {
        format(json_array_get(entries, i), begin(writer, name));
        text_add_char(&writer->file, '\n');
    }
}

static void write_request(Writer *writer, const Request *request) {
    Text limits = {0};
    for (int kind = 0; kind < LIMIT_COUNT; kind++) {
        if (request->limits[kind].set)
            text_printf(&limits, "%s%s=%" PRId64, limits.length ? " " : "", LIMIT_NAMES[kind],
                        request->limits[kind].value);
    }
    write_line(writer, "limit", limits.data);
    text_free(&limits);
    write_entries(writer, "grant", request->grants, grant_format);
    write_entries(writer, "host", request->host, host_entry_format);
    write_entries(writer, "input", request->input, input_line_format);
    write_entries(writer, "file", request->files, file_entry_format);
}

static void write_expectations(Writer *writer, const Outcome *outcome) {
    if (!outcome || outcome_is_fault(outcome)) {
        write_line(writer, "expect", "orderly");
        return;
    }
    for (size_t i = 0; i < outcome->output.count; i++)
        write_exact(writer, "out", &outcome->output.items[i]);
    for (size_t i = 0; i < outcome->effects.count; i++)
        write_exact(writer, "effect", &outcome->effects.items[i]);

    if (outcome->status == OUTCOME_ERROR) {
        write_line(writer, "error", outcome->reported & PART_KIND ? outcome->kind.data : "*");
        if (!(outcome->reported & PART_KIND))
            write_line(writer, "phase", outcome->phase.data);
    } else if (outcome->reported & PART_VALUE) {
        write_exact(writer, "value", &outcome->value);
        if (list_has(&writer->suite->value_kinds, text_string(&outcome->value_kind)))
            write_line(writer, "kind", outcome->value_kind.data);
    } else if (outcome->output.count == 0) {
        write_line(writer, "expect", "success");
    }
}

// Whether the source, put after the directives, would be sent as it is but for blank lines.
static bool fits_in_file(const Suite *suite, const char *source, size_t length) {
    if (memchr(source, '\r', length) || u8_check((const uint8_t *)source, length) ||
        starts_with(source, "#!/"))
        return false;
    const char *end = source + length;
    for (const char *line = source; line < end;) {
        if (case_directive_start(suite, line))
            return false;
        const char *newline = memchr(line, '\n', (size_t)(end - line));
        line = newline ? newline + 1 : end;
    }
    return true;
}

static void write_notes(Writer *writer, const char *notes) {
    TextList lines = {0};
    if (notes && *notes)
        list_add_lines(&lines, notes, strlen(notes) - ends_with(notes, "\n"));
    for (size_t i = 0; i < lines.count; i++) {
        text_printf(&writer->file, "%s%s", writer->suite->comment,
                    lines.items[i].length ? " " : "");
        text_add_visible(&writer->file, lines.items[i].data, lines.items[i].length);
        text_add_char(&writer->file, '\n');
    }
    list_free(&lines);
}

static void write_source(Writer *writer, const Text *source, const char *notes) {
    const char *bytes = text_string(source);
    bool has_bom = starts_with(bytes, BOM);
    size_t skipped = has_bom ? strlen(BOM) : 0;
    size_t length = source->length - skipped;
    bool fits = fits_in_file(writer->suite, bytes + skipped, length);
    bool lacks_newline = length > 0 && bytes[source->length - 1] != '\n';

    if (!fits) {
        text_add_json(begin(writer, "source-json"), bytes, source->length);
        text_add_char(&writer->file, '\n');
    }
    if (fits && has_bom)
        write_line(writer, "encode", "bom");
    if (fits && lacks_newline)
        write_line(writer, "encode", "no-final-newline");
    write_notes(writer, notes);
    if (fits)
        text_append(&writer->file, bytes + skipped, length);
    if (fits && lacks_newline)
        text_add_char(&writer->file, '\n');
}

Text case_write(const Suite *suite, const CaseHeading *heading, const Request *request,
                const Outcome *expected) {
    Writer writer = {.suite = suite};
    write_line(&writer, "rule", heading->rules ? heading->rules : UNTRIAGED_RULE);
    write_line(&writer, "about", heading->about);
    if (suite->profiles.count > 1)
        write_line(&writer, "profile", request->profile);
    write_request(&writer, request);
    write_expectations(&writer, expected);
    write_source(&writer, &request->source, heading->notes);
    return writer.file;
}
