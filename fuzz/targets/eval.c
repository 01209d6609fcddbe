// Fuzzes the checker and the evaluator, in both profiles. An input is a script; as in a case, its
// `//@ grant:` lines are the grants.
#include "base/ceilings.h"
#include "check/check.h"
#include "sandbox.h"
#include "syntax/syntax.h"
#include "target.h"

// Small, since the time that one endless loop takes would do for a hundred other inputs.
static const uint64_t BUDGETS[BUDGET_COUNT] = {
    [NCS_STEPS] = 6000, [NCS_MEMORY] = 256 * KIB, [NCS_DEPTH] = 400, [NCS_DEADLINE_MICROS] = 10000};

static const NcsCode BUDGET_ERRORS[BUDGET_COUNT] = {[NCS_STEPS] = NCS_LIMIT_STEPS,
                                                    [NCS_MEMORY] = NCS_LIMIT_MEMORY,
                                                    [NCS_DEPTH] = NCS_LIMIT_CALL_DEPTH,
                                                    [NCS_DEADLINE_MICROS] = NCS_LIMIT_TIME};

// A script's first run, which every other is compared with.
typedef struct {
    const Script *script;
    Outcome outcome;
    uint64_t used[BUDGET_COUNT]; // roughly how much of each budget it took
    uint64_t allocations;        // from ncs_new on
} FirstRun;

static Rights read_grants(NcsText source) {
    NcsText marker = text_of("//@ grant: ");
    Rights grants = {0};
    while (source.bytes) {
        NcsText line = take_piece(&source, '\n');
        if (!text_starts_with(line, marker))
            continue;
        NcsText scope = text_slice(line, marker.length, line.length);
        NcsText name = take_piece(&scope, '=');
        add_right(&grants, name, scope);
    }
    return grants;
}

static bool is_same(const Outcome *a, const Outcome *b) {
    return buffers_equal(&a->ending, &b->ending) && buffers_equal(&a->output, &b->output) &&
           buffers_equal(&a->effects, &b->effects);
}

static bool is_cut_short(const Outcome *whole, const Outcome *part, NcsCode code) {
    return part->failed && part->code == code &&
           text_starts_with(buffer_text(&whole->output), buffer_text(&part->output)) &&
           text_starts_with(buffer_text(&whole->effects), buffer_text(&part->effects));
}

#define OUTCOME_FORMAT "%.*s\noutput:\n%.*seffects:\n%.*s"
#define OUTCOME_SHOWN(outcome)                                                                     \
    SHOWN(buffer_text(&(outcome).ending)), SHOWN(buffer_text(&(outcome).output)),                  \
        SHOWN(buffer_text(&(outcome).effects))

// Runs again. The outcome must be the first one or, given an `excuse`, that error with a prefix of
// the first output and effects.
static void run_again(Sandbox *sandbox, const FirstRun *first, const NcsCode *excuse,
                      const char *oracle) {
    Outcome again = sandbox_run(sandbox);
    EXPECT(is_same(&first->outcome, &again) ||
               (excuse && is_cut_short(&first->outcome, &again, *excuse)),
           oracle, "in %s, first " OUTCOME_FORMAT "and then " OUTCOME_FORMAT,
           profile_name(first->script->profile), OUTCOME_SHOWN(first->outcome),
           OUTCOME_SHOWN(again));
    outcome_free(&again);
}

static void try_tighter_budget(Sandbox *sandbox, const FirstRun *first, Dice *dice) {
    NcsBudget budget = (NcsBudget)(dice_next(dice) % BUDGET_COUNT);
    uint64_t limit = dice_next(dice) % (first->used[budget] + 1);
    ncs_set_limit(sandbox->vm, budget, limit);
    run_again(sandbox, first, &BUDGET_ERRORS[budget], "tighter-budget");
    ncs_set_limit(sandbox->vm, budget, BUDGETS[budget]);
}

// In a fresh interpreter, fails one allocation, or all from that one on. Then lets it recover.
static void try_failing_allocator(const FirstRun *first, Dice *dice) {
    uint64_t failure = dice_next(dice) % first->allocations;
    Sandbox sandbox;
    sandbox_open(&sandbox, first->script, failure, dice_chance(dice, 50) ? failure : NEVER);
    if (sandbox.vm) {
        bool is_loaded = sandbox_load(&sandbox);
        run_again(&sandbox, first, &BUDGET_ERRORS[NCS_MEMORY], "out-of-memory");
        sandbox.first_failure = NEVER;
        if (!is_loaded)
            sandbox_load(&sandbox);
        run_again(&sandbox, first, NULL, "same-after-failure");
    }
    sandbox_close(&sandbox);
}

// Whether the checker claims to leave no operation of the script for the run time to check.
static bool is_fully_typed(NcsText source) {
    Memory memory = memory_from(NULL, NULL);
    Stack stack = {.memory = &memory};
    Unit unit = {.profile = profile_for(NCS_V1),
                 .stack = &stack,
                 .arena = {.memory = &memory, .limit = MAX_PROGRAM_BYTES}};
    stack_enter(&stack, MAX_STACK_BYTES);
    bool is_static = false;
    bool checks = read_source(&unit, source) && parse_unit(&unit) &&
                  resolve_unit(&unit, host_requires, NULL) &&
                  check_unit_statically(&unit, &is_static);
    stack_leave(&stack);
    arena_free(&unit.arena);
    return checks && is_static;
}

static void check_soundness(const FirstRun *first) {
    static const NcsCode ruled_out[] = {NCS_TYPE,     NCS_NOT_BOOL,  NCS_NOT_CALLABLE,
                                        NCS_NO_FIELD, NCS_NO_METHOD, NCS_ARITY};
    for (size_t i = 0; i < COUNT_OF(ruled_out); i++)
        EXPECT(first->outcome.code != ruled_out[i] || !is_fully_typed(first->script->source),
               "soundness", "a fully typed script ends in %.*s",
               SHOWN(buffer_text(&first->outcome.ending)));
}

static void fuzz_script(const Script *script, Dice *dice) {
    Sandbox sandbox;
    sandbox_open(&sandbox, script, NEVER, NEVER);
    bool is_loaded = sandbox_load(&sandbox);
    FirstRun first = {.script = script, .outcome = sandbox_run(&sandbox)};
    first.allocations = sandbox.allocations;
    if (is_loaded) {
        first.used[NCS_STEPS] = ncs_steps(sandbox.vm);
        first.used[NCS_MEMORY] = sandbox.peak_bytes;
        first.used[NCS_DEPTH] = 4; // the interpreter does not tell, and few scripts go deeper
        first.used[NCS_DEADLINE_MICROS] = sandbox.ticks;
        if (script->profile == NCS_V1)
            check_soundness(&first);
        try_tighter_budget(&sandbox, &first, dice);
        run_again(&sandbox, &first, NULL, "same-again");
    }
    sandbox_close(&sandbox);
    // Most inputs do not load, and all of those allocate alike.
    if (is_loaded || dice_chance(dice, 10))
        try_failing_allocator(&first, dice);
    outcome_free(&first.outcome);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size > MAX_INPUT_BYTES)
        return 0;
    Dice dice = dice_from_input(data, size);
    NcsText source = {size ? (const char *)data : "", size};
    Script script = {.profile = NCS_V1, .source = source, .grants = read_grants(source)};
    memcpy(script.budgets, BUDGETS, sizeof BUDGETS);
    fuzz_script(&script, &dice);
    script.profile = NCS_COMPAT;
    fuzz_script(&script, &dice);
    return 0;
}
