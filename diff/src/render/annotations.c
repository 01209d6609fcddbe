// Workflow commands for GitHub Actions: an error for what fails the gate, a warning for an
// advisory failure, and a notice with the totals.
#include "record/record.h"
#include "render/common.h"
#include "render/render.h"

#include <string.h>

enum {
    MAX_PER_KIND = 10, // GitHub shows no more for one step
    MAX_MESSAGE_BYTES = 4000,
};

static const char MESSAGE_SPECIALS[] = "%\r\n";
static const char PROPERTY_SPECIALS[] = "%\r\n:,";

// Takes ownership of `content`.
static void add_encoded(Text *text, Text content, const char *specials) {
    for (size_t i = 0; i < content.length; i++) {
        if (strchr(specials, content.data[i]))
            text_printf(text, "%%%02X", content.data[i]);
        else
            text_add_char(text, content.data[i]);
    }
    text_free(&content);
}

// `file` may be NULL. Takes ownership of the title and the message.
static void add_command(Text *text, const char *kind, const json_t *file, Text title,
                        Text message) {
    text_printf(text, "::%s ", kind);
    if (file) {
        Text path = {0};
        text_add_shown(&path, file);
        text_add(text, "file=");
        add_encoded(text, path, PROPERTY_SPECIALS);
        text_add(text, ",line=1,");
    }
    text_add(text, "title=");
    add_encoded(text, title, PROPERTY_SPECIALS);
    text_add(text, "::");
    add_encoded(text, message, MESSAGE_SPECIALS);
    text_add_char(text, '\n');
}

static void add_result(Text *text, const char *kind, const json_t *record, const json_t *result) {
    Text title = {0};
    text_add_result_name(&title, result);
    text_add(&title, ": ");
    text_add_headline(&title, result);
    add_command(text, kind, json_object_get(result, "file"), title,
                result_account(record, result, MAX_MESSAGE_BYTES));
}

static void add_stale_entry(Text *text, const json_t *entry) {
    Text message = {0};
    text_add_result_name(&message, entry);
    text_printf(&message, " on line %lld of the baseline matches no case",
                record_number(entry, "line"));
    add_command(text, "error", NULL, text_from("Stale baseline entry"), message);
}

static size_t beyond_limit(size_t count) {
    return count > MAX_PER_KIND ? count - MAX_PER_KIND : 0;
}

static void add_totals(Text *text, const json_t *record, size_t left_out) {
    Text title = {0};
    text_add_implementation(&title, record);
    Text message = {0};
    describe_verdict(json_object_get(record, "summary"), &message);
    if (left_out > 0)
        text_printf(&message, ". %zu more have no annotation; the other reports list them.",
                    left_out);
    add_command(text, "notice", NULL, title, message);
}

void render_annotations(const Material *material, Text *text) {
    const json_t *record = material_subject(material);
    json_t *results = results_by_urgency(record);
    size_t errors = 0;
    size_t warnings = 0;
    for (size_t i = 0; i < json_array_size(results); i++) {
        const json_t *result = json_array_get(results, i);
        bool is_blocking = record_flag(result, "blocking");
        if ((is_blocking ? ++errors : ++warnings) <= MAX_PER_KIND)
            add_result(text, is_blocking ? "error" : "warning", record, result);
    }
    json_decref(results);

    const json_t *stale = json_object_get(json_object_get(record, "summary"), "stale");
    for (size_t i = 0; i < json_array_size(stale); i++) {
        if (++errors <= MAX_PER_KIND)
            add_stale_entry(text, json_array_get(stale, i));
    }
    add_totals(text, record, beyond_limit(errors) + beyond_limit(warnings));
}
