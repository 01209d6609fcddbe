// The promises of ncs.h.
#include "script.h"

#include "counting.h"

static int with_v1(void **state) {
    *state = ncs_new(NCS_V1, NULL, NULL);
    return 0;
}

static int free_vm(void **state) {
    ncs_free(*state);
    return 0;
}

static void reads_every_part_of_a_result(void **state) {
    NcsVm *vm = *state;
    assert_true(eval_text(vm, "struct P { y: Float, x: Int }"
                              "(P { y: 0.5, x: 3 }, Some(\"é\"), { 'b': false, 'a': true })"));
    const NcsValue *point = ncs_value_item(ncs_result(vm), 0);
    const NcsValue *some = ncs_value_item(ncs_result(vm), 1);
    const NcsValue *map = ncs_value_item(ncs_result(vm), 2);
    assert_null(ncs_value_item(ncs_result(vm), 3));
    assert_text(ncs_value_type(point), "P");
    assert_text(ncs_value_field_name(point, 0), "x");
    assert_text(ncs_value_field_name(point, 2), "");
    assert_int_equal(ncs_value_int(ncs_value_item(point, 0)), 3);
    assert_true(ncs_value_float(ncs_value_item(point, 1)) == 0.5);
    assert_text(ncs_value_variant(some), "Some");
    assert_text(ncs_value_field_name(some, 0), "");
    assert_text(ncs_value_string(ncs_value_item(some, 0)), "é");
    assert_int_equal(ncs_value_count(map), 4);
    assert_int_equal(ncs_value_int(ncs_value_item(map, 0)), 'a');
    assert_int_equal(ncs_value_int(ncs_value_item(map, 1)), 1);
    assert_int_equal(ncs_value_int(map), 0);
    assert_text(ncs_value_string(map), "");
}

static void drops_values_but_keeps_their_text(void **state) {
    NcsVm *vm = *state;
    assert_true(eval_text(vm, "[[1], [2]]"));
    assert_true(ncs_live_bytes(vm) > 0);
    ncs_drop_values(vm);
    assert_int_equal(ncs_live_bytes(vm), 0);
    assert_int_equal(ncs_value_kind(ncs_result(vm)), NCS_UNIT);
    assert_text(ncs_result_text(vm), "[[1], [2]]");
}

static void runs_afresh_after_a_failure(void **state) {
    NcsVm *vm = *state;
    ncs_set_limit(vm, NCS_STEPS, 100);
    assert_false(eval_text(vm, "const A = { print(1); [7] }; let mut i = 0;"
                               "while i < 500 { i += 1; } A"));
    assert_text(outcome_of(vm), "LimitExceeded(Steps)");
    assert_int_equal(ncs_steps(vm), 100);
    ncs_set_limit(vm, NCS_STEPS, NCS_UNLIMITED);
    assert_true(ncs_run(vm));
    assert_text(outcome_of(vm), "[7]");
    assert_int_equal(ncs_output_count(vm), 1);
}

static void the_steps_reported_are_just_enough(void **state) {
    NcsVm *vm = *state;
    assert_true(eval_text(vm, "let mut s = \"\"; while s.len() < 9000 { s += \"ab\"; } s == s"));
    uint64_t steps = ncs_steps(vm);
    ncs_set_limit(vm, NCS_STEPS, steps);
    assert_true(ncs_run(vm));
    ncs_set_limit(vm, NCS_STEPS, steps - 1);
    assert_false(ncs_run(vm));
}

static void no_step_counts_after_an_error(void **state) {
    NcsVm *vm = *state;
    assert_false(eval_text(vm, "json::stringify([0.0 / 0.0])"));
    ncs_set_limit(vm, NCS_STEPS, ncs_steps(vm) - 1);
    assert_false(ncs_run(vm));
    assert_text(outcome_of(vm), "LimitExceeded(Steps)");
}

