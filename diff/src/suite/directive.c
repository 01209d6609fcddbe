#include "suite/directive.h"

#include "suite/host_directive.h"
#include "util/escape.h"
#include "util/memory.h"
#include "util/suggest.h"

#include <stdlib.h>
#include <string.h>

// A directive's traits.
enum {
    REPEATS = 1 << 0,
    MAY_BE_EMPTY = 1 << 1,
    EACH_WORD = 1 << 2, // `apply` gets the words one by one
};

typedef struct {
    const char *name;
    bool (*apply)(Draft *draft, const char *text);
    unsigned states; // the Expected bit that it sets, if any
    unsigned traits;
} Directive;

static bool check_name(Draft *draft, const char *what, const char *name, const TextList *names) {
    return list_has(names, name) || fail_unknown(draft->error, what, name, names);
}

static bool read_json_string(Draft *draft, const char *text, Text *string) {
    json_error_t cause;
    json_t *value = json_loads(text, JSON_DECODE_ANY | JSON_ALLOW_NUL, &cause);
    bool ok = json_is_string(value);
    if (ok)
        *string = text_from_json(value);
    else
        fail(draft->error, "expected a JSON string in double quotes%s%s", value ? "" : ": ",
             value ? "" : cause.text);
    json_decref(value);
    return ok;
}

static bool apply_format(Draft *draft, const char *text) {
    return check_format_version(text, draft->error);
}

static bool apply_rule(Draft *draft, const char *id) {
    const Rule *rule = suite_find_rule(draft->suite, id, draft->error);
    if (!rule)
        return false;
    CaseRun *run = draft->run;
    for (size_t i = 0; i < run->rule_count; i++) {
        if (run->rules[i] == rule)
            return true;
    }
    *ARRAY_PUSH(run->rules, run->rule_count) = rule;
    draft->excluded |= rule->levels[draft->profile] == LEVEL_ABSENT;
    return true;
}

static bool apply_about(Draft *draft, const char *text) {
    if (draft->run->about.length > 0)
        text_add_char(&draft->run->about, ' ');
    text_add(&draft->run->about, text);
    return true;
}

static bool apply_profile(Draft *draft, const char *name) {
    draft->names_profiles = true;
    draft->is_named |= strcmp(name, draft->run->request.profile) == 0;
    return suite_profile(draft->suite, name, draft->error) >= 0;
}

static ExpectedLine *add_output_line(Draft *draft) {
    Expectation *expect = &draft->run->expect;
    return ARRAY_PUSH(expect->output, expect->output_count);
}

static bool apply_out(Draft *draft, const char *text) {
    add_output_line(draft)->text = text_from(text);
    return true;
}

static bool apply_out_json(Draft *draft, const char *text) {
    Text string = {0};
    if (!read_json_string(draft, text, &string))
        return false;
    TextList lines = {0};
    list_add_lines(&lines, string.data, string.length);
    for (size_t i = 0; i < lines.count; i++)
        add_output_line(draft)->text = text_copy(&lines.items[i]);
    list_free(&lines);
    text_free(&string);
    return true;
}

static bool read_pattern(Draft *draft, const char *text, PatternMode mode, ExpectedLine *line) {
    line->text = text_from(text);
    line->pattern = pattern_compile(text, mode, draft->error);
    return line->pattern != NULL;
}

static bool apply_out_match(Draft *draft, const char *text) {
    return read_pattern(draft, text, PATTERN_WHOLE, add_output_line(draft));
}

static bool apply_message(Draft *draft, const char *text) {
    return read_pattern(draft, text, PATTERN_SEARCH, &draft->run->expect.message);
}

static bool apply_value(Draft *draft, const char *text) {
    draft->run->expect.value = text_from(text);
    return true;
}

static bool apply_value_json(Draft *draft, const char *text) {
    return read_json_string(draft, text, &draft->run->expect.value);
}

static bool apply_kind(Draft *draft, const char *text) {
    draft->run->expect.value_kind = text_from(text);
    return check_name(draft, "value kind", text, &draft->suite->value_kinds);
}

static bool apply_error(Draft *draft, const char *text) {
    if (strcmp(text, "*") == 0)
        return true;
    TextList *kinds = &draft->run->expect.error_kinds;
    list_add_split(kinds, text, "|");
    for (size_t i = 0; i < kinds->count; i++) {
        if (!check_name(draft, "error kind", kinds->items[i].data, &draft->suite->error_kinds))
            return false;
    }
    return kinds->count > 0 || fail(draft->error, "expected error kinds joined by '|', or '*'");
}

