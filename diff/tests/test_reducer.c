// The reducer alone, with oracles that look at the text.
#include "reduce/reduce.h"
#include "reduce/tandem.h"
#include "reduce/tokens.h"
#include "util/hash.h"
#include "util/memory.h"
#include "util/pattern.h"

#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

static Lexicon lexicon = {.line_comment = "//", .quotes = "\""};

static int set_up(void **state) {
    (void)state;
    list_add_split(&lexicon.block_comment, "/* */", " ");
    list_add_split(&lexicon.operators, "== != => ::", " ");
    list_add_split(&lexicon.connectors, ". ::", " ");
    list_add_split(&lexicon.keywords, "let fn if else", " ");
    list_add_split(&lexicon.continuations, "else", " ");
    list_add_split(&lexicon.simplest, "0 1", " ");
    list_add(&lexicon.alike, "== !=");
    return 0;
}

static int tear_down(void **state) {
    (void)state;
    lexicon_free(&lexicon);
    return 0;
}

static Trial judge_by_pattern(void *pattern, const Text *candidate, Edit edit) {
    (void)edit;
    return pattern_matches(pattern, candidate->data, candidate->length) ? TRIAL_INTERESTING
                                                                        : TRIAL_DULL;
}

// Returns the number of trials.
static int64_t check(const char *source, const char *wanted, const char *expected) {
    Error error;
    Pattern *pattern = pattern_compile(wanted, PATTERN_SEARCH, &error);
    assert_non_null(pattern);
    Oracle oracle = {judge_by_pattern, pattern, 100000};
    Text text = text_from(source);
    reduce(&lexicon, &oracle, &text);
    assert_string_equal(text.data, expected);
    text_free(&text);
    pattern_free(pattern);
    return 100000 - oracle.trials_left;
}

static void hoists_out_of_blocks_and_calls(void **state) {
    (void)state;
    check("fn f() { if x { g(1, [bad(7 + y)]); } else { h(); } }", "bad\\(\\w", "bad(0)\n");
}

static void hoists_as_a_statement(void **state) {
    (void)state;
    check("{ if g([bad]) {} }", "^\\{ (if g\\(\\[bad\\]\\) \\{\\}|bad;) \\}", "{ bad; }\n");
}

static void inlines_a_variable(void **state) {
    (void)state;
    check("let x = bad; use(x);", "^let (\\w+) = bad; use\\(\\1\\)|use\\( ?bad\\)", "use(bad)\n");
}

static void inlines_a_function(void **state) {
    (void)state;
    check("fn f(p) { use(p) } f(bad)", "^fn f\\(p\\) \\{ use\\(p\\) \\} f\\(bad\\)|use\\( ?bad\\)",
          "use(bad)\n");
}

static void drops_a_parameter_with_its_argument(void **state) {
    (void)state;
    check("def(p, q); def(1, bad)",
          "^def\\(p, q\\); def\\(1, bad\\)|^def\\( ?q\\);\\sdef\\( ?bad\\)", "def(q);\ndef(bad)\n");
}

static void names_and_operators_become_canonical(void **state) {
    (void)state;
    check("total != Limit.total", "^([a-z]+) [!=]= [A-Z]\\w*\\.\\1$", "a == A.a\n");
}

static void strings_shrink_by_whole_characters(void **state) {
    (void)state;
    check("f(\"x\\\"é[7, 1e9]\\n\")", "\".*é.*\\de.*\"", "\"é0e\"\n");
}

static void layout_is_kept_where_it_matters(void **state) {
    (void)state;
    check("x\n\n  y /* z */ w", "x\n\n  y", "x\n\n  y\n");
}

static void long_scripts_take_few_trials(void **state) {
    (void)state;
    Text source = {0};
    for (int line = 0; line < 5000; line++)
        text_printf(&source, line == 3217 ? "bad(%d);\n" : "let v = f(%d);\n", line);
    assert_in_range(check(source.data, "bad", "bad\n"), 1, 100);
    text_free(&source);
}

static Trial judge_by_depth(void *context, const Text *candidate, Edit edit) {
    (void)edit;
    (void)context;
    size_t open = strspn(candidate->data, "(");
    return open >= 1000 && strspn(candidate->data + open, "0)") == open + 1 ? TRIAL_INTERESTING
                                                                            : TRIAL_DULL;
}

