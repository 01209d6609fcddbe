#include "suite/case.h"

#include "suite/directive.h"
#include "util/files.h"
#include "util/memory.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const Suite *suite;
    Draft drafts[MAX_PROFILES];
    int narrowed_line[MAX_PROFILES]; // the first line for that profile alone, or 0
    Text source;                     // the file with its directives blanked
    Text scratch;
    int line;
    int first_directive_line;
    Error *error;
} Reader;

const char *case_directive_start(const Suite *suite, const char *line) {
    while (*line == ' ' || *line == '\t')
        line++;
    if (*line != suite->comment[0] || !starts_with(line, suite->comment))
        return NULL;
    line += strlen(suite->comment);
    return *line == '@' ? line + 1 : NULL;
}

// Reads the "[a,b]" that may start a directive, giving a bit for each profile that it is for.
static bool read_profiles(Reader *reader, char **rest, unsigned *profiles) {
    *profiles = ~0U;
    if (**rest != '[')
        return true;
    char *names = *rest + 1;
    char *close = strchr(names, ']');
    if (!close)
        return fail(reader->error, "expected ']' after the profile's name");
    *close = '\0';
    *rest = close + 1;
    *profiles = 0;
    while (names) {
        int index = suite_profile(reader->suite, trim(strsep(&names, ",")), reader->error);
        if (index < 0)
            return false;
        *profiles |= 1U << index;
        if (!reader->narrowed_line[index])
            reader->narrowed_line[index] = reader->line;
    }
    return true;
}

static bool read_directive(Reader *reader, const char *start, size_t length) {
    if (memchr(start, '\0', length))
        return fail(reader->error, "a directive cannot hold a NUL byte; use a -json form");
    if (!reader->first_directive_line)
        reader->first_directive_line = reader->line;
    text_resize(&reader->scratch, 0);
    text_append(&reader->scratch, start, length);

    char *rest = trim(reader->scratch.data);
    unsigned profiles;
    if (!read_profiles(reader, &rest, &profiles))
        return false;
    const char *name = trim(strsep(&rest, ":"));
    if (!rest)
        return fail(reader->error, "expected a directive, as 'name: text', not '%s'", name);
    const char *text = trim(rest);
    for (size_t i = 0; i < reader->suite->profiles.count; i++) {
        if ((profiles & (1U << i)) && !directive_apply(&reader->drafts[i], name, text))
            return false;
    }
    return true;
}

// `text` ends in a newline.
static bool read_lines(Reader *reader, const Text *text) {
    const char *end = text->data + text->length;
    text_reserve(&reader->source, text->length);
    for (const char *line = text->data; line < end;) {
        const char *newline = memchr(line, '\n', (size_t)(end - line));
        const char *directive = case_directive_start(reader->suite, line);
        reader->line++;
        if (directive && !read_directive(reader, directive, (size_t)(newline - directive)))
            return false;
        const char *kept = directive ? newline : line;
        text_append(&reader->source, kept, (size_t)(newline + 1 - kept));
        line = newline + 1;
    }
    return true;
}

// However an editor left the end of the file, it becomes one newline.
static void settle_end(Text *text) {
    size_t length = text->length;
    while (length > 0 && text->data[length - 1] && strchr(" \t\r\n", text->data[length - 1]))
        length--;
    text_resize(text, length);
    if (length > 0)
        text_add_char(text, '\n');
}

static Text encode_source(const Text *source, unsigned encoding) {
    if (!encoding)
        return text_copy(source);
    size_t length = source->length;
    while ((encoding & ENCODE_NO_FINAL_NEWLINE) && length > 0 && source->data[length - 1] == '\n')
        length--;
    Text encoded = text_from(encoding & ENCODE_BOM ? "\xEF\xBB\xBF" : "");
    for (size_t i = 0; i < length; i++) {
        if (source->data[i] == '\n' && (encoding & ENCODE_CRLF))
            text_add_char(&encoded, '\r');
        text_add_char(&encoded, source->data[i]);
    }
    return encoded;
}

