// Figures and words that several reports share.
#ifndef RENDER_COMMON_H
#define RENDER_COMMON_H

#include "record/report.h"

typedef struct {
    long long passed;
    long long total; // skips and known failures included
} Score;

// Of the results at that level, in one profile or (NULL) in all.
Score record_score(const json_t *record, const char *profile, const char *level);
// Rounds down, so that only a full score shows as 100%. The total must not be 0.
void text_add_percent(Text *text, Score score);

// Whether the result fails the gate, or is a failure that no baseline lists.
bool needs_attention(const json_t *result);
// Those results, the most urgent first. Gives a new array.
json_t *results_by_urgency(const json_t *record);

// Appends "NAME VERSION".
void text_add_implementation(Text *text, const json_t *record);
// Appends "CASE [PROFILE]".
void text_add_result_name(Text *text, const json_t *result);
// Appends the failure's name and what the baseline says of it, or the verdict.
void text_add_headline(Text *text, const json_t *result);
// The terminal's account of a result, without colour, cut to about `most` bytes.
Text result_account(const json_t *record, const json_t *result, size_t most);

// Sends a record through one of the formats that `run` streams.
void record_replay(const json_t *record, Report report, Text *text);

// Appends bytes as XML or HTML text, or as a value in double quotes. Newlines are kept.
void text_add_markup(Text *text, const Text *content);

#endif
