#include "model/request.h"

#include "util/escape.h"
#include "util/memory.h"

#include <inttypes.h>
#include <string.h>

const char *const LIMIT_NAMES[LIMIT_COUNT] = {"steps", "memory", "depth", "deadline_ms"};

// In the order of the Feature bits.
static const char *const FEATURE_NAMES[] = {"steps",  "memory",  "depth", "deadline",
                                            "grants", "effects", "input", "files"};

Request request_copy(const Request *request) {
    Request copy = *request;
    copy.source = text_copy(&request->source);
    copy.grants = json_deep_copy(request->grants);
    copy.host = json_deep_copy(request->host);
    copy.input = json_deep_copy(request->input);
    copy.files = json_deep_copy(request->files);
    return copy;
}

void request_free(Request *request) {
    text_free(&request->source);
    json_decref(request->grants);
    json_decref(request->host);
    json_decref(request->input);
    json_decref(request->files);
    *request = (Request){0};
}

unsigned request_needs(const Request *request) {
    unsigned needs = 0;
    for (int kind = 0; kind < LIMIT_COUNT; kind++) {
        if (request->limits[kind].set)
            needs |= 1U << kind;
    }
    if (json_array_size(request->grants) > 0)
        needs |= FEATURE_GRANTS;
    if (json_array_size(request->host) > 0)
        needs |= FEATURE_EFFECTS;
    if (json_array_size(request->input) > 0)
        needs |= FEATURE_INPUT;
    if (json_array_size(request->files) > 0)
        needs |= FEATURE_FILES;
    return needs;
}

static void encode_limits(const Request *request, Text *line) {
    bool any = false;
    for (int kind = 0; kind < LIMIT_COUNT; kind++) {
        if (!request->limits[kind].set)
            continue;
        text_printf(line, "%s\"%s\":%" PRId64, any ? "," : ",\"limits\":{", LIMIT_NAMES[kind],
                    request->limits[kind].value);
        any = true;
    }
    if (any)
        text_add_char(line, '}');
}

static void encode_array(const char *key, const json_t *array, Text *line) {
    if (json_array_size(array) == 0)
        return;
    text_printf(line, ",\"%s\":", key);
    text_add_json_value(line, array);
}

void request_encode(const Request *request, int64_t id, Text *line) {
    text_reserve(line, request->source.length + request->source.length / 8 + 128);
    text_printf(line, "{\"op\":\"run\",\"id\":%" PRId64, id);
    if (request->profile) {
        text_add(line, ",\"profile\":");
        text_add_json(line, request->profile, strlen(request->profile));
    }
    text_add(line, ",\"source\":");
    text_add_json(line, request->source.data, request->source.length);
    encode_limits(request, line);
    encode_array("grants", request->grants, line);
    encode_array("host", request->host, line);
    encode_array("input", request->input, line);
    encode_array("files", request->files, line);
    text_add(line, "}\n");
}

unsigned features_from_name(const char *name) {
    for (size_t bit = 0; bit < COUNT_OF(FEATURE_NAMES); bit++) {
        unsigned feature = 1U << bit;
        if (strcmp(name, FEATURE_NAMES[bit]) == 0)
            return feature == FEATURE_EFFECTS ? feature | FEATURE_GRANTS : feature;
    }
    return 0;
}

TextList feature_names(unsigned features) {
    if (features & FEATURE_EFFECTS)
        features &= ~(unsigned)FEATURE_GRANTS;
    TextList names = {0};
    for (size_t bit = 0; bit < COUNT_OF(FEATURE_NAMES); bit++) {
        if (features & (1U << bit))
            list_add(&names, FEATURE_NAMES[bit]);
    }
    return names;
}
