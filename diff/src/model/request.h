// What an implementation is asked to do: one script, with its budgets, grants and scripted host.
#ifndef MODEL_REQUEST_H
#define MODEL_REQUEST_H

#include "util/text.h"

#include <jansson.h>

typedef enum {
    LIMIT_STEPS,
    LIMIT_MEMORY,
    LIMIT_DEPTH,
    LIMIT_DEADLINE,
    LIMIT_COUNT,
} LimitKind;

// As cases and the protocol spell them: steps, memory, depth, deadline_ms.
extern const char *const LIMIT_NAMES[LIMIT_COUNT];

// What a request may need of an implementation. A budget's bit is 1 << its LimitKind.
typedef enum {
    FEATURE_STEPS = 1 << LIMIT_STEPS,
    FEATURE_MEMORY = 1 << LIMIT_MEMORY,
    FEATURE_DEPTH = 1 << LIMIT_DEPTH,
    FEATURE_DEADLINE = 1 << LIMIT_DEADLINE,
    FEATURE_GRANTS = 1 << LIMIT_COUNT,        // takes grants
    FEATURE_EFFECTS = 1 << (LIMIT_COUNT + 1), // takes a scripted host too
    FEATURE_INPUT = 1 << (LIMIT_COUNT + 2),
    FEATURE_FILES = 1 << (LIMIT_COUNT + 3),
} Feature;

typedef struct {
    bool set;
    int64_t value;
} Limit;

// A zeroed request is valid and has no limits, grants or host.
typedef struct {
    const char *profile; // borrowed, usually from the suite
    Text source;
    Limit limits[LIMIT_COUNT];
    json_t *grants; // an array as in the protocol, or NULL
    json_t *host;   // likewise
    json_t *input;  // likewise: the lines of standard input
    json_t *files;  // likewise: files beside the script
} Request;

Request request_copy(const Request *request);
void request_free(Request *request);

// The Feature bits that an implementation must have to run the request.
unsigned request_needs(const Request *request);

// Appends the protocol's "run" line, with its newline.
void request_encode(const Request *request, int64_t id, Text *line);

// The Feature bits that a name in a hello reply claims; 0 for an unknown name.
unsigned features_from_name(const char *name);
TextList feature_names(unsigned features);

#endif
