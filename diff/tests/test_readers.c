// The readers of cases, replies and command lines, and the writer of cases.
#include "impl/reply.h"
#include "suite/case_write.h"
#include "util/escape.h"
#include "util/memory.h"
#include "util/words.h"
#include "verdict/verdict.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

static Suite *suite;
static Error error;

static Case *parse(const char *text) {
    return case_parse(suite, "t.ncs", text, strlen(text), CASE_STRICT, &error);
}

static void assert_contains(const char *text, const char *words) {
    if (!strstr(text, words))
        fail_msg("'%s' is not in '%s'", words, text);
}

static void malformed_cases_name_line_and_cause(void **state) {
    (void)state;
    static const char *const CASES[][2] = {
        {"", "t.ncs:1: the case expects nothing"},
        {"\n//@[v1] out: a\n", "t.ncs:2: the case expects nothing in the profile compat"},
        {"//@ out a\n", "t.ncs:1: expected a directive"},
        {"//@[v2] out: a\n", "unknown profile 'v2'"},
        {"//@[v1 out: a\n", "expected ']'"},
        {"//@ value: 1\n//@[v1] value: 2\n", "t.ncs:2: a second 'value'"},
        {"//@ value: 1\n//@ error: *\n", "cannot both"},
        {"//@ expect: orderly\n//@ error: *\n", "cannot stand beside"},
        {"//@ out: a\n//@ at: 1\n", "need an 'error' line"},
        {"//@ error:\n", "needs text"},
        {"//@ error: Type|Typo\n", "unknown error kind 'Typo'"},
        {"//@ error: Type\n//@ phase: lex\n", "belongs to the phase 'lex'"},
        {"//@ error: *\n//@ at: 1:0\n", "LINE:COLUMN"},
        {"//@ kind: Integer\n", "unknown value kind"},
        {"//@ out-match: (\n", "bad pattern"},
        {"//@ out-json: bare\n", "JSON string"},
        {"//@ warning: none\n//@ warning: W_CAP_UNUSED\n", "'none' cannot stand"},
        {"//@ limit: steps=9223372036854775808\n", "below 2^63"},
        {"//@ limit: step=1\n", "expected steps=N"},
        {"//@ grant: a b\n", "one grant"},
        {"//@ host: f returns 1.5\n", "string, integer or boolean"},
        {"//@ host: {\"call\":\"f\"}\n", "not a JSON object"},
        {"//@ host: f gives 1\n", "not 'gives'"},
        {"//@ file: a/../../b \"\"\n", "relative"},
        {"//@ file: /b \"\"\n", "relative"},
        {"//@ format: 2\n", "format 2 is newer"},
        {"//@[v1] rule: untriaged\n//@ profile: compat\n//@ out: a\n", "runs in no profile"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        assert_null(parse(CASES[i][0]));
        assert_contains(error.message, CASES[i][1]);
    }
}

static void source_is_sent_blanked_and_encoded(void **state) {
    (void)state;
    static const char *const CASES[][2] = {
        {"a\n  //@ out: x\nb //@ out: y", "a\n\nb //@ out: y\n"},
        {"\xEF\xBB\xBF//@ out: x\r\na\rb\r\n\r\n", "\na\rb\n"},
        {"//@ out: x\n//@ encode: bom crlf\na\n", "\xEF\xBB\xBF\r\n\r\na\r\n"},
        {"//@ out: x\na\r\t", "\na\n"},
        {"a\n//@ out: x\n//@ encode: no-final-newline\n", "a"},
        {"//@ out: x\n//@ source-json: \"a\\r\"\nignored\n", "a\r"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Case *test = parse(CASES[i][0]);
        assert_non_null(test);
        assert_string_equal(test->runs[0].request.source.data, CASES[i][1]);
        case_free(test);
    }
}

static void flawed_replies_are_faults(void **state) {
    (void)state;
    static const char *const REPLIES[][2] = {
        {"", "not a JSON object"},
        {"[7]", "not a JSON object"},
        {"{\"id\":7,\"value\":\"\xFF\"}", "not a JSON object"},
        {"{\"id\":7,\"value\":\"1\"} x", "not a JSON object"},
        {"{\"id\":\"7\",\"value\":\"1\"}", "\"id\""},
        {"{\"id\":7}", "neither"},
        {"{\"id\":7,\"value\":1}", "\"value\" must be a string"},
        {"{\"id\":7,\"value\":\"1\",\"output\":\"a\"}", "array of strings"},
        {"{\"id\":7,\"value\":\"1\",\"effects\":[1]}", "array of strings"},
        {"{\"id\":7,\"value\":\"1\",\"steps\":-1}", "0 or more"},
        {"{\"id\":7,\"value\":\"1\",\"error\":{}}", "both"},
        {"{\"id\":7,\"error\":\"Type\"}", "must be an object"},
        {"{\"id\":7,\"error\":{\"kind\":\"Type\"}}", "\"phase\""},
        {"{\"id\":7,\"error\":{\"phase\":\"protocol\",\"kind\":\"Other\"}}", "not an error phase"},
        {"{\"id\":7,\"error\":{\"phase\":\"run\",\"kind\":\"Type\\u0000\"}}", "not an error kind"},
    };
    for (size_t i = 0; i < COUNT_OF(REPLIES); i++) {
        Outcome outcome = {0};
        reply_parse(suite, REPLIES[i][0], strlen(REPLIES[i][0]), 7, &outcome);
        assert_int_equal(outcome.status, OUTCOME_BAD_REPLY);
        assert_contains(outcome.fault.data, REPLIES[i][1]);
        outcome_free(&outcome);
    }
}

static void command_lines_split_as_in_a_shell(void **state) {
    (void)state;
    TextList words = {0};
    assert_true(words_split(" a\\ b 'c \"d\\' \"e\\\"\\n$x\"f '' *", &words, &error));
    Text joined = list_join(&words, "|");
    assert_string_equal(joined.data, "a b|c \"d\\|e\"\\n$xf||*");
    text_free(&joined);
    list_free(&words);
}

static unsigned seed = 1;

static size_t below(size_t count) {
    return (size_t)rand_r(&seed) % count;
}

static Text awkward_text(void) {
    static const char *const PIECES[] = {"a",  " ",    "\t",           "\"",  "\\", "#", "é",
                                         "\r", "\x1b", "\xEF\xBB\xBF", "//@", "7",  "=", "none"};
    Text text = text_from("");
    for (size_t count = below(4); count > 0; count--)
        text_add(&text, PIECES[below(COUNT_OF(PIECES))]);
    if (below(10) == 0)
        text_add_char(&text, '\0');
    return text;
}

static json_t *awkward_json(void) {
    Text text = awkward_text();
    json_t *string = json_from_text(&text);
    text_free(&text);
    return string;
}

static Request awkward_request(void) {
    Request request = {.profile = "compat", .source = awkward_text()};
    text_add(&request.source, below(2) ? "end\n" : "end");
    request.limits[below(LIMIT_COUNT)] = (Limit){true, (int64_t)below(100)};
    request.grants = json_pack("[{ss so} {ss si}]", "name", "a", "scope", awkward_json(), "name",
                               "b", "scope", (int)below(9) - 4);
    request.host = json_pack("[{ss ss so}]", "call", "f::g", "needs", "a",
                             below(2) ? "returns" : "fails", awkward_json());
    request.files = json_pack("[{ss so}]", "path", "a/b", "text", awkward_json());
    return request;
}

static Outcome awkward_outcome(void) {
    Outcome outcome = {.reported = PART_VALUE | PART_EFFECTS, .value = awkward_text()};
    for (size_t count = below(3); count > 0; count--) {
        list_push(&outcome.output, awkward_text());
        list_push(&outcome.effects, awkward_text());
    }
    return outcome;
}

static Text encode_without_blank_lines(const Request *request) {
    Request copy = request_copy(request);
    for (const char *newline; (newline = memchr(copy.source.data, '\n', copy.source.length - 1));)
        text_remove(&copy.source, (size_t)(newline - copy.source.data), 1);
    Text line = {0};
    request_encode(&copy, 1, &line);
    request_free(&copy);
    return line;
}

static void written_case_asks_and_expects_the_same(void **state) {
    (void)state;
    for (int round = 0; round < 2000; round++) {
        Request request = awkward_request();
        Outcome outcome = awkward_outcome();
        Text file = case_write(suite, &(CaseHeading){.about = "two\nlines"}, &request, &outcome);
        Case *test = case_parse(suite, "t.ncs", file.data, file.length, CASE_STRICT, &error);
        assert_string_equal(test ? "" : error.message, "");
        const CaseRun *run = &test->runs[list_find(&suite->profiles, "compat")];

        Text sent = encode_without_blank_lines(&run->request);
        Text wanted = encode_without_blank_lines(&request);
        assert_string_equal(sent.data, wanted.data);
        Verdict verdict = verdict_judge(suite, &run->expect, &outcome);
        assert_int_equal(verdict.kind, VERDICT_PASS);

        verdict_free(&verdict);
        text_free(&sent);
        text_free(&wanted);
        case_free(test);
        text_free(&file);
        outcome_free(&outcome);
        request_free(&request);
    }
}

static void outcome_survives_json(void **state) {
    (void)state;
    static const char *const OUTCOMES[] = {
        "{\"status\":\"value\",\"output\":[\"a\\u0000\"],\"effects\":[],\"value\":\"\",\"steps\":"
        "0}",
        "{\"status\":\"error\",\"output\":[],\"warnings\":[\"W\"],\"error\":{\"kind\":\"Type\","
        "\"line\":2}}",
        "{\"status\":\"crash\",\"output\":[],\"fault\":\"died\",\"signal\":6,\"stderr\":\"why\"}",
    };
    for (size_t i = 0; i < COUNT_OF(OUTCOMES); i++) {
        json_t *before = json_loads(OUTCOMES[i], JSON_ALLOW_NUL, NULL);
        Outcome outcome;
        assert_true(outcome_from_json(before, &outcome));
        json_t *after = outcome_to_json(&outcome);
        assert_true(json_equal(before, after));
        json_decref(before);
        json_decref(after);
        outcome_free(&outcome);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(malformed_cases_name_line_and_cause),
        cmocka_unit_test(source_is_sent_blanked_and_encoded),
        cmocka_unit_test(flawed_replies_are_faults),
        cmocka_unit_test(command_lines_split_as_in_a_shell),
        cmocka_unit_test(written_case_asks_and_expects_the_same),
        cmocka_unit_test(outcome_survives_json),
    };
    suite = suite_load("ncscript", &error);
    if (!suite) {
        complain("%s", error.message);
        return 1;
    }
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    suite_free(suite);
    return failures;
}
