// The text of `grant`, `host` and `file` directives, to and from the protocol's objects.
#ifndef SUITE_HOST_DIRECTIVE_H
#define SUITE_HOST_DIRECTIVE_H

#include "util/error.h"
#include "util/text.h"

#include <jansson.h>

// NAME[=SCOPE]
json_t *grant_parse(const char *text, Error *error);
void grant_format(const json_t *grant, Text *text);

// CALL [needs CAPABILITY] [returns JSON | fails "MESSAGE"]
json_t *host_entry_parse(const char *text, Error *error);
void host_entry_format(const json_t *entry, Text *text);

// PATH "TEXT"
json_t *file_entry_parse(const char *text, Error *error);
void file_entry_format(const json_t *entry, Text *text);

#endif
