#include "grammar/outline.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include <cmocka.h>

static Grammar *parsed(const char *text) {
    GrammarError error;
    Grammar *grammar = grammar_parse("g", text, strlen(text), &error);
    if (!grammar)
        fail_msg("%s", error.message);
    return grammar;
}

static void derive(const Grammar *grammar, uint64_t seed, size_t size, Draft *out) {
    Dice dice = dice_from_seed(seed);
    draft_cut(out, 0);
    grammar_derive(grammar, grammar->rules[0]->body, (DeriveLimits){size, DERIVE_DEFAULT_DEPTH},
                   &dice, out);
}

// Of 1000 derivations, how many give `wanted`.
static int share_of(const char *rules, const char *wanted) {
    Grammar *grammar = parsed(rules);
    Draft out = {0};
    int count = 0;
    for (uint64_t seed = 0; seed < 1000; seed++) {
        derive(grammar, seed, 40, &out);
        count += strcmp(out.bytes, wanted) == 0;
    }
    draft_free(&out);
    grammar_free(grammar);
    return count;
}

static void assert_refused(const char *text, const char *message) {
    GrammarError error;
    assert_null(grammar_parse("g", text, strlen(text), &error));
    if (!strstr(error.message, message))
        fail_msg("wanted `%s`, got `%s`", message, error.message);
}

static void spaces_join_tokens_but_not_their_parts(void **state) {
    (void)state;
    assert_int_equal(share_of("s = \"a\" W \"\" \"d\"; W = \"b\" 'c';", "a bc d"), 1000);
    assert_int_equal(share_of("S = \"{\" e \"}\"; e = \"1\" \"+\" \"2\";", "{1 + 2}"), 1000);
    assert_int_equal(share_of("s = \"a\" \"\\n\" \"b\";", "a\nb"), 1000);
}

static void escapes_comments_and_saved_forms_are_read(void **state) {
    (void)state;
    assert_int_equal(share_of("S = \"#\\t\\u00e9\\ud83e\\udd8a\" '\\''; # \"", "#\té🦊'"), 1000);
    assert_int_equal(share_of("\xef\xbb\xbf# c\r\ns = \"a\"  \r\n;\r\n\r\n", "a"), 1000);
}

static void weights_and_repeats_set_the_odds(void **state) {
    (void)state;
    assert_in_range(share_of("s = 9: \"a\" | \"b\" | 0: \"c\";", "a"), 850, 950);
    assert_int_equal(share_of("s = \"aaaa\" | 0: \"c\";", "c"), 0);
    assert_in_range(share_of("s = \"a\"?;", ""), 430, 570);
    assert_int_equal(share_of("s = \"a\"+;", ""), 0);
    assert_in_range(share_of("s = \"a\"*;", "a a"), 80, 170);
    assert_in_range(share_of("s = 'a'..'d';", "d"), 190, 310);
}

static void mistakes_are_named_with_their_place(void **state) {
    (void)state;
    assert_refused("", "g:1:1: the grammar has no rules");
    assert_refused("s = \"é\" t;", "g:1:9: rule `t` is not defined");
    assert_refused("s = \"a\";\ns = \"b\";", "g:2:1: rule `s` is defined twice");
    assert_refused("s = \"a\"\nt = \"b\";", "g:2:1: expected `;`");
    assert_refused("s = \"a\"", "expected `;`");
    assert_refused("s = \"a;\n", "g:1:5: this quote is not closed");
    assert_refused("s = \"\\q\";", "g:1:6: unknown escape");
    assert_refused("s = \"\\ud800\";", "surrogate");
    assert_refused("s = \"\\u12", "four hexadecimal digits");
    assert_refused("s = 'z'..'a';", "runs backwards");
    assert_refused("s = 'ab';", "a terminal takes double quotes");
    assert_refused("s = (\"a\";", "expected `)`");
    assert_refused("s = [ \"a\" ];", "g:1:5: expected a rule's name");
    assert_refused("s = 99999999999: \"a\";", "a weight is at most");
    assert_refused("s = t;\nt = \"(\" t \")\";", "g:2:1: rule `t` never ends");
    assert_refused("s = 0: \"a\";", "never ends");
    assert_refused("s = \"\xe9\";", "g:1:6: this is not UTF-8");
}

