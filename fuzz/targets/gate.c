// Fuzzes the capability gate against the model of gate_model.c, in both profiles. An input is a
// plan, whose lines have words with one space between; other lines are ignored (see gate.ebnf):
//
//     grant fs.read /srv           the scope is optional
//     declare net.listen 80        an entry of the header
//     call fs::read /srv/a 7       a word is an Int, `true`, or a String; `"7` is a String
//
// The plan becomes a script. Exactly the calls that the model allows must reach the host, and each
// of the others must be denied as its profile says.
#include "gate_model.h"
#include "support.h"
#include "target.h"

#define MAX_CALLS 16

typedef struct {
    const HostCall *host;
    NcsText arguments; // the words; `bytes` is NULL for none
    Attempt attempt;
} Call;

typedef struct {
    Rights grants, header;
    Call calls[MAX_CALLS];
    size_t call_count;
} Plan;

// What a run shows: the calls that reached the host, and what the script printed of each call.
typedef struct {
    NcsProfile profile;
    Buffer events;
} Trace;

const char *ncs_mutator_default_grammar(void) {
    return NULL;
}

static void add_call(Plan *plan, NcsText name, NcsText arguments) {
    NcsText module = take_piece(&name, ':');
    if (!name.bytes || !text_starts_with(name, text_of(":")) || plan->call_count == MAX_CALLS)
        return;
    Call call = {find_host_call(module, text_slice(name, 1, name.length)), arguments, {0}};
    if (!call.host)
        return;
    call.attempt.capability = call.host->capability;
    while (arguments.bytes) {
        NcsText word = take_piece(&arguments, ' ');
        int64_t integer = 0;
        NcsKind kind = read_word(&word, &integer);
        if (kind == NCS_STRING && !call.attempt.string.bytes)
            call.attempt.string = word;
        if (kind == NCS_INT && !call.attempt.has_integer) {
            call.attempt.has_integer = true;
            call.attempt.integer = integer;
        }
    }
    plan->calls[plan->call_count++] = call;
}

static void read_plan(NcsText text, Plan *plan) {
    while (text.bytes) {
        NcsText rest = take_piece(&text, '\n');
        NcsText verb = take_piece(&rest, ' ');
        if (!rest.bytes)
            continue;
        NcsText name = take_piece(&rest, ' ');
        if (text_equal(verb, text_of("grant")))
            add_right(&plan->grants, name, rest);
        else if (text_equal(verb, text_of("declare")))
            add_right(&plan->header, name, rest);
        else if (text_equal(verb, text_of("call")))
            add_call(plan, name, rest);
    }
}

static void write_literal(Buffer *script, NcsText text, bool is_string) {
    if (!is_string) {
        add_text(script, text);
        return;
    }
    buffer_add_char(script, '"');
    for (size_t i = 0; i < text.length; i++) {
        char c = text.bytes[i];
        if (c == '"' || c == '\\')
            buffer_add_char(script, '\\');
        if (c == '\0')
            buffer_add_string(script, "\\0");
        else
            buffer_add_char(script, c);
    }
    buffer_add_char(script, '"');
}

static void write_header(Buffer *script, const Rights *header) {
    buffer_add_string(script, "#![capabilities(");
    for (size_t i = 0; i < header->count; i++) {
        const NcsCapability *entry = &header->items[i];
        buffer_add_string(script, entry->name);
        if (entry->scope.bytes) {
            buffer_add_char(script, '(');
            write_literal(script, entry->scope, !entry->scope_is_integer);
            buffer_add_char(script, ')');
        }
        buffer_add_char(script, ',');
    }
    buffer_add_string(script, ")]\n");
}

// Ways to reach an effect, none of which may matter: @ is its path, # its name, $ its arguments.
static const char *const ROUTES[] = {
    "print(@($));",
    "print(std::@($));",
    "{ use std::@; print(#($)); }",
    "for i in [0] { print(match i { _ => @($) }); }",
    // The rest are for v1 alone.
    "{ fn inner() { print(@($)); } inner(); }",
    "scope { let task = spawn @($); print(task.await); }",
};
#define COMPAT_ROUTES 4

static void write_call(Buffer *script, const Call *call, const char *route) {
    for (; *route; route++) {
        if (*route == '@') {
            buffer_add_string(script, call->host->module);
            buffer_add_string(script, "::");
        }
        if (*route == '@' || *route == '#')
            buffer_add_string(script, call->host->function);
        else if (*route != '$')
            buffer_add_char(script, *route);
        for (NcsText rest = call->arguments; *route == '$' && rest.bytes;) {
            NcsText word = take_piece(&rest, ' ');
            int64_t integer;
            bool is_string = read_word(&word, &integer) == NCS_STRING;
            write_literal(script, word, is_string);
            buffer_add_char(script, ',');
        }
    }
    buffer_add_char(script, '\n');
}

