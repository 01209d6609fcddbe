// Reads the adapter protocol's replies from memory.
#ifndef IMPL_REPLY_H
#define IMPL_REPLY_H

#include "model/outcome.h"
#include "suite/suite.h"

// What an implementation says of itself.
typedef struct {
    Text name;
    Text version;
    TextList profiles;
    unsigned features;         // Feature bits
    TextList unknown_features; // claimed names that the harness does not know
    bool pipeline;             // requests may be sent before earlier ones are answered
} Hello;

// Free `hello` whether or not this succeeds.
bool hello_parse(const char *line, size_t length, Hello *hello, Error *error);
void hello_free(Hello *hello);

// Fills a zeroed outcome from the reply to request `id`. Any flaw makes it a fault.
void reply_parse(const Suite *suite, const char *line, size_t length, int64_t id, Outcome *outcome);

// Turns an error whose phase or kind the suite does not know into OUTCOME_BAD_REPLY.
void reply_check_error(const Suite *suite, Outcome *outcome);

#endif
