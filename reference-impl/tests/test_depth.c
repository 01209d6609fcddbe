// Depth in every form, on a thread with a 512 KiB stack, in both profiles and with no budgets.
#include "script.h"

#include <pthread.h>

#define THREAD_STACK ((size_t)512 * 1024)

// The script is `before`, `open` so many times, `middle`, `close` as many times, and `after`.
typedef struct {
    const char *before, *open, *middle, *close, *after;
    const char *outcome;
} Form;

typedef struct {
    NcsVm *vm;
    const char *source;
} Job;

static void *work(void *argument) {
    Job *job = argument;
    NcsText text;
    for (unsigned rendering = NCS_RENDER_AST; rendering <= NCS_RENDER_FORMATTED; rendering++)
        ncs_render(job->vm, rendering, job->source, strlen(job->source), &text);
    eval_text(job->vm, job->source);
    ncs_drop_values(job->vm);
    return NULL;
}

static void expect_in(NcsProfile profile, const char *source, const char *outcome) {
    Job job = {ncs_new(profile, NULL, NULL), source};
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, THREAD_STACK);
    assert_int_equal(pthread_create(&thread, &attributes, work, &job), 0);
    pthread_join(thread, NULL);
    pthread_attr_destroy(&attributes);
    assert_text(outcome_of(job.vm), outcome);
    assert_int_equal(ncs_live_bytes(job.vm), 0);
    ncs_free(job.vm);
}

static void expect_outcome(const char *source, const char *outcome) {
    expect_in(NCS_V1, source, outcome);
    expect_in(NCS_COMPAT, source, outcome);
}

static void expect_form(const Form *form, size_t count, const char *outcome) {
    char *source = malloc(count * (strlen(form->open) + strlen(form->close)) + 256);
    char *end = stpcpy(source, form->before);
    for (size_t i = 0; i < count; i++)
        end = stpcpy(end, form->open);
    end = stpcpy(end, form->middle);
    for (size_t i = 0; i < count; i++)
        end = stpcpy(end, form->close);
    stpcpy(end, form->after);
    expect_outcome(source, outcome);
    free(source);
}

static void nesting_runs_up_to_its_limit(void **state) {
    static const Form forms[] = {
        {"", "(", "1", ")", "", "1"},
        {"", "{ let a = ", "1", "; a }", "", "1"},
        {"", "-", "1", "", "", "1"},
        {"len(", "[", "1", "]", ")", "1"},
        {"fn f(x: Int) { x } ", "f(", "1", ")", "", "1"},
        {"", "math::abs(", "1", ")", "", "1"},
        {"", "if true { ", "1", " } else { 0 }", "", "1"},
        {"", "match 0 { n => ", "1", " }", "", "1"},
        {"", "for x in [1] { ", "", " }", " 1", "1"},
        {"", "scope { ", "1", " }", "", "1"},
        {"", "true && 0 < 1 + 2 * if ", "true", " { 1 } else { 2 }", "", "true"},
        {"fn f(x: ", "[", "Int", "]", ") { 1 } f([])", "1"},
        {"fn f(v) { match v { ", "Some(", "_", ")", " => 0, _ => 1 } } f(None)", "1"},
        {"", "fn f() { ", "", " }", " 1", "1"},
    };
    (void)state;
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++) {
        expect_form(&forms[i], 250, forms[i].outcome);
        expect_form(&forms[i], 258, "E_PARSE");
    }
}

static void chains_run_up_to_their_limit(void **state) {
    static const Form forms[] = {
        {"", "", "0", " + 1", "", "19900"},
        {"", "", "true", " && true", "", "true"},
        {"", "", "1", ".to_string()", "", "1"},
        {"fn f() { f } ", "", "f", "()", "", "<fn f>"},
        {"", "if false { 0 } else ", "{ 1 }", "", "", "1"},
        {"let mut s = \"\"; s = ", "", "s", " + \"a\"", "; s.len()", "19900"},
        {"fn f(a) { ", "", "a", "[0]", ".push(1) } f([])", "IndexOutOfBounds"},
        {"fn f(a) { ", "", "a", "?", " } f(None)", "None"},
    };
    (void)state;
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++) {
        expect_form(&forms[i], 19900, forms[i].outcome);
        expect_form(&forms[i], 20001, "E_PARSE");
    }
}

static void a_lex_error_wins_over_a_limit(void **state) {
    (void)state;
    expect_form(&(Form){"", "(", "1", ")", " @", NULL}, 300, "UnexpectedChar");
    expect_form(&(Form){"", "", "1", " + 1", " @", NULL}, 20100, "UnexpectedChar");
}

static void recursion_ends_at_its_ceiling(void **state) {
    (void)state;
    expect_outcome("fn f(n) { if n == 0 { 0 } else { 1 + f(n - 1) } } f(19990)", "19990");
    expect_outcome("fn f() { f() } f()", "LimitExceeded(CallDepth)");
    expect_outcome("fn f(g) { g(g) } f(f)", "LimitExceeded(CallDepth)");
    expect_in(NCS_V1,
              "fn f(n) { if n == 0 { 0 } else { 1 + f(n - 1) } }"
              "scope { let t = spawn f(15000); t.await }",
              "Ok(15000)");
    expect_in(NCS_V1, "fn f() { scope { spawn f(); } } f()", "LimitExceeded(Memory)");
    Form tall = {"fn f() { ", "", "f()", " + 1", " } f()", "LimitExceeded(CallDepth)"};
    expect_form(&tall, 5000, tall.outcome);
}

#define DEEP "fn deep() { let mut a = []; let mut i = 0; while i < 200000 { a = [a]; i += 1; } a }"
#define WIDE "fn wide() { let mut a = []; let mut i = 0; while i < 60 { a = [a, a]; i += 1; } a }"

static void values_of_any_depth_are_walked(void **state) {
    (void)state;
    expect_outcome(DEEP
                   "let a = deep(); [a == deep(), a.to_string().len(), json::stringify(a).len()]",
                   "[true, 400002, 400002]");
    expect_outcome(WIDE "[wide() == wide(), collections::contains([wide()], wide())]",
                   "[true, true]");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nesting_runs_up_to_its_limit),
        cmocka_unit_test(chains_run_up_to_their_limit),
        cmocka_unit_test(a_lex_error_wins_over_a_limit),
        cmocka_unit_test(recursion_ends_at_its_ceiling),
        cmocka_unit_test(values_of_any_depth_are_walked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
