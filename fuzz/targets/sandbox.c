#include "sandbox.h"

#include "target.h"

#include <inttypes.h>

static void *allocate(void *user, void *block, size_t old_size, size_t new_size) {
    Sandbox *sandbox = user;
    if (new_size == 0) {
        sandbox->held_bytes -= old_size;
        free(block);
        return NULL;
    }
    if (sandbox->vm && ncs_live_bytes(sandbox->vm) > sandbox->peak_bytes)
        sandbox->peak_bytes = ncs_live_bytes(sandbox->vm);
    uint64_t number = sandbox->allocations++;
    if (number >= sandbox->first_failure && number <= sandbox->last_failure)
        return NULL;
    sandbox->held_bytes += new_size - old_size;
    return realloc(block, new_size);
}

static uint64_t tick(void *user) {
    return ((Sandbox *)user)->ticks++;
}

static bool header_covers(const NcsVm *vm, const Attempt *attempt) {
    for (size_t i = 0; i < ncs_capability_count(vm); i++)
        if (right_covers(NCS_V1, ncs_capability(vm, i), attempt))
            return true;
    return false;
}

// The length first, so that one entry cannot pass for the start of another.
static void log_text(Buffer *log, NcsText text) {
    char length[24];
    snprintf(length, sizeof length, "%zu:", text.length);
    buffer_add_string(log, length);
    add_text(log, text);
    buffer_add_char(log, '\n');
}

static NcsReply perform(void *user, const NcsEffect *effect) {
    Sandbox *sandbox = user;
    const Script *script = sandbox->script;
    Attempt attempt = attempt_of(effect);
    EXPECT(attempt.capability && rights_cover(script->profile, &script->grants, &attempt) &&
               (script->profile == NCS_COMPAT || header_covers(sandbox->vm, &attempt)),
           "authority", "%s::%s reached the host in %s with no right that covers it",
           effect->module, effect->function, profile_name(script->profile));

    log_text(&sandbox->effects, text_of(effect->module));
    log_text(&sandbox->effects, text_of(effect->function));
    for (size_t i = 0; i < effect->count; i++)
        log_text(&sandbox->effects, effect->displays[i]);
    const HostCall *call = find_host_call(text_of(effect->module), text_of(effect->function));
    return (NcsReply){call->reply, 3, text_of("two\nlines")};
}

void sandbox_open(Sandbox *sandbox, const Script *script, uint64_t first_failure,
                  uint64_t last_failure) {
    *sandbox =
        (Sandbox){.script = script, .first_failure = first_failure, .last_failure = last_failure};
    NcsVm *vm = ncs_new(script->profile, allocate, sandbox);
    if (!vm || !install_grants(vm, &script->grants)) {
        ncs_free(vm);
        return;
    }
    for (int budget = 0; budget < BUDGET_COUNT; budget++)
        ncs_set_limit(vm, (NcsBudget)budget, script->budgets[budget]);
    ncs_set_clock(vm, tick, sandbox);
    ncs_set_effects(vm, host_requires, perform, sandbox);
    sandbox->vm = vm;
}

void sandbox_close(Sandbox *sandbox) {
    ncs_free(sandbox->vm);
    EXPECT(sandbox->held_bytes == 0, "no-leak", "%zd bytes are held after ncs_free",
           sandbox->held_bytes);
}

bool sandbox_load(Sandbox *sandbox) {
    NcsText source = sandbox->script->source;
    return ncs_load(sandbox->vm, source.bytes, source.length);
}

static Buffer describe_ending(const NcsVm *vm) {
    const NcsDiagnostic *error = ncs_error(vm);
    char head[128];
    snprintf(head, sizeof head, "%s at %u:%u after %" PRIu64 " steps: ",
             error ? error->kind : ncs_kind_name(ncs_value_kind(ncs_result(vm))),
             error ? error->line : 0, error ? error->column : 0, ncs_steps(vm));
    Buffer ending = new_buffer();
    buffer_add_string(&ending, head);
    add_text(&ending, error ? text_of(error->message) : ncs_result_text(vm));
    return ending;
}

static void expect_utf8(const Buffer *buffer) {
    NcsText text = buffer_text(buffer);
    EXPECT(valid_prefix(text) == text.length, "utf-8", "the host was given %.*s", SHOWN(text));
}

Outcome sandbox_run(Sandbox *sandbox) {
    NcsVm *vm = sandbox->vm;
    sandbox->ticks = sandbox->peak_bytes = 0;
    sandbox->effects = new_buffer();
    Outcome outcome = {.failed = !ncs_run(vm), .output = new_buffer()};
    EXPECT(outcome.failed == (ncs_error(vm) != NULL), "typed-error",
           "ncs_run and ncs_error disagree on whether the run failed");
    outcome.code = outcome.failed ? ncs_error(vm)->code : NCS_OTHER;
    outcome.ending = describe_ending(vm);
    outcome.effects = sandbox->effects;
    for (size_t i = 0; i < ncs_output_count(vm); i++)
        log_text(&outcome.output, ncs_output(vm, i));
    expect_utf8(&outcome.ending);
    expect_utf8(&outcome.output);
    expect_utf8(&outcome.effects);

    ncs_drop_values(vm);
    EXPECT(ncs_live_bytes(vm) == 0, "live-bytes", "%" PRId64 " bytes are live after %.*s",
           (int64_t)ncs_live_bytes(vm), SHOWN(buffer_text(&outcome.ending)));
    return outcome;
}

void outcome_free(Outcome *outcome) {
    buffer_free(&outcome->ending);
    buffer_free(&outcome->output);
    buffer_free(&outcome->effects);
}