static bool apply_phase(Draft *draft, const char *text) {
    draft->run->expect.phase = text_from(text);
    return check_name(draft, "phase", text, &draft->suite->phases);
}

static bool apply_at(Draft *draft, const char *text) {
    Expectation *expect = &draft->run->expect;
    char *copy = xstrdup(text);
    char *column = copy;
    bool ok = parse_count(strsep(&column, ":"), &expect->line) && expect->line > 0 &&
              (!column || (parse_count(column, &expect->column) && expect->column > 0));
    free(copy);
    return ok || fail(draft->error, "expected LINE or LINE:COLUMN, from 1, not '%s'", text);
}

static bool apply_live_bytes(Draft *draft, const char *text) {
    return parse_count(text, &draft->run->expect.live_bytes) ||
           fail(draft->error, "expected a number of bytes, not '%s'", text);
}

// Adds an item to a list for which "none" states that it is empty.
static bool add_unless_none(Draft *draft, const char *text, TextList *list, unsigned bit) {
    bool is_none = strcmp(text, "none") == 0;
    if ((draft->run->expect.stated & bit) && (is_none || list->count == 0))
        return fail(draft->error, "'none' cannot stand beside another line of its kind");
    if (!is_none)
        list_add(list, text);
    return true;
}

static bool apply_warning(Draft *draft, const char *code) {
    return (strcmp(code, "none") == 0 ||
            check_name(draft, "warning", code, &draft->suite->warnings)) &&
           add_unless_none(draft, code, &draft->run->expect.warnings, EXPECT_WARNINGS);
}

static bool apply_effect(Draft *draft, const char *text) {
    return add_unless_none(draft, text, &draft->run->expect.effects, EXPECT_EFFECTS);
}

static bool apply_effect_json(Draft *draft, const char *text) {
    TextList *effects = &draft->run->expect.effects;
    return read_json_string(draft, text, ARRAY_PUSH(effects->items, effects->count));
}

static bool apply_expect(Draft *draft, const char *text) {
    bool orderly = strcmp(text, "orderly") == 0;
    draft->run->expect.stated |= orderly ? EXPECT_ORDERLY : EXPECT_SUCCESS;
    return orderly || strcmp(text, "success") == 0 ||
           fail(draft->error, "expected 'orderly' or 'success', not '%s'", text);
}

static bool apply_limit(Draft *draft, const char *word) {
    for (int kind = 0; kind < LIMIT_COUNT; kind++) {
        size_t length = strlen(LIMIT_NAMES[kind]);
        if (!starts_with(word, LIMIT_NAMES[kind]) || word[length] != '=')
            continue;
        Limit *limit = &draft->run->request.limits[kind];
        if (limit->set)
            return fail(draft->error, "the limit '%s' is set twice", LIMIT_NAMES[kind]);
        limit->set = true;
        return parse_count(word + length + 1, &limit->value) ||
               fail(draft->error, "a limit is a whole number below 2^63, not '%s'",
                    word + length + 1);
    }
    return fail(draft->error, "expected steps=N, memory=N, depth=N or deadline_ms=N, not '%s'",
                word);
}

static bool add_entry(json_t **array, json_t *entry) {
    if (!entry)
        return false;
    if (!*array)
        *array = json_array();
    json_array_append_new(*array, entry);
    return true;
}

static bool apply_grant(Draft *draft, const char *text) {
    return add_entry(&draft->run->request.grants, grant_parse(text, draft->error));
}

static bool apply_host(Draft *draft, const char *text) {
    return add_entry(&draft->run->request.host, host_entry_parse(text, draft->error));
}

static bool apply_input(Draft *draft, const char *text) {
    return add_entry(&draft->run->request.input, json_from_string(text));
}

static bool apply_file(Draft *draft, const char *text) {
    return add_entry(&draft->run->request.files, file_entry_parse(text, draft->error));
}

static bool apply_encode(Draft *draft, const char *word) {
    // In the order of the Encoding bits.
    static const char *const NAMES[] = {"bom", "crlf", "no-final-newline"};
    for (size_t bit = 0; bit < COUNT_OF(NAMES); bit++) {
        if (strcmp(word, NAMES[bit]) == 0) {
            draft->encoding |= 1U << bit;
            return true;
        }
    }
    return fail(draft->error, "expected bom, crlf or no-final-newline, not '%s'", word);
}

static bool apply_source_json(Draft *draft, const char *text) {
    if (draft->has_source)
        return fail(draft->error, "the source is given twice");
    draft->has_source = true;
    return read_json_string(draft, text, &draft->run->request.source);
}

