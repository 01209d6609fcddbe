// A case: a source file whose comment lines say what to run and what to expect.
#ifndef SUITE_CASE_H
#define SUITE_CASE_H

#include "model/outcome.h"
#include "model/request.h"
#include "suite/suite.h"
#include "util/pattern.h"

typedef struct {
    Text text;        // the line, or the pattern's source
    Pattern *pattern; // NULL for a literal line
} ExpectedLine;

// Which directives a case has.
typedef enum {
    EXPECT_OUTPUT = 1 << 0,
    EXPECT_VALUE = 1 << 1,
    EXPECT_VALUE_KIND = 1 << 2,
    EXPECT_ERROR = 1 << 3,
    EXPECT_PHASE = 1 << 4,
    EXPECT_MESSAGE = 1 << 5,
    EXPECT_POSITION = 1 << 6,
    EXPECT_WARNINGS = 1 << 7,
    EXPECT_EFFECTS = 1 << 8,
    EXPECT_ORDERLY = 1 << 9,
    EXPECT_SUCCESS = 1 << 10,
    EXPECT_LIVE_BYTES = 1 << 11,
} Expected;

typedef struct {
    unsigned stated; // Expected bits
    ExpectedLine *output;
    size_t output_count;
    Text value;
    Text value_kind;
    TextList error_kinds; // empty with EXPECT_ERROR: any orderly error
    Text phase;
    ExpectedLine message;
    int64_t line;
    int64_t column; // 0: any
    TextList warnings;
    TextList effects;
    int64_t live_bytes; // at most
} Expectation;

// A case as it stands in one profile.
typedef struct {
    Level level; // LEVEL_ABSENT: the case does not run in this profile
    const Rule **rules;
    size_t rule_count;
    Text about;
    Request request;
    Expectation expect;
} CaseRun;

typedef struct {
    Text text;     // the file, decoded
    CaseRun *runs; // one for each of the suite's profiles, in their order
    size_t run_count;
    int unused_line; // a line for a profile in which the case does not run, or 0
} Case;

typedef enum {
    CASE_STRICT, // it must expect something in each of its profiles
    CASE_SCRIPT, // any script will do, with or without directives
} CaseMode;

// Reads a case from memory; `path` is for messages. The suite must outlive the case.
Case *case_parse(const Suite *suite, const char *path, const char *bytes, size_t length,
                 CaseMode mode, Error *error);
Case *case_load(const Suite *suite, const char *path, CaseMode mode, Error *error);
// Accepts NULL.
void case_free(Case *test);

// If a directive starts at `line`, the text after its marker; else NULL.
const char *case_directive_start(const Suite *suite, const char *line);

#endif