static Level level_of(const Draft *draft, bool case_has_rules) {
    const CaseRun *run = draft->run;
    if (draft->excluded || (draft->names_profiles && !draft->is_named) ||
        (case_has_rules && run->rule_count == 0))
        return LEVEL_ABSENT;
    for (size_t i = 0; i < run->rule_count; i++) {
        if (run->rules[i]->levels[draft->profile] == LEVEL_ADVISORY)
            return LEVEL_ADVISORY;
    }
    return LEVEL_REQUIRED;
}

static bool finish_run(Reader *reader, const Draft *draft, CaseMode mode) {
    CaseRun *run = draft->run;
    if (!draft->has_source)
        run->request.source = encode_source(&reader->source, draft->encoding);
    if (mode == CASE_STRICT && !run->expect.stated)
        return fail(
            reader->error,
            "the case expects nothing in the profile %s; add a line such as '%s@ out: TEXT'",
            run->request.profile, reader->suite->comment);
    return directives_check(draft) ||
           fail_in(reader->error, "in the profile %s", run->request.profile);
}

static bool finish_case(Reader *reader, Case *test, CaseMode mode) {
    reader->line = reader->first_directive_line ? reader->first_directive_line : 1;
    bool has_rules = false;
    for (size_t i = 0; i < test->run_count; i++)
        has_rules |= test->runs[i].rule_count > 0;

    bool runs_somewhere = false;
    for (size_t i = 0; i < test->run_count; i++) {
        test->runs[i].level = level_of(&reader->drafts[i], has_rules);
        if (test->runs[i].level == LEVEL_ABSENT) {
            if (reader->narrowed_line[i])
                test->unused_line = reader->narrowed_line[i];
            continue;
        }
        runs_somewhere = true;
        if (!finish_run(reader, &reader->drafts[i], mode))
            return false;
    }
    return runs_somewhere ||
           fail(
               reader->error,
               "the case runs in no profile: its rules and its 'profile' line have none in common");
}

static bool read_case(const Suite *suite, const char *path, CaseMode mode, Case *test,
                      Error *error) {
    if (!text_decode(&test->text, path, error))
        return false;
    settle_end(&test->text);

    Reader reader = {.suite = suite, .error = error};
    test->run_count = suite->profiles.count;
    test->runs = xalloc(test->run_count * sizeof *test->runs);
    for (size_t i = 0; i < test->run_count; i++) {
        test->runs[i].request.profile = suite->profiles.items[i].data;
        reader.drafts[i] =
            (Draft){.suite = suite, .profile = i, .run = &test->runs[i], .error = error};
    }
    bool ok = read_lines(&reader, &test->text) && finish_case(&reader, test, mode);
    text_free(&reader.source);
    text_free(&reader.scratch);
    return ok || fail_in(error, "%s:%d", path, reader.line);
}

Case *case_parse(const Suite *suite, const char *path, const char *bytes, size_t length,
                 CaseMode mode, Error *error) {
    Case *test = xalloc(sizeof *test);
    test->text = text_from_bytes(bytes, length);
    if (read_case(suite, path, mode, test, error))
        return test;
    case_free(test);
    return NULL;
}

Case *case_load(const Suite *suite, const char *path, CaseMode mode, Error *error) {
    Text content = {0};
    Case *test = file_read(path, &content, error)
                     ? case_parse(suite, path, content.data, content.length, mode, error)
                     : NULL;
    text_free(&content);
    return test;
}

static void expected_line_free(ExpectedLine *line) {
    text_free(&line->text);
    pattern_free(line->pattern);
}

static void expectation_free(Expectation *expect) {
    for (size_t i = 0; i < expect->output_count; i++)
        expected_line_free(&expect->output[i]);
    free(expect->output);
    expected_line_free(&expect->message);
    text_free(&expect->value);
    text_free(&expect->value_kind);
    text_free(&expect->phase);
    list_free(&expect->error_kinds);
    list_free(&expect->warnings);
    list_free(&expect->effects);
}

void case_free(Case *test) {
    if (!test)
        return;
    for (size_t i = 0; i < test->run_count; i++) {
        CaseRun *run = &test->runs[i];
        free(run->rules);
        text_free(&run->about);
        request_free(&run->request);
        expectation_free(&run->expect);
    }
    free(test->runs);
    text_free(&test->text);
    free(test);
}
