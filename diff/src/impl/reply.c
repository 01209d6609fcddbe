#include "impl/reply.h"

#include "model/request.h"
#include "util/escape.h"

#include <inttypes.h>

enum {
    MAX_QUOTED_BYTES = 120
};

static json_t *parse_object(const char *line, size_t length, Error *error) {
    json_error_t cause;
    json_t *object = json_loadb(line, length, JSON_ALLOW_NUL | JSON_DECODE_ANY, &cause);
    if (json_is_object(object))
        return object;
    Text start = {0};
    text_add_visible(&start, line, length < MAX_QUOTED_BYTES ? length : MAX_QUOTED_BYTES);
    fail(error, "not a JSON object on one line (%s): '%s%s'",
         object ? "another kind of value" : cause.text, text_string(&start),
         length > MAX_QUOTED_BYTES ? "..." : "");
    text_free(&start);
    json_decref(object);
    return NULL;
}

// Serialisers often write null for a field that is not there.
static const json_t *field(const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    return json_is_null(value) ? NULL : value;
}

// An absent field leaves the target of each of these readers alone.

static bool read_string(const json_t *object, const char *key, Text *text, Error *error) {
    const json_t *value = field(object, key);
    if (json_is_string(value))
        *text = text_from_json(value);
    return !value || json_is_string(value) || fail(error, "\"%s\" must be a string", key);
}

static bool read_count(const json_t *object, const char *key, int64_t *count, Error *error) {
    const json_t *value = field(object, key);
    if (value)
        *count = json_integer_value(value);
    return !value || (json_is_integer(value) && *count >= 0) ||
           fail(error, "\"%s\" must be an integer, 0 or more", key);
}

static bool read_strings(const json_t *object, const char *key, TextList *list, Error *error) {
    const json_t *array = field(object, key);
    bool ok = !array || json_is_array(array);
    for (size_t i = 0; ok && i < json_array_size(array); i++) {
        const json_t *item = json_array_get(array, i);
        ok = json_is_string(item);
        if (ok)
            list_push(list, text_from_json(item));
    }
    return ok || fail(error, "\"%s\" must be an array of strings", key);
}

static bool read_output(const json_t *object, Outcome *outcome, Error *error) {
    const json_t *prints = field(object, "output");
    bool ok = !prints || json_is_array(prints);
    for (size_t i = 0; ok && i < json_array_size(prints); i++) {
        const json_t *print = json_array_get(prints, i);
        ok = json_is_string(print) &&
             outcome_add_output(outcome, json_string_value(print), json_string_length(print));
    }
    return ok || fail(error, "\"output\" must be an array of strings");
}

static bool read_features(const json_t *object, Hello *hello, Error *error) {
    TextList names = {0};
    bool ok = read_strings(object, "features", &names, error);
    for (size_t i = 0; i < names.count; i++) {
        unsigned features = features_from_name(names.items[i].data);
        hello->features |= features;
        if (!features)
            list_add(&hello->unknown_features, names.items[i].data);
    }
    list_free(&names);
    return ok;
}

static bool read_hello(const json_t *object, Hello *hello, Error *error) {
    const json_t *protocol = field(object, "protocol");
    if (!json_is_integer(protocol))
        return fail(error, "it must have \"protocol\":1");
    if (json_integer_value(protocol) != 1)
        return fail(error, "it speaks protocol %lld, and this ncs-conform speaks protocol 1",
                    json_integer_value(protocol));
    hello->pipeline = json_is_true(field(object, "pipeline"));
    if (!read_string(object, "name", &hello->name, error) ||
        !read_string(object, "version", &hello->version, error) ||
        !read_strings(object, "profiles", &hello->profiles, error) ||
        !read_features(object, hello, error))
        return false;
    if (hello->name.length == 0)
        return fail(error, "it must have a \"name\"");
    return hello->profiles.count > 0 || fail(error, "it must list its \"profiles\"");
}

bool hello_parse(const char *line, size_t length, Hello *hello, Error *error) {
    *hello = (Hello){0};
    json_t *object = parse_object(line, length, error);
    bool ok = object && read_hello(object, hello, error);
    json_decref(object);
    return ok;
}