static void refuses_to_run_what_did_not_load(void **state) {
    NcsVm *vm = *state;
    assert_false(ncs_run(vm));
    assert_text(outcome_of(vm), "Other");
    assert_false(eval_text(vm, "print(1); let x = 1; x = 2;"));
    assert_false(ncs_run(vm));
    assert_text(outcome_of(vm), "E_IMMUTABLE_ASSIGN");
    assert_int_equal(ncs_output_count(vm), 0);
}

static void lists_warnings_before_the_runs_error(void **state) {
    NcsVm *vm = *state;
    assert_false(eval_text(vm, "\xEF\xBB\xBF#![capabilities(time)]\nprint(\"é\", 1 / 0);"));
    assert_int_equal(ncs_diagnostic_count(vm), 2);
    assert_true(ncs_diagnostic(vm, 0)->is_warning);
    const NcsDiagnostic *error = ncs_diagnostic(vm, 1);
    assert_ptr_equal(error, ncs_error(vm));
    assert_int_equal(error->line, 2);
    assert_int_equal(error->column, 12);
    assert_text(((NcsText){ncs_source(vm).bytes + error->start, error->end - error->start}),
                "1 / 0");
    assert_null(ncs_diagnostic(vm, 2));
}

static void reads_a_header_before_a_broken_script(void **state) {
    NcsVm *vm = *state;
    const char *source = "#![capabilities(net.listen(0x50), fs.read(\"\"), rand)] \" broken";
    assert_true(ncs_load_header(vm, source, strlen(source)));
    assert_int_equal(ncs_capability_count(vm), 3);
    assert_text(ncs_capability(vm, 0)->scope, "80");
    assert_true(ncs_capability(vm, 0)->scope_is_integer);
    assert_non_null(ncs_capability(vm, 1)->scope.bytes);
    assert_null(ncs_capability(vm, 2)->scope.bytes);
    assert_null(ncs_capability(vm, 3));
}

static void loads_text_that_it_owns(void **state) {
    NcsVm *vm = *state;
    assert_true(eval_text(vm, "\"40 + 2\""));
    NcsText text = ncs_value_string(ncs_result(vm));
    assert_true(ncs_eval(vm, text.bytes, text.length));
    assert_true(ncs_eval(vm, ncs_source(vm).bytes, ncs_source(vm).length));
    assert_true(eval_text(vm, "\"40\" + \" + 2\""));
    text = ncs_value_string(ncs_result(vm));
    assert_true(ncs_eval(vm, text.bytes, text.length));
    assert_text(outcome_of(vm), "42");
}

static void cuts_a_message_between_characters(void **state) {
    NcsVm *vm = *state;
    assert_false(eval_text(vm, "panic(string::repeat(\"€\", 1000));"));
    assert_int_equal(strlen(ncs_error(vm)->message), 510);
}

static void names_a_type_of_the_prelude_in_a_message(void **state) {
    NcsVm *vm = *state;
    assert_false(eval_text(vm, "fn f(x) { IoError::Other(x) } f(1)"));
    assert_string_equal(ncs_error(vm)->message, "type error: this Int does not fit `String`");
}

static uint64_t ticking_clock(void *now) {
    return *(uint64_t *)now += 1000;
}

static void a_deadline_needs_a_clock(void **state) {
    NcsVm *vm = *state;
    ncs_set_limit(vm, NCS_DEADLINE_MICROS, 10000);
    assert_true(eval_text(vm, "let mut i = 0; while i < 100000 { i += 1; }"));
    uint64_t now = 0;
    ncs_set_clock(vm, ticking_clock, &now);
    assert_false(ncs_run(vm));
    assert_text(outcome_of(vm), "LimitExceeded(Time)");
}

static void loading_counts_toward_the_deadline(void **state) {
    NcsVm *vm = *state;
    uint64_t now = 0;
    ncs_set_clock(vm, ticking_clock, &now);
    ncs_set_limit(vm, NCS_DEADLINE_MICROS, 3500); // a tick for each stage of loading, and no more
    assert_false(eval_text(vm, "1"));
    ncs_set_limit(vm, NCS_DEADLINE_MICROS, 5500);
    assert_true(ncs_run(vm));
}