static const Directive DIRECTIVES[] = {
    {"rule", apply_rule, 0, EACH_WORD},
    {"about", apply_about, 0, 0},
    {"out", apply_out, EXPECT_OUTPUT, REPEATS | MAY_BE_EMPTY},
    {"out-json", apply_out_json, EXPECT_OUTPUT, REPEATS},
    {"out-match", apply_out_match, EXPECT_OUTPUT, REPEATS},
    {"value", apply_value, EXPECT_VALUE, MAY_BE_EMPTY},
    {"value-json", apply_value_json, EXPECT_VALUE, 0},
    {"kind", apply_kind, EXPECT_VALUE_KIND, 0},
    {"error", apply_error, EXPECT_ERROR, 0},
    {"phase", apply_phase, EXPECT_PHASE, 0},
    {"message", apply_message, EXPECT_MESSAGE, 0},
    {"at", apply_at, EXPECT_POSITION, 0},
    {"warning", apply_warning, EXPECT_WARNINGS, REPEATS},
    {"effect", apply_effect, EXPECT_EFFECTS, REPEATS},
    {"effect-json", apply_effect_json, EXPECT_EFFECTS, REPEATS},
    {"live-bytes", apply_live_bytes, EXPECT_LIVE_BYTES, 0},
    {"expect", apply_expect, 0, 0},
    {"profile", apply_profile, 0, EACH_WORD},
    {"limit", apply_limit, 0, EACH_WORD},
    {"grant", apply_grant, 0, 0},
    {"host", apply_host, 0, 0},
    {"input", apply_input, 0, MAY_BE_EMPTY},
    {"file", apply_file, 0, 0},
    {"encode", apply_encode, 0, EACH_WORD},
    {"source-json", apply_source_json, 0, 0},
    {"format", apply_format, 0, 0},
};

static const Directive *find_directive(const char *name, Error *error) {
    for (size_t i = 0; i < COUNT_OF(DIRECTIVES); i++) {
        if (strcmp(name, DIRECTIVES[i].name) == 0)
            return &DIRECTIVES[i];
    }
    TextList names = {0};
    for (size_t i = 0; i < COUNT_OF(DIRECTIVES); i++)
        list_add(&names, DIRECTIVES[i].name);
    fail_unknown(error, "directive", name, &names);
    list_free(&names);
    return NULL;
}

static bool apply_to_words(Draft *draft, const Directive *directive, const char *text) {
    TextList words = {0};
    list_add_split(&words, text, " \t,");
    bool ok = true;
    for (size_t i = 0; ok && i < words.count; i++)
        ok = directive->apply(draft, words.items[i].data);
    list_free(&words);
    return ok;
}

bool directive_apply(Draft *draft, const char *name, const char *text) {
    const Directive *directive = find_directive(name, draft->error);
    if (!directive)
        return false;
    if (!*text && !(directive->traits & MAY_BE_EMPTY))
        return fail(draft->error, "'%s' needs text after its colon", name);
    Expectation *expect = &draft->run->expect;
    if ((expect->stated & directive->states) && !(directive->traits & REPEATS))
        return fail(draft->error, "a second '%s' for the profile %s", name,
                    draft->run->request.profile);

    bool ok = directive->traits & EACH_WORD ? apply_to_words(draft, directive, text)
                                            : directive->apply(draft, text);
    expect->stated |= directive->states;
    return ok;
}

static bool phase_fits_kinds(const Suite *suite, const Expectation *expect) {
    for (size_t i = 0; i < expect->error_kinds.count; i++) {
        if (suite_phase_has_kind(suite, expect->phase.data, expect->error_kinds.items[i].data))
            return true;
    }
    return expect->error_kinds.count == 0;
}

bool directives_check(const Draft *draft) {
    const Expectation *expect = &draft->run->expect;
    bool has_value = expect->stated & (EXPECT_VALUE | EXPECT_VALUE_KIND | EXPECT_SUCCESS);
    bool has_error = expect->stated & EXPECT_ERROR;
    if (has_value && has_error)
        return fail(draft->error, "a run cannot both give a value and end in an error");
    if ((expect->stated & EXPECT_ORDERLY) && (has_value || has_error))
        return fail(draft->error,
                    "'expect: orderly' cannot stand beside an expected value or error");
    if (!has_error && (expect->stated & (EXPECT_PHASE | EXPECT_MESSAGE | EXPECT_POSITION)))
        return fail(draft->error, "'phase', 'message' and 'at' need an 'error' line");
    if ((expect->stated & EXPECT_PHASE) && !phase_fits_kinds(draft->suite, expect))
        return fail(draft->error, "no expected error kind belongs to the phase '%s'",
                    expect->phase.data);
    return true;
}
