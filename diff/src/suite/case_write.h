// Turns a request and an outcome into the text of a case file.
#ifndef SUITE_CASE_WRITE_H
#define SUITE_CASE_WRITE_H

#include "model/outcome.h"
#include "model/request.h"
#include "suite/suite.h"

typedef struct {
    const char *rules; // ids separated by spaces; NULL: UNTRIAGED_RULE
    const char *about; // or NULL
    const char *notes; // lines to write as plain comments after the directives, or NULL
} CaseHeading;

// The case runs `request` in its profile and expects `expected`: output, effects, and the value or
// the error's kind. With NULL or a fault it expects any orderly end. The source should end in a
// newline; one that a file cannot hold as it is gets an `encode` or a `source-json` line.
Text case_write(const Suite *suite, const CaseHeading *heading, const Request *request,
                const Outcome *expected);

#endif