// Each rule of the chain is `width` uses of the next.
static void assert_chain_refused(int width, int length, const char *message) {
    Draft text = {0};
    for (int i = 0; i <= length; i++) {
        draft_add(&text, "r");
        draft_add_int(&text, i);
        draft_add(&text, " =");
        for (int use = 0; use < width && i < length; use++) {
            draft_add(&text, " r");
            draft_add_int(&text, i + 1);
        }
        draft_add(&text, ";\n");
    }
    assert_refused(text.bytes, message);
    draft_free(&text);
}

static void limits_are_enforced(void **state) {
    (void)state;
    assert_chain_refused(2, 60, "has no text shorter than");
    assert_chain_refused(1, 1500, "nests more than 1000");
    assert_chain_refused(1, 2500, "more than 2000 rules");
    char deep[200] = "s = ";
    memset(deep + 4, '(', 100);
    assert_refused(deep, "groups nest more than 64 deep");
}

static void explosive_grammars_end_within_their_size(void **state) {
    (void)state;
    static const char *const texts[] = {
        "s = 9999: s s s | \"a\";",
        "s = 9999: s s | ;",
        "s = 9999: t | \"a\"; t = s;",
        "s = (((((((((\"a\"+)+)+)+)+)+)+)+)+)+;",
        "s = a a a a; a = (b b b b)+; b = (c c c c)+; c = (\"\" \"\")*;",
        "s = s* s+ | \"a\";",
    };
    Draft out = {0};
    for (size_t i = 0; i < COUNT(texts); i++) {
        Grammar *grammar = parsed(texts[i]);
        for (uint64_t seed = 0; seed < 20; seed++) {
            derive(grammar, seed, 100, &out);
            assert_in_range(out.length, 0, 1000);
        }
        grammar_free(grammar);
    }
    draft_free(&out);
}

static void built_in_grammars_match_what_they_generate(void **state) {
    (void)state;
    static const char *const names[] = {"ncscript", "json"};
    Draft out = {0};
    Outline outline = {0};
    for (size_t i = 0; i < COUNT(names); i++) {
        GrammarError error;
        Grammar *grammar = grammar_load(names[i], &error);
        assert_non_null(grammar);
        for (uint64_t seed = 0; seed < 200; seed++) {
            derive(grammar, seed, 300, &out);
            outline_text(&outline, grammar, out.bytes, out.length);
            if (!outline.complete)
                fail_msg("no match for %s", out.bytes);
        }
        grammar_free(grammar);
    }
    outline_free(&outline);
    draft_free(&out);
}

// Whether `part` is found as a match of the second rule.
static bool has_span(const char *rules, const char *text, const char *part) {
    Grammar *grammar = parsed(rules);
    Outline outline = {0};
    outline_text(&outline, grammar, text, strlen(text));
    bool found = false;
    for (size_t i = 0; i < outline.count; i++) {
        Span span = outline.spans[i];
        found |= span.symbol == grammar->rules[1]->body && span.end - span.start == strlen(part) &&
                 memcmp(text + span.start, part, strlen(part)) == 0;
    }
    outline_free(&outline);
    grammar_free(grammar);
    return found;
}

static void subtrees_are_found_in_broken_text(void **state) {
    (void)state;
    const char *rules = "s = e; e = \"x\" | \"(\" e* \")\"; SKIP = \"<\" 'a'..'z'* \">\";";
    assert_true(has_span(rules, "(x <c> (x x))", "(x x)"));
    assert_true(has_span(rules, "(x \xff) ) (x x) (", "(x x)"));
    assert_false(has_span(rules, "(<x>)", "x"));
    assert_true(has_span("s = e; e = e \"+\" e | \"(\" \"x\" \")\";", "(x)+(x)", "(x)"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(spaces_join_tokens_but_not_their_parts),
        cmocka_unit_test(escapes_comments_and_saved_forms_are_read),
        cmocka_unit_test(weights_and_repeats_set_the_odds),
        cmocka_unit_test(mistakes_are_named_with_their_place),
        cmocka_unit_test(limits_are_enforced),
        cmocka_unit_test(explosive_grammars_end_within_their_size),
        cmocka_unit_test(built_in_grammars_match_what_they_generate),
        cmocka_unit_test(subtrees_are_found_in_broken_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