void hello_free(Hello *hello) {
    text_free(&hello->name);
    text_free(&hello->version);
    list_free(&hello->profiles);
    list_free(&hello->unknown_features);
    *hello = (Hello){0};
}

static bool read_error(const json_t *object, Outcome *outcome, Error *error) {
    if (!json_is_object(object))
        return fail(error, "\"error\" must be an object");
    outcome->status = OUTCOME_ERROR;
    if (!read_string(object, "phase", &outcome->phase, error) ||
        !read_string(object, "kind", &outcome->kind, error) ||
        !read_string(object, "message", &outcome->message, error) ||
        !read_count(object, "line", &outcome->line, error) ||
        !read_count(object, "column", &outcome->column, error))
        return false;
    outcome->reported |= PART_PHASE | PART_KIND | (outcome->message.data ? PART_MESSAGE : 0U);
    return (outcome->phase.data && outcome->kind.data) ||
           fail(error, "\"error\" must have a \"phase\" and a \"kind\"");
}

static bool read_value(const Suite *suite, const json_t *object, Outcome *outcome, Error *error) {
    if (!read_string(object, "value", &outcome->value, error) ||
        !read_string(object, "value_kind", &outcome->value_kind, error))
        return false;
    outcome->reported |=
        (outcome->value.data ? PART_VALUE : 0U) | (outcome->value_kind.data ? PART_VALUE_KIND : 0U);
    return outcome->value.data || suite->value_kinds.count == 0 ||
           fail(error, "it has neither a \"value\" nor an \"error\"");
}

static bool read_reply(const Suite *suite, const json_t *object, int64_t id, Outcome *outcome,
                       Error *error) {
    const json_t *given_id = field(object, "id");
    if (!json_is_integer(given_id))
        return fail(error, "it must repeat the request's \"id\", an integer");
    if (json_integer_value(given_id) != id)
        return fail(error, "wrong id: %lld in reply to request %" PRId64,
                    json_integer_value(given_id), id);

    outcome->reported = PART_EFFECTS | PART_WARNINGS | (field(object, "steps") ? PART_STEPS : 0U) |
                        (field(object, "live_bytes") ? PART_LIVE_BYTES : 0U);
    if (!read_output(object, outcome, error) ||
        !read_strings(object, "effects", &outcome->effects, error) ||
        !read_strings(object, "warnings", &outcome->warnings, error) ||
        !read_count(object, "steps", &outcome->steps, error) ||
        !read_count(object, "live_bytes", &outcome->live_bytes, error))
        return false;

    const json_t *failure = field(object, "error");
    if (failure && field(object, "value"))
        return fail(error, "it has both a \"value\" and an \"error\"");
    return failure ? read_error(failure, outcome, error)
                   : read_value(suite, object, outcome, error);
}

void reply_parse(const Suite *suite, const char *line, size_t length, int64_t id,
                 Outcome *outcome) {
    Error error;
    json_t *object = parse_object(line, length, &error);
    if (object && read_reply(suite, object, id, outcome, &error)) {
        reply_check_error(suite, outcome);
    } else if (outcome->status != OUTCOME_FLOOD) {
        outcome_free(outcome);
        outcome_set_fault(outcome, OUTCOME_BAD_REPLY, "%s", error.message);
    }
    json_decref(object);
}

static bool is_among(const Text *name, const TextList *names) {
    int index = list_find(names, text_string(name));
    return index >= 0 && text_equal(name, &names->items[index]);
}

void reply_check_error(const Suite *suite, Outcome *outcome) {
    bool bad_phase = (outcome->reported & PART_PHASE) && !is_among(&outcome->phase, &suite->phases);
    bool bad_kind =
        (outcome->reported & PART_KIND) && !is_among(&outcome->kind, &suite->error_kinds);
    if (bad_phase || bad_kind)
        outcome_set_fault(outcome, OUTCOME_BAD_REPLY, "'%.80s' is not an error %s of %s%s%.200s",
                          text_string(bad_kind ? &outcome->kind : &outcome->phase),
                          bad_kind ? "kind" : "phase", suite->title,
                          outcome->message.length ? "; the message: " : "",
                          text_string(&outcome->message));
}
