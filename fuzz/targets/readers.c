// Fuzzes the harness's readers of what users and implementations write. Each input is offered to
// all of them: as a case, a reply, a hello, a recorded entry, a run's record, a baseline and an
// INI file.
#include "campaign/recording.h"
#include "impl/reply.h"
#include "record/record.h"
#include "render/render.h"
#include "suite/case_write.h"
#include "target.h"
#include "util/escape.h"
#include "util/files.h"
#include "util/locate.h"
#include "util/memory.h"
#include "verdict/baseline.h"
#include "verdict/verdict.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <unistr.h>

// Small enough that a rewritten baseline fits in a pipe.
#define MAX_BASELINE_BYTES 8192
#define REQUEST_ID 1

const char *ncs_mutator_default_grammar(void) {
    return "json";
}

// A fuzzing service runs the target far from the checkout, with a copy of the suite beside it.
static const Suite *the_suite(void) {
    static Suite *suite;
    if (!suite) {
        char *copy = xformat("%s/fuzz-readers-suite", locate_programs());
        Error error;
        suite = suite_load(is_folder(copy) ? copy : NULL, &error);
        free(copy);
        EXPECT(suite, "set-up", "%s", error.message);
    }
    return suite;
}

static void expect_named(const Error *error, const char *path) {
    EXPECT(starts_with(error->message, path) && strlen(error->message) > strlen(path) + 2,
           "error-names-file", "%s is refused with `%s`", path, error->message);
}

// Frees both.
static void expect_same(const char *oracle, Text before, Text after) {
    EXPECT(text_equal(&before, &after), oracle, "\n%s\nbecame\n%s", text_string(&before),
           text_string(&after));
    text_free(&before);
    text_free(&after);
}

// Releases the value.
static void add_json(Text *text, json_t *value) {
    text_add_json_value(text, value);
    json_decref(value);
}

// ---- Cases ----

static Case *parse_case(const Text *file, CaseMode mode, Error *error) {
    return case_parse(the_suite(), "case.ncs", text_string(file), file->length, mode, error);
}

static Text describe_case(const Case *test) {
    Text text = {0};
    for (size_t i = 0; test && i < test->run_count; i++) {
        if (test->runs[i].level == LEVEL_ABSENT)
            continue;
        text_add(&text, level_name(test->runs[i].level));
        request_encode(&test->runs[i].request, REQUEST_ID, &text);
        add_json(&text, record_expectation(&test->runs[i].expect));
    }
    return text;
}

// How a case is saved never matters.
static void check_saved_on_windows(const Case *test) {
    Text file = text_from("\xEF\xBB\xBF");
    for (size_t i = 0; i < test->text.length; i++) {
        if (test->text.data[i] == '\n')
            text_add_char(&file, '\r');
        text_add_char(&file, test->text.data[i]);
    }
    Error error;
    Case *again = parse_case(&file, CASE_SCRIPT, &error);
    expect_same("case-encoding", describe_case(test), describe_case(again));
    case_free(again);
    text_free(&file);
}

// A written case has blank lines where its directives were, and none at its end.
static Text describe_request(const Request *request) {
    static const char BLANK[] = " \t\n\xEF\xBB\xBF";
    const char *start = text_string(&request->source);
    const char *end = start + request->source.length;
    start += strspn(start, BLANK);
    while (end > start && end[-1] && strchr(BLANK, end[-1]))
        end--;
    Request bare = *request;
    bare.source = text_from_bytes(start, (size_t)(end - start));
    Text line = {0};
    request_encode(&bare, REQUEST_ID, &line);
    text_free(&bare.source);
    return line;
}

