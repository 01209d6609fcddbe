// `ncs serve`: the adapter protocol (docs/writing-an-adapter.md).
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>

#include "request.h"

#define PROTOCOL 1
#define MAX_REQUEST_BYTES (128 * MIB)

// Takes `value`. A reply is written in parts, since a tree of all its output could be large.
static void put(json_t *value) {
    json_dumpf(value, stdout, JSON_COMPACT | JSON_ENCODE_ANY);
    json_decref(value);
}

// Jansson takes a third of a second over a flood of control characters, which would make the
// reply miss its deadline. libncs has made sure that the text is UTF-8.
static void put_text(NcsText text) {
    static const char control_escape[] = {'\\', 'u', '0', '0'};
    char piece[4096];
    char *end = piece;
    *end++ = '"';
    for (size_t i = 0; i < text.length; i++) {
        uint8_t byte = (uint8_t)text.bytes[i];
        if (byte < ' ') {
            memcpy(end, control_escape, sizeof control_escape);
            end += sizeof control_escape;
            *end++ = (char)('0' + byte / 16);
            byte = (uint8_t) "0123456789abcdef"[byte % 16];
        } else if (byte == '"' || byte == '\\') {
            *end++ = '\\';
        }
        *end++ = (char)byte;
        if (end > piece + sizeof piece - sizeof "\\u0000") {
            fwrite_unlocked(piece, 1, (size_t)(end - piece), stdout);
            end = piece;
        }
    }
    *end++ = '"';
    fwrite_unlocked(piece, 1, (size_t)(end - piece), stdout);
}

static void put_effects(const json_t *effects) {
    for (size_t i = 0; i < json_array_size(effects); i++) {
        const json_t *effect = json_array_get(effects, i);
        fputs(i ? "," : "", stdout);
        put_text((NcsText){json_string_value(effect), json_string_length(effect)});
    }
}

static void begin_reply(json_t *request) {
    json_t *id = json_object_get(request, "id");
    fputs("{\"id\":", stdout);
    put(id ? json_incref(id) : json_null());
}

// Its phase is none of a script's, so that it can never pass for an expected error.
static void refuse(json_t *request, const char *why) {
    json_t *message = json_string(why); // Jansson's own may quote bytes that are not UTF-8
    begin_reply(request);
    fputs(",\"output\":[],\"effects\":[],\"error\":", stdout);
    put(json_pack("{ss ss so}", "phase", "protocol", "kind", "BadRequest", "message",
                  message ? message : json_string("the request is not UTF-8")));
    putchar('}');
}

static void put_warnings(const NcsVm *vm) {
    fputs(",\"warnings\":[", stdout);
    for (size_t i = 0, count = 0; i < ncs_diagnostic_count(vm); i++)
        if (ncs_diagnostic(vm, i)->is_warning)
            printf("%s\"%s\"", count++ ? "," : "", ncs_diagnostic(vm, i)->kind);
    putchar(']');
}

static void put_ending(const NcsVm *vm) {
    const NcsDiagnostic *error = ncs_error(vm);
    if (error) {
        printf(",\"error\":{\"phase\":\"%s\",\"kind\":\"%s\",\"message\":", error->phase,
               error->kind);
        put_text(text_of(error->message));
        printf(",\"line\":%u,\"column\":%u}", error->line, error->column);
    } else {
        fputs(",\"value\":", stdout);
        put_text(ncs_result_text(vm));
        printf(",\"value_kind\":\"%s\"", ncs_kind_name(ncs_value_kind(ncs_result(vm))));
    }
}

static void put_outcome(json_t *request, NcsVm *vm, const ScriptedHost *host) {
    begin_reply(request);
    fputs(",\"output\":[", stdout);
    for (size_t i = 0; i < ncs_output_count(vm); i++) {
        fputs(i ? "," : "", stdout);
        put_text(ncs_output(vm, i));
    }
    fputs("],\"effects\":[", stdout);
    put_effects(host->effects);
    putchar(']');
    put_ending(vm);
    put_warnings(vm);
    printf(",\"steps\":%" PRIu64, ncs_steps(vm));
    // A failed run leaves a heap only if its deadline has passed. A large one waits for the reply.
    if (!ncs_error(vm) || ncs_live_bytes(vm) < 16 * MIB) {
        ncs_drop_values(vm);
        printf(",\"live_bytes\":%" PRIu64, ncs_live_bytes(vm));
    }
    putchar('}');
}

static void end_reply(void) {
    putchar('\n');
    fflush(stdout);
}

static const char *answer_run(json_t *request) {
    const json_t *source = json_object_get(request, "source");
    const json_t *name = json_object_get(request, "profile");
    NcsProfile profile = NCS_V1;
    if (!json_is_string(source))
        return "`source` must be a string";
    if (name && !(json_is_string(name) && profile_named(json_string_value(name), &profile)))
        return "`profile` must be \"v1\" or \"compat\"";

    NcsVm *vm = ncs_new(profile, NULL, NULL);
    ScriptedHost host = {.effects = json_array()};
    const char *flaw = vm && host.effects ? apply_request(vm, request, &host) : "out of memory";
    if (!flaw) {
        ncs_eval(vm, json_string_value(source), json_string_length(source));
        put_outcome(request, vm, &host);
        end_reply();
    }
    json_decref(host.effects);
    ncs_free(vm);
    return flaw;
}

static void answer_hello(void) {
    put(json_pack("{si ss ss s[ss] s[sssss] sb}", "protocol", PROTOCOL, "name", "ncs", "version",
                  ncs_version(), "profiles", "v1", "compat", "features", "effects", "steps",
                  "memory", "depth", "deadline", "pipeline", true));
    end_reply();
}

static void answer(NcsText line) {
    json_error_t error;
    json_t *request = parse_request(line, &error);
    const char *op = json_string_value(json_object_get(request, "op"));
    const char *flaw = NULL;
    if (!request)
        flaw = line.length > MAX_REQUEST_BYTES ? "the request is larger than 128 MiB" : error.text;
    else if (op && strcmp(op, "hello") == 0)
        answer_hello();
    else if (op && strcmp(op, "run") == 0)
        flaw = answer_run(request);
    else
        flaw = "`op` must be \"hello\" or \"run\"";
    if (flaw) {
        refuse(request, flaw);
        end_reply();
    }
    json_decref(request);
}

// Keeps no more of a line than one byte past the limit. False at the end of the input.
static bool read_line(char **bytes, size_t *capacity, size_t *length) {
    *length = 0;
    for (int c; (c = getchar_unlocked()) != '\n';) {
        if (c == EOF)
            return *length > 0;
        if (*length > MAX_REQUEST_BYTES)
            continue;
        if (*length == *capacity) {
            *capacity = *capacity * 2 + BUFSIZ;
            char *grown = realloc(*bytes, *capacity);
            if (!grown)
                exit(trouble("out of memory"));
            *bytes = grown;
        }
        (*bytes)[(*length)++] = (char)c;
    }
    return true;
}

int serve(void) {
    static char output[64 * 1024];
    setvbuf(stdout, output, _IOFBF, sizeof output);
    char *bytes = NULL;
    size_t capacity = 0;
    for (size_t length; read_line(&bytes, &capacity, &length) && !ferror(stdout);)
        if (length > 1 || (length == 1 && bytes[0] != '\r'))
            answer((NcsText){bytes, length});
    free(bytes);
    return ferror(stdin) ? trouble("cannot read a request: %s", strerror(errno)) : EXIT_FINE;
}
