#include "record/report.h"

#include "record/record.h"
#include "util/escape.h"
#include "util/terminal.h"

#include <string.h>

static void emit(const Report *report, Text *text) {
    if (text->length > 0) {
        if (report->stream == stdout)
            progress_clear();
        fwrite(text->data, 1, text->length, report->stream);
    }
    text_free(text);
}

void report_begin(Report *report) {
    Text text = {0};
    report->format->begin(report, &text);
    emit(report, &text);
}

void report_result(Report *report, const json_t *result) {
    Text text = {0};
    report->count++;
    report->format->result(report, result, &text);
    emit(report, &text);
}

void report_end(Report *report, const json_t *summary) {
    Text text = {0};
    report->format->end(report, summary, &text);
    emit(report, &text);
}

void text_add_shown(Text *text, const json_t *strings) {
    if (json_is_string(strings))
        text_add_visible(text, json_string_value(strings), json_string_length(strings));
    for (size_t i = 0; i < json_array_size(strings); i++) {
        text_add(text, i > 0 ? ", " : "");
        text_add_shown(text, json_array_get(strings, i));
    }
}

bool describe_baseline_problem(const json_t *result, Text *text) {
    const char *state = record_baseline_state(result);
    const json_t *baseline = json_object_get(result, "baseline");
    if (!*state || strcmp(state, "known") == 0)
        return false;
    if (strcmp(state, "new") == 0) {
        text_add(text, "a new failure: the baseline does not list it");
        return true;
    }
    text_add(text, "listed as ");
    text_add_shown(text, json_object_get(baseline, "listed"));
    if (strcmp(state, "fixed") == 0) {
        text_add(text, ", but it now passes; remove it from the baseline");
    } else if (record_is(result, "verdict", "skip")) {
        text_add(text, ", but it is now skipped");
    } else {
        text_add(text, ", but the failure changed to ");
        text_add_shown(text, json_object_get(baseline, "actual"));
    }
    return true;
}