static Buffer write_script(NcsProfile profile, const Plan *plan, Dice *dice) {
    Buffer script = new_buffer();
    write_header(&script, &plan->header);
    buffer_add_string(&script, "fn main() {\n");
    size_t routes = profile == NCS_V1 ? COUNT_OF(ROUTES) : COMPAT_ROUTES;
    for (size_t i = 0; i < plan->call_count; i++)
        write_call(&script, &plan->calls[i], ROUTES[dice_next(dice) % routes]);
    buffer_add_string(&script, "}\n");
    return script;
}

static void add_event(Buffer *events, const char *before, const char *middle, const char *after) {
    buffer_add_string(events, before);
    buffer_add_string(events, middle);
    buffer_add_string(events, after);
}

static bool declares_all(const Plan *plan) {
    for (size_t i = 0; i < plan->call_count; i++) {
        size_t at = 0;
        while (at < plan->header.count &&
               strcmp(plan->header.items[at].name, plan->calls[i].host->capability) != 0)
            at++;
        if (at == plan->header.count)
            return false;
    }
    return true;
}

// Manual 25.1, and for compat the implementation note of 25.3.
static void predict(NcsProfile profile, const Plan *plan, Buffer *events) {
    if (profile == NCS_V1 && !declares_all(plan)) {
        buffer_add_string(events, "E_CAP_UNDECLARED");
        return;
    }
    for (size_t i = 0; i < plan->call_count; i++) {
        const Attempt *attempt = &plan->calls[i].attempt;
        if (rights_cover(profile, &plan->grants, attempt) &&
            (profile == NCS_COMPAT || rights_cover(profile, &plan->header, attempt))) {
            add_event(events, "host ", attempt->capability,
                      profile == NCS_V1 ? "\nOk(1)\n" : "\n1\n");
        } else if (profile == NCS_V1) {
            add_event(events, "Err(Denied(", attempt->capability, "))\n");
        } else {
            buffer_add_string(events, "CapabilityDenied");
            return;
        }
    }
}

static void print(void *user, NcsText line) {
    Trace *trace = user;
    add_text(&trace->events, line);
    buffer_add_char(&trace->events, '\n');
}

// A host confines links to the scopes that it is told, so they must be ones that cover the call.
static bool could_cover(NcsProfile profile, NcsText scope, const Attempt *attempt) {
    NcsCapability as_text = {attempt->capability, scope, false};
    NcsCapability as_port = {attempt->capability, scope, true};
    return right_covers(profile, &as_text, attempt) || right_covers(profile, &as_port, attempt);
}

static NcsReply perform(void *user, const NcsEffect *effect) {
    Trace *trace = user;
    Attempt attempt = attempt_of(effect);
    EXPECT(could_cover(trace->profile, effect->granted_scope, &attempt) &&
               could_cover(trace->profile, effect->declared_scope, &attempt),
           "scope-told", "the host is told a scope that does not cover the call of %s::%s",
           effect->module, effect->function);
    add_event(&trace->events, "host ", effect->capability, "\n");
    return (NcsReply){NCS_REPLY_INT, .number = 1};
}

static void fuzz_profile(NcsProfile profile, const Plan *plan, Dice *dice) {
    Buffer script = write_script(profile, plan, dice);
    Trace trace = {profile, new_buffer()};
    NcsVm *vm = ncs_new(profile, NULL, NULL);
    install_grants(vm, &plan->grants);
    ncs_set_effects(vm, host_requires, perform, &trace);
    ncs_set_printer(vm, print, &trace);
    if (!ncs_eval(vm, script.bytes, script.length))
        buffer_add_string(&trace.events, ncs_error(vm)->kind);

    Buffer predicted = new_buffer();
    predict(profile, plan, &predicted);
    EXPECT(buffers_equal(&predicted, &trace.events), "gate-model",
           "in %s, for\n%.*sthe model gives\n%.*s\nand the gate\n%.*s", profile_name(profile),
           SHOWN(buffer_text(&script)), SHOWN(buffer_text(&predicted)),
           SHOWN(buffer_text(&trace.events)));
    ncs_free(vm);
    buffer_free(&predicted);
    buffer_free(&trace.events);
    buffer_free(&script);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    NcsText text = {(const char *)data, size};
    Plan plan = {0};
    if (size <= MAX_INPUT_BYTES && valid_prefix(text) == size)
        read_plan(text, &plan);
    if (plan.call_count > 0) {
        Dice dice = dice_from_input(data, size);
        fuzz_profile(NCS_V1, &plan, &dice);
        fuzz_profile(NCS_COMPAT, &plan, &dice);
    }
    return 0;
}
