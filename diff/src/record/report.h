// Renders a run's record as it streams by: `begin`, `result` for each in order, then `end`.
#ifndef RECORD_REPORT_H
#define RECORD_REPORT_H

#include "util/text.h"

#include <jansson.h>
#include <stdio.h>

typedef struct ReportFormat ReportFormat;

typedef struct {
    const ReportFormat *format;
    FILE *stream;
    const json_t *head; // the record but for its results and summary
    bool verbose;       // also list the results that need no attention
    size_t count;       // results so far
} Report;

// Each appends to `text`.
struct ReportFormat {
    void (*begin)(const Report *report, Text *text);
    void (*result)(const Report *report, const json_t *result, Text *text);
    // `summary` is NULL if the run was cut short.
    void (*end)(const Report *report, const json_t *summary, Text *text);
};

extern const ReportFormat JSON_FORMAT;
extern const ReportFormat TAP_FORMAT;
extern const ReportFormat TERMINAL_FORMAT;

// A failed write shows in ferror(report->stream).
void report_begin(Report *report);
void report_result(Report *report, const json_t *result);
void report_end(Report *report, const json_t *summary);

// Appends whether the gate passed, and the counts, on one line.
void describe_verdict(const json_t *summary, Text *text);

// Appends why a baseline makes this result fail the gate. Gives false if it does not.
bool describe_baseline_problem(const json_t *result, Text *text);

// Appends a JSON string, or the strings of an array with commas, made safe for one line.
void text_add_shown(Text *text, const json_t *strings);

#endif