// A finding is saved as a case, which must send the same request and pass on the same outcome.
static void check_written_case(const Request *request, const Outcome *outcome) {
    const Suite *suite = the_suite();
    Text file = case_write(suite, &(CaseHeading){0}, request, outcome);
    Error error;
    Case *test = parse_case(&file, CASE_STRICT, &error);
    EXPECT(test, "case-written", "%s\n%s", error.message, file.data);
    const CaseRun *run = &test->runs[suite_profile(suite, request->profile, &error)];
    expect_same("case-written", describe_request(request), describe_request(&run->request));
    if (outcome && !outcome_is_fault(outcome)) {
        Verdict verdict = verdict_judge(suite, &run->expect, outcome);
        EXPECT(verdict.kind == VERDICT_PASS, "case-passes",
               "an outcome does not pass the case made from it:\n%s", file.data);
        verdict_free(&verdict);
    }
    case_free(test);
    text_free(&file);
}

static void check_fault_fails(const CaseRun *run) {
    Verdict verdict = verdict_judge(the_suite(), &run->expect, &(Outcome){.status = OUTCOME_CRASH});
    EXPECT(verdict.kind == VERDICT_FAIL, "crash-fails", "a crash does not fail the case");
    verdict_free(&verdict);
}

static void fuzz_case(const Text *input) {
    Error error;
    Case *test = parse_case(input, CASE_SCRIPT, &error);
    if (!test) {
        expect_named(&error, "case.ncs");
        return;
    }
    check_saved_on_windows(test);
    for (size_t i = 0; i < test->run_count; i++) {
        if (test->runs[i].level != LEVEL_ABSENT) {
            check_written_case(&test->runs[i].request, NULL);
            check_fault_fails(&test->runs[i]);
        }
    }
    case_free(test);
}

// ---- Replies and recordings ----

static Text describe_outcome(const Outcome *outcome) {
    Text text = {0};
    add_json(&text, outcome_to_json(outcome));
    return text;
}

static void check_outcome(const Outcome *outcome) {
    Text line = outcome_describe(outcome);
    EXPECT(is_plain_text(line.data, line.length), "inert-text",
           "an outcome's description is not safe for a terminal");
    text_free(&line);

    json_t *record = outcome_to_json(outcome);
    Outcome again;
    outcome_from_json(record, &again);
    expect_same("outcome-recorded", describe_outcome(outcome), describe_outcome(&again));
    outcome_free(&again);
    json_decref(record);
}

static void fuzz_reply(const Text *input, const json_t *object) {
    Outcome outcome = {0};
    reply_parse(the_suite(), input->data, input->length, REQUEST_ID, &outcome);
    check_outcome(&outcome);
    if (!outcome_is_fault(&outcome)) {
        bool has_error = json_is_object(json_object_get(object, "error"));
        EXPECT(json_integer_value(json_object_get(object, "id")) == REQUEST_ID &&
                   has_error != json_is_string(json_object_get(object, "value")) &&
                   has_error == (outcome.status == OUTCOME_ERROR),
               "reply-protocol", "a reply that breaks the protocol is accepted");
        check_written_case(&(Request){.profile = the_suite()->profiles.items[0].data}, &outcome);
    }
    outcome_free(&outcome);
}

static void fuzz_hello(const Text *input, const json_t *object) {
    Hello hello;
    Error error;
    EXPECT(!hello_parse(input->data, input->length, &hello, &error) ||
               (json_integer_value(json_object_get(object, "protocol")) == 1 &&
                hello.name.length > 0 && hello.profiles.count > 0),
           "reply-protocol", "a hello that breaks the protocol is accepted");
    hello_free(&hello);
}

static void fuzz_recorded_entry(json_t *object) {
    Program program = {0};
    Outcome outcome = {0};
    Error error;
    if (program_from_entry(&program, object, the_suite()->profiles.items[0].data, &error)) {
        EXPECT(recorded_outcome(&program, &outcome), "outcome-recorded",
               "an accepted entry has no outcome");
        check_outcome(&outcome);
    }
    outcome_free(&outcome);
    program_free(&program);
}

// ---- Readers that take a path. Their files are in memory, so a killed run leaves nothing. ----

typedef struct {
    int descriptor;
    char path[32];
} OpenFile;

static OpenFile name_file(int descriptor) {
    EXPECT(descriptor >= 0, "set-up", "cannot make a file in memory");
    OpenFile file = {.descriptor = descriptor};
    snprintf(file.path, sizeof file.path, "/proc/self/fd/%d", descriptor);
    return file;
}

