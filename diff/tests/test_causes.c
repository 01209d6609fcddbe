// What tells one difference from another: signatures, gaps, and the ingredients of causes.
#include "compare/signature.h"
#include "findings/cause.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

static Suite *suite;
static Panel panel;

static int set_up(void **state) {
    (void)state;
    Error error;
    panel.suite = suite = suite_load("ncscript", &error);
    return suite && lexicon_load(&panel.lexicon, suite, &error) ? 0 : -1;
}

static int tear_down(void **state) {
    (void)state;
    lexicon_free(&panel.lexicon);
    suite_free(suite);
    return 0;
}

static void check_message(const char *message, const char *expected) {
    Text signature = message_signature(&panel.lexicon, message);
    assert_string_equal(text_string(&signature), expected);
    text_free(&signature);
}

static void messages_lose_what_varies_by_script(void **state) {
    (void)state;
    check_message("at 3:14: can't add Int to `total_2` or x", "at can add to or");
    check_message("no name `main`", "no name main");
}

static void check_crash(const char *errors, const char *expected) {
    Outcome crash = {.fault = text_from("signal 6"), .stderr_tail = text_from(errors)};
    Text signature = crash_signature(&panel.lexicon, &crash);
    assert_string_equal(signature.data, expected);
    text_free(&signature);
    outcome_free(&crash);
}

static void crashes_are_told_by_their_place_and_not_by_a_stack_trace(void **state) {
    (void)state;
    check_crash("noise\nthread (812) died at /src/eval.rs:20:9:\noverflow\nstack:\n at b.rs:1\n",
                "signal thread died at eval.rs:20 overflow");
    check_crash("==7== frame\nSUMMARY: use after free\nlegend\nlegend\n",
                "signal SUMMARY use after free");
    check_crash("first\nsecond\nthird\n", "signal second third");
}

static Gap gap_of(const char *expected, const char *actual) {
    Outcome outcomes[] = {{.value = text_from(expected)}, {.value = text_from(actual)}};
    Gap gap = gap_between(&outcomes[0], &outcomes[1]);
    outcome_free(&outcomes[0]);
    outcome_free(&outcomes[1]);
    return gap;
}

static bool continues(Gap before, Gap after) {
    return gap_continues(&before, &after);
}

static void a_gap_survives_shrinking_but_not_a_change_of_bug(void **state) {
    (void)state;
    assert_true(continues(gap_of("[5]", "[5, 71]"), gap_of("[]", "[0]")));
    assert_true(continues(gap_of("-12345", "987"), gap_of("1", "10")));
    assert_false(continues(gap_of("P { x: [] }", "P { x: [1] }"), gap_of("P {}", "P {  }")));
    assert_false(continues(gap_of("None", "Some(1)"), gap_of("<fn parse>", "parse")));
}

// Of a script on which an error with that message is missing; with NULL, of a wrong result.
static Cause cause_for(const char *source, const char *message) {
    Member member = {.name = text_from("other")};
    Difference difference = {.odd = &member, .request.source = text_from(source)};
    difference.symptom.expected = text_from(message ? "Arity" : "");
    difference.expected.message = text_from(message ? message : "");
    Cause cause = cause_of(&panel, &difference);
    difference_free(&difference);
    text_free(&member.name);
    return cause;
}

static bool covers(Cause cause, Cause other) {
    bool result = cause_covers(&cause, &other);
    cause_free(&cause);
    cause_free(&other);
    return result;
}

static void other_ways_to_reach_a_library_name_are_one_cause(void **state) {
    (void)state;
    assert_true(covers(cause_for("let a = []; let b = a; a.push(0); b", NULL),
                       cause_for("fn a(b) { b.push(0) } for c in [[]] { a(c); print(c) }", NULL)));
    assert_true(covers(cause_for("len(\"\", 0)", "`len` takes 1"),
                       cause_for("math::abs(0, 0)", "`abs` takes 1")));
}

static void other_names_literals_or_syntax_are_other_causes(void **state) {
    (void)state;
    assert_false(
        covers(cause_for("json::parse(\"00\")", NULL), cause_for("json::parse(\"0.\")", NULL)));
    assert_false(covers(cause_for("math::gcd(-99, 0)", "overflow in gcd"),
                        cause_for("math::pow(-99, 0)", "overflow in pow")));
    assert_false(
        covers(cause_for("{}()", NULL), cause_for("use string::upper; upper(\"\")", NULL)));
    assert_false(covers(cause_for("len(0)", NULL), cause_for("len(0)", "an error")));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(messages_lose_what_varies_by_script),
        cmocka_unit_test(crashes_are_told_by_their_place_and_not_by_a_stack_trace),
        cmocka_unit_test(a_gap_survives_shrinking_but_not_a_change_of_bug),
        cmocka_unit_test(other_ways_to_reach_a_library_name_are_one_cause),
        cmocka_unit_test(other_names_literals_or_syntax_are_other_causes),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
