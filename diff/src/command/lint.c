// ncs-conform lint: checks cases without running them.
#include "command/options.h"
#include "record/record.h"
#include "suite/selection.h"
#include "util/escape.h"
#include "util/files.h"
#include "util/memory.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const Suite *suite;
    const char *file;
    Pattern *stray_directive;
    json_t *seen; // from all that a run sends and expects, to the first file with such a run
    size_t flaws;
} Linter;

static void report_flaw(Linter *linter, size_t line, const char *flaw, const char *detail) {
    complain("%s:%zu: %s%s", linter->file, line, flaw, detail);
    linter->flaws++;
}

static void check_lines(Linter *linter, const TextList *lines) {
    for (size_t i = 0; i < lines->count; i++) {
        const Text *line = &lines->items[i];
        if (!case_directive_start(linter->suite, line->data) &&
            pattern_matches(linter->stray_directive, line->data, line->length))
            report_flaw(linter, i + 1,
                        "this looks like a directive, but is ignored; one starts its line, with no "
                        "space before the @",
                        "");
    }
}

// Gives the earlier file that has the same run, or NULL.
static const char *find_twin(Linter *linter, const CaseRun *run) {
    // Directives leave blank lines, and the two may differ in how many they have.
    Request request = run->request;
    const char *source = text_string(&request.source);
    size_t blank = strspn(source, "\n");
    request.source =
        (Text){.data = (char *)source + blank, .length = request.source.length - blank};

    Text key = {0};
    request_encode(&request, 0, &key);
    json_t *expectation = record_expectation(&run->expect);
    text_add_json_value(&key, expectation);
    json_decref(expectation);
    const char *twin = json_string_value(json_object_get(linter->seen, key.data));
    if (!twin)
        json_put(linter->seen, key.data, json_from_string(linter->file));
    text_free(&key);
    return twin;
}

static void check_runs(Linter *linter, const Case *test, size_t line_count) {
    bool has_rule = false;
    bool points_outside = false;
    bool is_new = false;
    const char *twin = NULL;
    for (size_t i = 0; i < test->run_count; i++) {
        const CaseRun *run = &test->runs[i];
        if (run->level == LEVEL_ABSENT)
            continue;
        has_rule |= run->rule_count > 0;
        points_outside |= (size_t)run->expect.line > line_count;
        twin = find_twin(linter, run);
        is_new |= !twin;
    }
    if (!has_rule)
        report_flaw(linter, 1, "the case names no rule", "");
    if (points_outside)
        report_flaw(linter, 1, "'at' names a line past the end of the file", "");
    if (!is_new)
        report_flaw(linter, 1, "the same script with the same expectations as ", twin);
    if (test->unused_line)
        report_flaw(linter, (size_t)test->unused_line,
                    "this line is for a profile in which the case does not run", "");
}

// Returns false if the case is malformed.
static bool lint_file(Linter *linter, const char *file) {
    linter->file = path_from_here(file);
    Error error;
    Case *test = case_load(linter->suite, linter->file, CASE_STRICT, &error);
    if (!test) {
        trouble(&error);
        return false;
    }
    TextList lines = {0};
    list_add_lines(&lines, test->text.data, test->text.length);
    check_lines(linter, &lines);
    check_runs(linter, test, lines.count);
    list_free(&lines);
    case_free(test);
    return true;
}

static int lint_files(const Suite *suite, const TextList *files) {
    Error error;
    char *source = xformat("\\Q%s\\E\\s*@(\\[[^]]*\\])?\\s*(rule|out|out-json|out-match|value|kind|"
                           "error|at|warning|effect|live-bytes|limit|grant|host)\\s*:",
                           suite->comment);
    Linter linter = {.suite = suite,
                     .stray_directive = pattern_compile(source, PATTERN_SEARCH, &error)};
    free(source);
    if (!linter.stray_directive)
        return trouble(&error);

    linter.seen = json_object();
    size_t malformed = 0;
    for (size_t i = 0; i < files->count; i++)
        malformed += !lint_file(&linter, files->items[i].data);
    printf("%zu cases and %zu rules checked: %zu malformed, %zu other flaws\n", files->count,
           suite->rule_count, malformed, linter.flaws);
    json_decref(linter.seen);
    pattern_free(linter.stray_directive);
    return malformed > 0 ? STATUS_TROUBLE : linter.flaws > 0 ? STATUS_FAILED : STATUS_OK;
}

static int lint_main(int argc, char **argv) {
    Options options;
    int status;
    if (!options_parse(&lint_command, argc, argv, TAKES_SUITE | TAKES_FILTER | TAKES_PATHS, NULL,
                       &options, &status))
        return status;
    TextList files = {0};
    Error error;
    status = select_cases(options.suite, &options.paths, options.filter, &files, &error)
                 ? lint_files(options.suite, &files)
                 : trouble(&error);
    list_free(&files);
    options_free(&options);
    return status;
}

const Command lint_command = {
    .name = "lint",
    .summary = "check cases and rules without running anything",
    .usage = "[OPTION...] [PATH...]",
    .description =
        "Checks the suite, or the case files and folders given. A malformed case gives exit status "
        "2.\n"
        "A case that would run but has a flaw, such as no rule or a line that is ignored, gives 1.",
    .example = "ncs-conform lint my-new-cases/",
    .run = lint_main,
};