static void leaves_a_large_heap_for_after_the_deadline(void **state) {
    NcsVm *vm = *state;
    uint64_t now = 0;
    ncs_set_clock(vm, ticking_clock, &now);
    ncs_set_limit(vm, NCS_DEADLINE_MICROS, 100000);
    assert_false(eval_text(vm, "let mut a = []; loop { a = [a]; }"));
    assert_true(ncs_live_bytes(vm) > 0);
    ncs_drop_values(vm);
    assert_int_equal(ncs_live_bytes(vm), 0);
}

// Time stands still until the script prints, and then the deadline has passed.
static uint64_t stopped_clock(void *now) {
    return *(uint64_t *)now;
}

static void pass_the_deadline(void *now, NcsText line) {
    (void)line;
    *(uint64_t *)now = 2;
}

static void defers_freeing_many_small_values(void **state) {
    static const char *const sources[] = {
        "fn f(n) { let a = string::split(string::repeat(\",\", 999), \",\");"
        "  if n == 0 { print(); } else { f(n - 1); } } f(99); 1",
        "let all = []; while all.len() < 30000 { all.push(channel()); } print(); 1",
    };
    NcsVm *vm = *state;
    for (size_t i = 0; i < sizeof sources / sizeof *sources; i++) {
        uint64_t now = 0;
        ncs_set_clock(vm, stopped_clock, &now);
        ncs_set_printer(vm, pass_the_deadline, &now);
        ncs_set_limit(vm, NCS_DEADLINE_MICROS, 1);
        assert_false(eval_text(vm, sources[i]));
        assert_text(outcome_of(vm), "LimitExceeded(Time)");
        assert_true(ncs_live_bytes(vm) > 2000000);
        ncs_drop_values(vm);
        assert_int_equal(ncs_live_bytes(vm), 0);
    }
}

// `start`, then `count` times `piece`, then `end`. The caller frees it.
static char *repeated(const char *start, const char *piece, size_t count, const char *end) {
    char *text = malloc(strlen(start) + count * strlen(piece) + strlen(end) + 1);
    assert_non_null(text);
    char *out = stpcpy(text, start);
    while (count-- > 0)
        out = stpcpy(out, piece);
    stpcpy(out, end);
    return text;
}

// Each script pays for 100 long statements, each a slice of steps, before it works on any. So the
// clock is due 100 times while it pays and 100 times while it works.
static void reads_the_clock_during_work_paid_for_earlier(void **state) {
    static const char *const starts[] = {
        "f(100); fn f(n) { if n == 0 { return 0; } f(n - 1) + len([",
        "let (tx, rx) = channel(); let all = string::split(string::repeat(\",\", 99), \",\");"
        "scope { for _ in all { spawn f(rx); } (spawn 0).await; for _ in all { tx.send(1); } }"
        "fn f(rx) { rx.recv() + len([",
    };
    NcsVm *vm = *state;
    for (size_t i = 0; i < sizeof starts / sizeof *starts; i++) {
        uint64_t now = 0;
        ncs_set_clock(vm, ticking_clock, &now);
        ncs_set_limit(vm, NCS_DEADLINE_MICROS, 180000);
        char *source = repeated(starts[i], "1,", 5000, "]) }");
        eval_text(vm, source);
        free(source);
        assert_text(outcome_of(vm), "LimitExceeded(Time)");
    }
}

static void charges_for_passing_many_type_parameters(void **state) {
    NcsVm *vm = *state;
    char *item = repeated("fn any(x) { x } struct S<", "U,", 16000, "T> { x: T } let mut s: S<");
    static const char *const ends[] = {"Int> = any(S { x: 1 });",
                                       "Int> = any(S { x: 1 }); s.x = any(2);"};
    for (size_t i = 0; i < sizeof ends / sizeof *ends; i++) {
        char *source = repeated(item, "Int,", 16000, ends[i]);
        assert_true(eval_text(vm, source));
        free(source);
        assert_true(ncs_steps(vm) > 1000 * (i + 1));
    }
    free(item);
}