static OpenFile file_of(const Text *content) {
    OpenFile file = name_file(memfd_create("input", 0));
    EXPECT(write(file.descriptor, content->data, content->length) == (ssize_t)content->length,
           "set-up", "cannot write a file in memory");
    return file;
}

static Text saved_baseline(Baseline *baseline) {
    int ends[2] = {-1, -1};
    EXPECT(pipe(ends) == 0, "set-up", "cannot make a pipe");
    OpenFile sink = name_file(ends[1]), source = name_file(ends[0]);
    Error error;
    baseline->path = sink.path;
    EXPECT(baseline_save(baseline, &error), "set-up", "%s", error.message);
    close(sink.descriptor);
    Text content = {0};
    ssize_t length =
        read(source.descriptor, text_reserve(&content, MAX_INPUT_BYTES), MAX_INPUT_BYTES);
    text_resize(&content, length > 0 ? (size_t)length : 0);
    close(source.descriptor);
    return content;
}

static Text describe_baseline(const Baseline *baseline) {
    Text text = {0};
    for (size_t i = 0; i < baseline->count; i++) {
        const BaselineEntry *entry = &baseline->entries[i];
        text_printf(&text, "%s\n%s\n%s\n%s\n%s\n", entry->name, entry->profile, entry->failure,
                    entry->reason, text_string(&entry->comments));
    }
    return text;
}

// Updating a baseline rewrites it, which must lose nothing.
static void check_baseline_rewritten(Baseline *baseline) {
    Text content = saved_baseline(baseline);
    OpenFile file = file_of(&content);
    Baseline again;
    Error error;
    EXPECT(baseline_load(&again, file.path, false, &error), "baseline-rewritten", "%s\n%s",
           error.message, content.data);
    expect_same("baseline-rewritten", describe_baseline(baseline), describe_baseline(&again));
    baseline_free(&again);
    close(file.descriptor);
    text_free(&content);
}

// Reports trust a record that was accepted, so each must cope with any such record.
static void fuzz_record(const char *path) {
    static Render *const REPORTS[] = {render_tap,   render_junit,    render_annotations,
                                      render_badge, render_markdown, render_html};
    Material material = material_new();
    Error error;
    if (!material_add(&material, path, &error))
        expect_named(&error, path);
    for (size_t i = 0; i < COUNT_OF(REPORTS) && json_array_size(material.records) > 0; i++) {
        Text report = {0};
        REPORTS[i](&material, &report);
        const char *bytes = text_string(&report);
        EXPECT(strcspn(bytes, "\a\b\r\x1B") == report.length &&
                   !u8_check((const uint8_t *)bytes, report.length),
               "inert-text", "a report holds a control character, or is not UTF-8:\n%s", bytes);
        text_free(&report);
    }
    material_free(&material);
}

static void fuzz_files(const Text *input, bool is_json) {
    OpenFile file = file_of(input);
    Error error;
    Baseline baseline;
    if (!baseline_load(&baseline, file.path, false, &error))
        expect_named(&error, file.path);
    else if (baseline.count > 0 && input->length <= MAX_BASELINE_BYTES)
        check_baseline_rewritten(&baseline);
    baseline_free(&baseline);

    IniFile ini;
    if (!ini_file_load(&ini, file.path, &error))
        expect_named(&error, file.path);
    ini_file_free(&ini);
    if (is_json)
        fuzz_record(file.path);
    close(file.descriptor);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size > MAX_INPUT_BYTES)
        return 0;
    Text input = text_from_bytes((const char *)data, size);
    json_t *object = json_loadb(input.data, input.length, JSON_ALLOW_NUL, NULL);
    fuzz_case(&input);
    fuzz_reply(&input, object);
    fuzz_hello(&input, object);
    if (object)
        fuzz_recorded_entry(object);
    fuzz_files(&input, object != NULL);
    json_decref(object);
    text_free(&input);
    return 0;
}
