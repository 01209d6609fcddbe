// Linked into `ncs serve`, this first runs each request with allocation 1, 2, 3... failing. It
// aborts if one leaks or ends in anything but the memory error, so the harness reports that case.
#include "../../cli/request.h"
#include "../counting.h"

// A script may allocate without end, so past this many the failures grow apart.
#define EVERY_ALLOCATION_UP_TO 150
#define OUT_OF_MEMORY "LimitExceeded(Memory)"

// NOLINTBEGIN(bugprone-reserved-identifier): the linker's --wrap chooses these names
const char *__real_apply_request(NcsVm *vm, const json_t *request, ScriptedHost *host);
const char *__wrap_apply_request(NcsVm *vm, const json_t *request, ScriptedHost *host);

static void require(bool holds, const char *what, const Counter *counter) {
    if (holds)
        return;
    fprintf(stderr, "with allocation %zu failing: %s\n", counter->fail_at, what);
    abort();
}

// Gives the kind of the run's error, or NULL.
static const char *run_counted(const json_t *request, Counter *counter) {
    NcsProfile profile;
    profile_named(json_string_value(json_object_get(request, "profile")), &profile);
    const json_t *source = json_object_get(request, "source");
    ScriptedHost host = {.effects = json_array()};
    const char *kind = OUT_OF_MEMORY;
    NcsVm *vm = ncs_new(profile, counting_allocator, counter);
    if (vm && !__real_apply_request(vm, request, &host)) {
        kind = ncs_eval(vm, json_string_value(source), json_string_length(source))
                   ? NULL
                   : ncs_error(vm)->kind;
        ncs_drop_values(vm);
        require(ncs_live_bytes(vm) == 0, "live bytes are not 0", counter);
    }
    ncs_free(vm);
    json_decref(host.effects);
    require(counter->live_bytes == 0, "a leak", counter);
    return kind;
}

// An allocation may also fail on the way out of the script's own error, which then stands.
const char *__wrap_apply_request(NcsVm *vm, const json_t *request, ScriptedHost *host) {
    Counter whole = {0};
    const char *own_error = run_counted(request, &whole);
    for (size_t n = 1; n <= whole.requests; n += n < EVERY_ALLOCATION_UP_TO ? 1 : n + 1) {
        Counter counter = {.fail_at = n, .stays_failed = n % 2};
        const char *kind = run_counted(request, &counter);
        require(kind && (kind == own_error || strcmp(kind, OUT_OF_MEMORY) == 0), "another outcome",
                &counter);
    }
    return __real_apply_request(vm, request, host);
}
// NOLINTEND(bugprone-reserved-identifier)