static void a_long_name_is_not_copied_for_each_mention(void **state) {
    NcsVm *vm = *state;
    char *item = repeated("struct ", "A", 50000, "; impl ");
    char *head = repeated(item, "A", 50000, " { fn f() {");
    char *source = repeated(head, "Self::x;", 1000, "} }");
    ncs_set_limit(vm, NCS_MEMORY, 1 << 20);
    assert_true(eval_text(vm, source));
    free(item);
    free(head);
    free(source);
}

static const char *needs_time(void *user, const char *module, const char *function) {
    (void)user;
    (void)function;
    return strcmp(module, "host") == 0 ? "time" : NULL;
}

static NcsReply scripted_reply(void *reply, const NcsEffect *effect) {
    (void)effect;
    return *(NcsReply *)reply;
}

static void takes_each_kind_of_reply(void **state) {
    static const struct {
        NcsReply reply;
        const char *outcome;
    } rows[] = {
        {{NCS_REPLY_BOOL, .number = 7}, "Ok(true)"},
        {{.kind = NCS_REPLY_STRING}, "Ok()"},
        {{NCS_REPLY_STRING, .text = {"\xFF", 1}}, "Err(Other(the text is not UTF-8))"},
        {{NCS_REPLY_FAILED, .text = {"no\xFF", 3}}, "Err(Other(no))"},
        {{.kind = NCS_REPLY_DENIED}, "Err(Denied(time))"},
        {{.kind = NCS_REPLY_EXHAUSTED}, "LimitExceeded(Memory)"},
    };
    NcsVm *vm = *state;
    assert_true(ncs_grant(vm, "time", NULL, 0));
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        ncs_set_effects(vm, needs_time, scripted_reply, (void *)&rows[i].reply);
        eval_text(vm, "#![capabilities(time)] host::ask()");
        assert_text(outcome_of(vm), rows[i].outcome);
    }
}

static void a_rendering_survives_every_failed_allocation(void **state) {
    (void)state;
    const char *source = "fn main(){ // note\nprint([1,2],\"three\");}";
    for (unsigned rendering = NCS_RENDER_TOKENS; rendering <= NCS_RENDER_FORMATTED; rendering++) {
        for (size_t n = 2;; n++) {
            Counter counter = {.fail_at = n};
            NcsVm *vm = ncs_new(NCS_V1, counting_allocator, &counter);
            NcsText text;
            bool rendered = ncs_render(vm, rendering, source, strlen(source), &text);
            assert_int_equal(rendered, counter.requests < n);
            if (!rendered)
                assert_text(outcome_of(vm), "LimitExceeded(Memory)");
            ncs_free(vm);
            assert_int_equal(counter.live_bytes, 0);
            if (rendered)
                break;
        }
    }
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, with_v1, free_vm)

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(reads_every_part_of_a_result),
        TEST(drops_values_but_keeps_their_text),
        TEST(runs_afresh_after_a_failure),
        TEST(the_steps_reported_are_just_enough),
        TEST(no_step_counts_after_an_error),
        TEST(refuses_to_run_what_did_not_load),
        TEST(lists_warnings_before_the_runs_error),
        TEST(reads_a_header_before_a_broken_script),
        TEST(loads_text_that_it_owns),
        TEST(cuts_a_message_between_characters),
        TEST(names_a_type_of_the_prelude_in_a_message),
        TEST(a_deadline_needs_a_clock),
        TEST(loading_counts_toward_the_deadline),
        TEST(leaves_a_large_heap_for_after_the_deadline),
        TEST(defers_freeing_many_small_values),
        TEST(reads_the_clock_during_work_paid_for_earlier),
        TEST(charges_for_passing_many_type_parameters),
        TEST(a_long_name_is_not_copied_for_each_mention),
        TEST(takes_each_kind_of_reply),
        TEST(a_rendering_survives_every_failed_allocation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