static void deep_nesting_shrinks_to_its_threshold(void **state) {
    (void)state;
    enum {
        DEPTH = 20000
    };
    Text source = {0};
    for (int at = 0; at <= 2 * DEPTH; at++)
        text_add(&source, at < DEPTH ? "(" : at == DEPTH ? "0" : ")");
    Oracle oracle = {judge_by_depth, NULL, 200};
    reduce(&lexicon, &oracle, &source);
    assert_int_equal(strspn(source.data, "("), 1000);
    text_free(&source);
}

typedef struct {
    uint64_t seed;
    Text last; // the last candidate that was interesting
} Whim;

static Trial judge_by_whim(void *context, const Text *candidate, Edit edit) {
    (void)edit;
    Whim *whim = context;
    if (hash_number(hash_text(candidate) + whim->seed) % (2 + whim->seed % 40) != 0)
        return TRIAL_DULL;
    text_free(&whim->last);
    whim->last = text_copy(candidate);
    return TRIAL_INTERESTING;
}

static Trial judge_pair_by_whim(void *context, const Text *original, const Text *variant) {
    (void)variant;
    return judge_by_whim(context, original, EDIT_OTHER);
}

static Text token_soup(uint64_t seed) {
    static const char *const PIECES[] = {
        "(",    ")",   "{",    "}",     "[",  "]",  ";",  ",", "=",       "fn ",
        "let ", "x",   "f(",   "{ x }", " y", "/",  "*",  ".", "!",       "\n",
        "\"",   "1.5", "/**/", "::",    "é",  "\\", "!=", ":", "\"[a]\"", "()"};
    Text source = {0};
    for (uint64_t i = 0; i < seed % 80; i++)
        text_add(&source, PIECES[hash_number(seed * 1000 + i) % COUNT_OF(PIECES)]);
    return source;
}

static void any_bytes_and_any_oracle_end_in_an_interesting_script(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 1500; seed++) {
        Text source = token_soup(seed);
        Whim whim = {seed, text_copy(&source)};
        if (seed % 4 == 0) {
            Text variant = seed % 8 ? text_copy(&source) : token_soup(seed + 1);
            reduce_tandem(&lexicon, judge_pair_by_whim, &whim, &source, &variant);
            text_free(&variant);
        } else {
            Oracle oracle = {judge_by_whim, &whim, 100000};
            reduce(&lexicon, &oracle, &source);
            assert_true(oracle.trials_left > 0);
        }
        assert_true(text_equal(&source, &whim.last));
        text_free(&source);
        text_free(&whim.last);
    }
}

static Trial judge_pair(void *context, const Text *original, const Text *variant) {
    (void)context;
    (void)variant;
    return strstr(original->data, "bad") ? TRIAL_INTERESTING : TRIAL_DULL;
}

static void tandem_never_touches_what_the_rewriting_added(void **state) {
    (void)state;
    Text original = text_from("one(); bad(); twice(); two(1, 2);");
    Text variant = text_from("one(); if 0 { twice(); } { bad(); twice(); /* c */ two(1, 2); }");
    reduce_tandem(&lexicon, judge_pair, NULL, &original, &variant);
    assert_string_equal(original.data, " bad(); twice();");
    assert_string_equal(variant.data, " if 0 { twice(); } { bad(); twice(); }");
    text_free(&original);
    text_free(&variant);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(hoists_out_of_blocks_and_calls),
        cmocka_unit_test(hoists_as_a_statement),
        cmocka_unit_test(inlines_a_variable),
        cmocka_unit_test(inlines_a_function),
        cmocka_unit_test(drops_a_parameter_with_its_argument),
        cmocka_unit_test(names_and_operators_become_canonical),
        cmocka_unit_test(strings_shrink_by_whole_characters),
        cmocka_unit_test(layout_is_kept_where_it_matters),
        cmocka_unit_test(long_scripts_take_few_trials),
        cmocka_unit_test(deep_nesting_shrinks_to_its_threshold),
        cmocka_unit_test(any_bytes_and_any_oracle_end_in_an_interesting_script),
        cmocka_unit_test(tandem_never_touches_what_the_rewriting_added),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
