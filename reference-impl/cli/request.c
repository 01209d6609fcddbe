#include "request.h"

#include <math.h>
#include <stdlib.h>

// The log of effects has a cap, as captured output has. Each entry costs its text and this much.
#define MAX_EFFECT_BYTES (4 * MIB)
#define BYTES_PER_EFFECT 64

static const json_t *field(const json_t *object, const char *name) {
    const json_t *value = json_object_get(object, name);
    return json_is_null(value) ? NULL : value;
}

static NcsText json_text(const json_t *string) {
    return (NcsText){json_string_value(string), json_string_length(string)};
}

// A string that C can pass on whole, or NULL.
static const char *name_field(const json_t *object, const char *name) {
    NcsText text = json_text(field(object, name));
    return text.bytes && strlen(text.bytes) == text.length ? text.bytes : NULL;
}

// A limit too large for an integer arrives as a real.
static bool read_limit(const json_t *number, uint64_t *limit) {
    double value = json_number_value(number);
    if (!json_is_number(number) || value < 0)
        return false;
    if (json_is_integer(number)) {
        *limit = (uint64_t)json_integer_value(number);
        return true;
    }
    *limit = value >= 0x1p63 ? NCS_UNLIMITED : (uint64_t)value;
    return (double)*limit >= value || *limit == NCS_UNLIMITED;
}

static const char *apply_limits(NcsVm *vm, const json_t *limits) {
    static const char *const names[BUDGET_COUNT] = {"steps", "memory", "depth", "deadline_ms"};
    if (limits && !json_is_object(limits))
        return "`limits` must be an object";
    for (size_t i = 0; i < BUDGET_COUNT; i++) {
        uint64_t limit = NCS_UNLIMITED;
        if (field(limits, names[i]) && !read_limit(field(limits, names[i]), &limit))
            return "each of `limits` must be a whole number, 0 or more";
        ncs_set_limit(vm, (NcsBudget)i, i == NCS_DEADLINE_MICROS ? micros_of(limit) : limit);
    }
    return NULL;
}

static const char *apply_grant(NcsVm *vm, const json_t *grant) {
    const char *name = name_field(grant, "name");
    const json_t *scope = field(grant, "scope");
    if (!name || (scope && !json_is_string(scope) && !json_is_integer(scope)))
        return "a grant needs a `name`, and its `scope` must be a string or an integer";
    bool granted = json_is_integer(scope)
                       ? ncs_grant_integer(vm, name, json_integer_value(scope))
                       : ncs_grant(vm, name, json_string_value(scope), json_string_length(scope));
    return granted ? NULL : "out of memory";
}

static const char *check_entry(const json_t *entry) {
    const json_t *returns = field(entry, "returns");
    const json_t *fails = field(entry, "fails");
    if (!name_field(entry, "call") || !name_field(entry, "needs"))
        return "a `host` entry needs the strings `call` and `needs`";
    if (returns && !json_is_string(returns) && !json_is_integer(returns) &&
        !json_is_boolean(returns))
        return "`returns` must be a string, an integer or a boolean";
    return fails && !json_is_string(fails) ? "`fails` must be a string" : NULL;
}

static const json_t *find_entry(const ScriptedHost *host, const char *module,
                                const char *function) {
    size_t length = strlen(module);
    for (size_t i = 0; i < json_array_size(host->entries); i++) {
        const json_t *entry = json_array_get(host->entries, i);
        const char *call = name_field(entry, "call");
        if (strncmp(call, module, length) == 0 && strncmp(call + length, "::", 2) == 0 &&
            strcmp(call + length + 2, function) == 0)
            return entry;
    }
    return NULL;
}

static const char *require(void *host, const char *module, const char *function) {
    return name_field(find_entry(host, module, function), "needs");
}

static bool log_effect(ScriptedHost *host, const NcsEffect *effect) {
    size_t length = strlen(effect->module) + strlen(effect->function) + sizeof "::()";
    for (size_t i = 0; i < effect->count; i++)
        length += effect->displays[i].length + strlen(", ");
    host->effect_bytes += length + BYTES_PER_EFFECT;
    char *text = host->effect_bytes > MAX_EFFECT_BYTES ? NULL : malloc(length);
    if (!text)
        return false;
    char *end = text + sprintf(text, "%s::%s(", effect->module, effect->function);
    for (size_t i = 0; i < effect->count; i++)
        end = mempcpy(stpcpy(end, i ? ", " : ""), effect->displays[i].bytes,
                      effect->displays[i].length);
    *end++ = ')';
    int failed = json_array_append_new(host->effects, json_stringn(text, (size_t)(end - text)));
    free(text);
    return !failed;
}

static NcsReply perform(void *host, const NcsEffect *effect) {
    if (!log_effect(host, effect))
        return (NcsReply){.kind = NCS_REPLY_EXHAUSTED};
    const json_t *entry = find_entry(host, effect->module, effect->function);
    const json_t *returns = field(entry, "returns");
    if (field(entry, "fails"))
        return (NcsReply){NCS_REPLY_FAILED, .text = json_text(field(entry, "fails"))};
    if (json_is_string(returns))
        return (NcsReply){NCS_REPLY_STRING, .text = json_text(returns)};
    if (json_is_integer(returns))
        return (NcsReply){NCS_REPLY_INT, .number = json_integer_value(returns)};
    return (NcsReply){returns ? NCS_REPLY_BOOL : NCS_REPLY_UNIT, .number = json_is_true(returns)};
}

const char *apply_request(NcsVm *vm, const json_t *request, ScriptedHost *host) {
    const json_t *grants = field(request, "grants");
    host->entries = field(request, "host");
    if ((grants && !json_is_array(grants)) || (host->entries && !json_is_array(host->entries)))
        return "`grants` and `host` must be arrays";
    const char *flaw = apply_limits(vm, field(request, "limits"));
    for (size_t i = 0; !flaw && i < json_array_size(grants); i++)
        flaw = apply_grant(vm, json_array_get(grants, i));
    for (size_t i = 0; !flaw && i < json_array_size(host->entries); i++)
        flaw = check_entry(json_array_get(host->entries, i));
    ncs_set_effects(vm, require, perform, host);
    ncs_set_clock(vm, monotonic_micros, NULL);
    return flaw;
}

// Takes `value`, and gives it with each real that is an exact integer turned into one.
static json_t *with_integers(json_t *value) {
    for (size_t i = 0; i < json_array_size(value); i++)
        json_array_set_new(value, i, with_integers(json_incref(json_array_get(value, i))));
    for (void *at = json_object_iter(value); at; at = json_object_iter_next(value, at))
        json_object_iter_set_new(value, at, with_integers(json_incref(json_object_iter_value(at))));
    double real = json_real_value(value);
    if (!json_is_real(value) || fabs(real) >= 0x1p53 || real != trunc(real))
        return value;
    json_decref(value);
    return json_integer((json_int_t)real);
}

// A budget may be past 2^63, which Jansson reads only if it reads every number as a real.
json_t *parse_request(NcsText line, json_error_t *error) {
    json_t *request = json_loadb(line.bytes, line.length, JSON_ALLOW_NUL, error);
    if (request || json_error_code(error) != json_error_numeric_overflow)
        return request;
    return with_integers(
        json_loadb(line.bytes, line.length, JSON_ALLOW_NUL | JSON_DECODE_INT_AS_REAL, error));
}
