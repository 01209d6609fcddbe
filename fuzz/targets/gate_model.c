#include "gate_model.h"

#include "support.h"

static const HostCall HOST[] = {
    {"fs", "read", "fs.read", NCS_REPLY_STRING},
    {"fs", "exists", "fs.read", NCS_REPLY_BOOL},
    {"fs", "list", "fs.read", NCS_REPLY_FAILED},
    {"fs", "write", "fs.write", NCS_REPLY_UNIT},
    {"fs", "remove", "fs.write", NCS_REPLY_DENIED},
    {"net", "connect", "net.connect", NCS_REPLY_INT},
    {"net", "listen", "net.listen", NCS_REPLY_INT},
    {"mail", "send", "net.connect", NCS_REPLY_UNIT},
    {"ai", "invoke", "ai.invoke", NCS_REPLY_STRING},
    {"config", "get", "config.read", NCS_REPLY_BOOL},
    {"config", "read", "config.read", NCS_REPLY_STRING},
    {"config", "write", "config.write", NCS_REPLY_UNIT},
    {"proc", "run", "proc.spawn", NCS_REPLY_INT},
    {"time", "now", "time", NCS_REPLY_INT},
    {"rand", "int", "rand", NCS_REPLY_INT},
};

const HostCall *find_host_call(NcsText module, NcsText function) {
    for (size_t i = 0; i < COUNT_OF(HOST); i++)
        if (text_equal(module, text_of(HOST[i].module)) &&
            text_equal(function, text_of(HOST[i].function)))
            return &HOST[i];
    return NULL;
}

const char *host_requires(void *user, const char *module, const char *function) {
    (void)user;
    const HostCall *call = find_host_call(text_of(module), text_of(function));
    return call ? call->capability : NULL;
}

NcsKind read_word(NcsText *word, int64_t *integer) {
    if (text_equal(*word, text_of("true")))
        return NCS_BOOL;
    // The smallest Int has no literal.
    if (read_plain_integer(*word, integer) && *integer != INT64_MIN)
        return NCS_INT;
    if (text_starts_with(*word, text_of("\"")))
        *word = text_slice(*word, 1, word->length);
    return NCS_STRING;
}

void add_right(Rights *rights, NcsText name, NcsText scope) {
    int64_t port = 0;
    bool is_port = scope.bytes && read_word(&scope, &port) == NCS_INT && port >= 0;
    for (size_t i = 0; i < COUNT_OF(HOST) && rights->count < MAX_RIGHTS; i++) {
        if (text_equal(name, text_of(HOST[i].capability))) {
            rights->items[rights->count++] = (NcsCapability){HOST[i].capability, scope, is_port};
            return;
        }
    }
}

static int64_t port_of(const NcsCapability *right) {
    int64_t port = 0;
    read_plain_integer(right->scope, &port);
    return port;
}

bool install_grants(NcsVm *vm, const Rights *grants) {
    for (size_t i = 0; i < grants->count; i++) {
        const NcsCapability *grant = &grants->items[i];
        if (grant->scope_is_integer
                ? !ncs_grant_integer(vm, grant->name, port_of(grant))
                : !ncs_grant(vm, grant->name, grant->scope.bytes, grant->scope.length))
            return false;
    }
    return true;
}

static bool leads_elsewhere(NcsText path) {
    if (memchr(path.bytes, '\0', path.length))
        return true;
    while (path.bytes)
        if (text_equal(take_piece(&path, '/'), text_of("..")))
            return true;
    return false;
}

static bool starts_with_segments(NcsText argument, NcsText scope) {
    while (scope.bytes)
        if (!argument.bytes || !text_equal(take_piece(&argument, '/'), take_piece(&scope, '/')))
            return false;
    return true;
}

bool right_covers(NcsProfile profile, const NcsCapability *right, const Attempt *attempt) {
    if (strcmp(right->name, attempt->capability) != 0)
        return false;
    if (!right->scope.bytes)
        return true;
    bool is_path = strncmp(right->name, "fs.", 3) == 0;
    if (right->scope_is_integer)
        return profile == NCS_V1 && !is_path && attempt->has_integer &&
               attempt->integer == port_of(right);
    return attempt->string.bytes && !(is_path && leads_elsewhere(attempt->string)) &&
           starts_with_segments(attempt->string, right->scope);
}

bool rights_cover(NcsProfile profile, const Rights *rights, const Attempt *attempt) {
    for (size_t i = 0; i < rights->count; i++)
        if (right_covers(profile, &rights->items[i], attempt))
            return true;
    return false;
}

Attempt attempt_of(const NcsEffect *effect) {
    Attempt attempt = {.capability = host_requires(NULL, effect->module, effect->function)};
    // Backwards, so that the first of each kind is the one that stays.
    for (size_t i = effect->count; i-- > 0;) {
        const NcsValue *argument = effect->arguments[i];
        if (ncs_value_kind(argument) == NCS_STRING)
            attempt.string = ncs_value_string(argument);
        if (ncs_value_kind(argument) == NCS_INT) {
            attempt.has_integer = true;
            attempt.integer = ncs_value_int(argument);
        }
    }
    return attempt;
}
