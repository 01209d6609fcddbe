#include "model/outcome.h"

#include "util/escape.h"
#include "util/memory.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum {
    MAX_DESCRIBED_BYTES = 200
};

static const char *const STATUS_NAMES[] = {"value",  "error", "crash",    "timeout",
                                           "memory", "flood", "bad-reply"};

bool outcome_is_fault(const Outcome *outcome) {
    return outcome->status >= OUTCOME_CRASH;
}

const char *outcome_status_name(OutcomeStatus status) {
    return STATUS_NAMES[status];
}

void outcome_set_fault(Outcome *outcome, OutcomeStatus status, const char *format, ...) {
    char words[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(words, sizeof words, format, arguments);
    va_end(arguments);
    outcome->status = status;
    outcome->reported = 0;
    text_resize(&outcome->fault, 0);
    text_add(&outcome->fault, words);
}

bool outcome_add_output(Outcome *outcome, const char *bytes, size_t length) {
    size_t lines = outcome->output.count + 1;
    for (size_t i = 0; i < length; i++)
        lines += bytes[i] == '\n';
    if (lines > MAX_OUTPUT_LINES) {
        outcome_free(outcome);
        outcome_set_fault(outcome, OUTCOME_FLOOD, "printed more than the limit of %d lines",
                          MAX_OUTPUT_LINES);
        return false;
    }
    list_add_lines(&outcome->output, bytes, length);
    return true;
}

Outcome outcome_copy(const Outcome *outcome) {
    Outcome copy = *outcome;
    copy.output = list_copy(&outcome->output);
    copy.effects = list_copy(&outcome->effects);
    copy.warnings = list_copy(&outcome->warnings);
    copy.value = text_copy(&outcome->value);
    copy.value_kind = text_copy(&outcome->value_kind);
    copy.phase = text_copy(&outcome->phase);
    copy.kind = text_copy(&outcome->kind);
    copy.message = text_copy(&outcome->message);
    copy.fault = text_copy(&outcome->fault);
    copy.stderr_tail = text_copy(&outcome->stderr_tail);
    return copy;
}

void outcome_free(Outcome *outcome) {
    list_free(&outcome->output);
    list_free(&outcome->effects);
    list_free(&outcome->warnings);
    text_free(&outcome->value);
    text_free(&outcome->value_kind);
    text_free(&outcome->phase);
    text_free(&outcome->kind);
    text_free(&outcome->message);
    text_free(&outcome->fault);
    text_free(&outcome->stderr_tail);
    *outcome = (Outcome){0};
}

static void describe_part(Text *line, const char *before, const Text *part) {
    if (part->length == 0)
        return;
    size_t length = clipped_length(part, MAX_DESCRIBED_BYTES);
    text_add(line, before);
    text_add_visible(line, part->data, length);
    if (length < part->length)
        text_add(line, "...");
}

static void describe_error(Text *line, const Outcome *outcome) {
    if (!(outcome->reported & PART_KIND) && outcome->phase.length > 0) {
        describe_part(line, "", &outcome->phase);
        text_add_char(line, ' ');
    }
    text_add(line, "error");
    describe_part(line, " ", &outcome->kind);
    if (outcome->line > 0)
        text_printf(line, " at %" PRId64, outcome->line);
    if (outcome->line > 0 && outcome->column > 0)
        text_printf(line, ":%" PRId64, outcome->column);
    describe_part(line, ": ", &outcome->message);
}

Text outcome_describe(const Outcome *outcome) {
    Text line = {0};
    if (outcome_is_fault(outcome)) {
        text_printf(&line, "%s: ", outcome_status_name(outcome->status));
        text_add_visible(&line, outcome->fault.data, outcome->fault.length);
    } else if (outcome->status == OUTCOME_ERROR) {
        describe_error(&line, outcome);
    } else if (outcome->reported & PART_VALUE) {
        text_add(&line, outcome->value.length > 0 ? "value" : "value \"\"");
        describe_part(&line, " ", &outcome->value);
    } else {
        text_add(&line, "success");
    }
    return line;
}

static json_t *error_to_json(const Outcome *outcome) {
    json_t *error = json_object();
    if (outcome->reported & PART_PHASE)
        json_put(error, "phase", json_from_text(&outcome->phase));
    if (outcome->reported & PART_KIND)
        json_put(error, "kind", json_from_text(&outcome->kind));
    if (outcome->reported & PART_MESSAGE)
        json_put(error, "message", json_from_text(&outcome->message));
    if (outcome->line > 0)
        json_put(error, "line", json_integer(outcome->line));
    if (outcome->column > 0)
        json_put(error, "column", json_integer(outcome->column));
    return error;
}

static void fault_to_json(const Outcome *outcome, json_t *object) {
    json_put(object, "fault", json_from_text(&outcome->fault));
    if (outcome->signal)
        json_put(object, "signal", json_integer(outcome->signal));
    if (outcome->exit_status)
        json_put(object, "exit_status", json_integer(outcome->exit_status));
}

json_t *outcome_to_json(const Outcome *outcome) {
    json_t *object = json_object();
    json_put(object, "status", json_string_nocheck(outcome_status_name(outcome->status)));
    json_put(object, "output", json_from_list(&outcome->output));
    if (outcome->reported & PART_EFFECTS)
        json_put(object, "effects", json_from_list(&outcome->effects));
    if (outcome->reported & PART_WARNINGS)
        json_put(object, "warnings", json_from_list(&outcome->warnings));
    if (outcome->reported & PART_VALUE)
        json_put(object, "value", json_from_text(&outcome->value));
    if (outcome->reported & PART_VALUE_KIND)
        json_put(object, "value_kind", json_from_text(&outcome->value_kind));
    if (outcome->status == OUTCOME_ERROR)
        json_put(object, "error", error_to_json(outcome));
    if (outcome->reported & PART_STEPS)
        json_put(object, "steps", json_integer(outcome->steps));
    if (outcome->reported & PART_LIVE_BYTES)
        json_put(object, "live_bytes", json_integer(outcome->live_bytes));
    if (outcome_is_fault(outcome))
        fault_to_json(outcome, object);
    if (outcome->stderr_tail.length > 0)
        json_put(object, "stderr", json_from_text(&outcome->stderr_tail));
    return object;
}

// The three readers below give `part` if the key is there, and else 0.

static unsigned get_text(const json_t *object, const char *key, Text *text, unsigned part) {
    const json_t *string = json_object_get(object, key);
    if (!json_is_string(string))
        return 0;
    *text = text_from_json(string);
    return part;
}

static unsigned get_list(const json_t *object, const char *key, TextList *list, unsigned part) {
    const json_t *array = json_object_get(object, key);
    for (size_t i = 0; i < json_array_size(array); i++)
        list_push(list, text_from_json(json_array_get(array, i)));
    return json_is_array(array) ? part : 0;
}

static unsigned get_integer(const json_t *object, const char *key, int64_t *number, unsigned part) {
    const json_t *integer = json_object_get(object, key);
    *number = json_integer_value(integer);
    return json_is_integer(integer) ? part : 0;
}

bool outcome_from_json(const json_t *object, Outcome *outcome) {
    *outcome = (Outcome){0};
    size_t status = 0;
    while (strcmp(STATUS_NAMES[status], json_field(object, "status")) != 0) {
        if (++status == COUNT_OF(STATUS_NAMES))
            return false;
    }
    outcome->status = (OutcomeStatus)status;

    const json_t *error = json_object_get(object, "error");
    outcome->reported = get_list(object, "effects", &outcome->effects, PART_EFFECTS) |
                        get_list(object, "warnings", &outcome->warnings, PART_WARNINGS) |
                        get_text(object, "value", &outcome->value, PART_VALUE) |
                        get_text(object, "value_kind", &outcome->value_kind, PART_VALUE_KIND) |
                        get_text(error, "phase", &outcome->phase, PART_PHASE) |
                        get_text(error, "kind", &outcome->kind, PART_KIND) |
                        get_text(error, "message", &outcome->message, PART_MESSAGE) |
                        get_integer(object, "steps", &outcome->steps, PART_STEPS) |
                        get_integer(object, "live_bytes", &outcome->live_bytes, PART_LIVE_BYTES);
    get_list(object, "output", &outcome->output, 0);
    get_integer(error, "line", &outcome->line, 0);
    get_integer(error, "column", &outcome->column, 0);
    get_text(object, "fault", &outcome->fault, 0);
    get_text(object, "stderr", &outcome->stderr_tail, 0);
    outcome->signal = (int)json_integer_value(json_object_get(object, "signal"));
    outcome->exit_status = (int)json_integer_value(json_object_get(object, "exit_status"));
    return true;
}
