// The record itself. Each result stands on a line of its own, so that it can be read as a stream.
#include "record/report.h"

#include "util/escape.h"

static void begin(const Report *report, Text *text) {
    text_add_json_value(text, report->head);
    text_resize(text, text->length - 1); // the object goes on
    text_add(text, ",\n\"results\":[");
}

static void add_result(const Report *report, const json_t *result, Text *text) {
    text_reserve(text, 2048);
    text_add(text, report->count > 1 ? ",\n" : "\n");
    text_add_json_value(text, result);
}

static void end(const Report *report, const json_t *summary, Text *text) {
    (void)report;
    text_add(text, "\n],\n\"summary\":");
    text_add_json_value(text, summary ? summary : json_null());
    text_add(text, "}\n");
}

const ReportFormat JSON_FORMAT = {begin, add_result, end};
