// A `run` request of the adapter protocol, and the host that it scripts.
#pragma once

#include <jansson.h>

#include "cli.h"

typedef struct {
    const json_t *entries; // the request's `host`
    json_t *effects;       // the calls that reached the host
    size_t effect_bytes;
} ScriptedHost;

// The JSON of one line, or NULL with `error` set.
json_t *parse_request(NcsText line, json_error_t *error);

// Gives `vm` the request's budgets, grants and host. NULL, or what is wrong with the request.
const char *apply_request(NcsVm *vm, const json_t *request, ScriptedHost *host);
