// What came of one request.
#ifndef MODEL_OUTCOME_H
#define MODEL_OUTCOME_H

#include "util/text.h"

#include <jansson.h>

enum {
    MAX_OUTPUT_LINES = 5000000
};

typedef enum {
    OUTCOME_VALUE, // the script ran to its end
    OUTCOME_ERROR, // it ended in an orderly error
    // The rest are faults: the harness observes them, and they satisfy no expectation.
    OUTCOME_CRASH,     // the process died, or closed its output
    OUTCOME_TIMEOUT,   // no answer in time
    OUTCOME_MEMORY,    // killed for its resident size
    OUTCOME_FLOOD,     // killed for the size of its answer
    OUTCOME_BAD_REPLY, // the answer breaks the protocol
} OutcomeStatus;

// The parts of an outcome that an implementation may be unable to report. Output is always there.
typedef enum {
    PART_VALUE = 1 << 0,
    PART_VALUE_KIND = 1 << 1,
    PART_EFFECTS = 1 << 2,
    PART_WARNINGS = 1 << 3,
    PART_PHASE = 1 << 4,
    PART_KIND = 1 << 5,
    PART_MESSAGE = 1 << 6,
    PART_STEPS = 1 << 7,
    PART_LIVE_BYTES = 1 << 8,
} OutcomePart;

// A zeroed outcome is valid.
typedef struct {
    OutcomeStatus status;
    unsigned reported; // OutcomePart bits; a part that is not reported is empty and means nothing
    TextList output;   // lines: each print's text, split at \n
    TextList effects;
    TextList warnings;
    int64_t steps;
    int64_t live_bytes;

    Text value; // for OUTCOME_VALUE
    Text value_kind;

    Text phase; // for OUTCOME_ERROR
    Text kind;
    Text message;
    int64_t line; // 0: unknown
    int64_t column;

    Text fault;       // for a fault, in words: "killed by signal 11 (SIGSEGV)"
    int signal;       // the signal that ended the process, unless the harness sent it; or 0
    int exit_status;  // if it exited by itself
    Text stderr_tail; // the end of its standard error

    double seconds;    // from the start of the request to its answer
    size_t peak_bytes; // peak resident size; 0 unless ImplSettings.measure_memory is set
} Outcome;

bool outcome_is_fault(const Outcome *outcome);
// value, error, crash, timeout, memory, flood or bad-reply.
const char *outcome_status_name(OutcomeStatus status);

// Makes the outcome a fault, described as printf would.
void outcome_set_fault(Outcome *outcome, OutcomeStatus status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

// Adds one print's text. Past MAX_OUTPUT_LINES, makes the outcome a flood and returns false.
bool outcome_add_output(Outcome *outcome, const char *bytes, size_t length);

Outcome outcome_copy(const Outcome *outcome);
void outcome_free(Outcome *outcome);

// One line on how the run ended, safe for a terminal: `value 3`, `error Type at 1:5: ...`.
Text outcome_describe(const Outcome *outcome);

// The outcome whole but for its time and size, as docs/json-record.md describes it, and back.
json_t *outcome_to_json(const Outcome *outcome);
bool outcome_from_json(const json_t *object, Outcome *outcome);

#endif
