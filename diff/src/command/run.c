// ncs-conform run: cases to verdicts.
#include "command/options.h"
#include "impl/process.h"
#include "record/gate.h"
#include "record/record.h"
#include "record/report.h"
#include "record/summary.h"
#include "render/render.h"
#include "suite/selection.h"
#include "util/escape.h"
#include "util/files.h"
#include "util/terminal.h"

// The reports that go to files. Standard output has a report of its own.
enum {
    FILE_JSON,
    FILE_JUNIT,
    FILE_HTML,
    FILE_COUNT
};

// The record is streamed. These are made from the whole of it, once the run has ended.
static Render *const RENDERS[FILE_COUNT] = {[FILE_JUNIT] = render_junit, [FILE_HTML] = render_html};

typedef struct {
    Options options;
    bool tap;
    bool verbose;
    const char *baseline_path;
    const char *report_paths[FILE_COUNT];
    TextList rules;

    TextList files;
    TextList profiles;
    Baseline baseline;
    Gate gate;
    Impl *impl;
    Text repeat;
    json_t *head;
    json_t *summary;
    json_t *results; // NULL unless a report needs them kept
    AtomicFile report_files[FILE_COUNT];
    Report reports[2]; // standard output, and the record
    size_t report_count;
    Error error;
} Run;

static bool load_baseline(Run *run) {
    if (!run->baseline_path)
        return !run->gate.updating || fail(&run->error, "--update-baseline needs --baseline FILE");
    run->gate.baseline = &run->baseline;
    return baseline_load(&run->baseline, run->baseline_path, run->gate.updating, &run->error);
}

static bool check_rules(Run *run) {
    for (size_t i = 0; i < run->rules.count; i++) {
        if (!suite_find_rule(run->options.suite, run->rules.items[i].data, &run->error))
            return false;
    }
    return true;
}

static bool open_implementation(Run *run) {
    const Options *options = &run->options;
    run->impl = impl_open(options->suite, options->impls, &options->settings, &run->error);
    if (!run->impl ||
        !choose_profiles(options->suite, run->impl, options->profile, &run->profiles, &run->error))
        return false;
    if (options->profile && !list_has(&impl_hello(run->impl)->profiles, options->profile))
        complain("note: the implementation does not claim the profile %s; testing it all the same",
                 options->profile);
    return true;
}

static bool open_reports(Run *run) {
    run->head = record_head(run->options.suite, run->impl, &run->profiles, run->gate.strict);
    run->summary = summary_new();
    run->repeat = options_repeat(&run->options, "run");
    text_add(&run->repeat, run->gate.strict ? " --strict" : "");

    run->reports[run->report_count++] =
        (Report){.format = run->tap ? &TAP_FORMAT : &TERMINAL_FORMAT,
                 .stream = stdout,
                 .head = run->head,
                 .verbose = run->verbose};
    for (size_t i = 0; i < FILE_COUNT; i++) {
        if (!run->report_paths[i])
            continue;
        if (!atomic_open(&run->report_files[i], run->report_paths[i], &run->error))
            return false;
        if (i == FILE_JSON)
            run->reports[run->report_count++] = (Report){
                .format = &JSON_FORMAT, .stream = run->report_files[i].stream, .head = run->head};
        else if (!run->results)
            run->results = json_array();
    }
    return true;
}

static bool take_verdict(void *context, const Judged *judged) {
    Run *run = context;
    json_t *result = record_result(judged);
    gate_result(&run->gate, judged, result);
    // Standard output never shows the details of a plain pass, and most results are one.
    if (run->report_count > 1 || run->results || judged->verdict->kind == VERDICT_FAIL ||
        record_flag(result, "blocking"))
        record_add_details(result, judged, run->repeat.data);
    summary_add(run->summary, result);
    for (size_t i = 0; i < run->report_count; i++)
        report_result(&run->reports[i], result);
    if (run->results)
        json_array_append(run->results, result);
    json_decref(result);

    progress_show("%zu of %zu cases, %lld failed", judged->file_index + 1, run->files.count,
                  record_number(run->summary, "failed"));
    return !ferror(stdout);
}

// Says why on standard error when it returns false.
static bool run_cases(Run *run) {
    double start = clock_seconds();
    Runner runner = {run->options.suite, run->impl,    &run->files, &run->profiles,
                     &run->rules,        take_verdict, run};
    if (!runner_run(&runner)) {
        if (process_interrupted())
            complain("interrupted after %lld results; no file was written",
                     record_number(run->summary, "total"));
        return false;
    }
    if (record_number(run->summary, "total") == 0) {
        Text profiles = list_join(&run->profiles, " or ");
        complain("no case selected: none of them runs in %s%s", profiles.data,
                 run->rules.count > 0 ? " and cites a rule given with --rule" : "");
        text_free(&profiles);
        return false;
    }
    gate_summary(&run->gate, run->options.suite, run->summary);
    json_put(run->summary, "stray_faults", json_integer((json_int_t)impl_stray_faults(run->impl)));
    json_put(run->summary, "microseconds",
             json_integer((json_int_t)((clock_seconds() - start) * 1e6)));
    return true;
}

static void warn_of_stray_faults(const Run *run) {
    if (impl_stray_faults(run->impl) > 0)
        complain("warning: %zu time(s) the adapter crashed, hung or wrote between two requests, "
                 "where no case "
                 "can be blamed; it should finish all its work on a script before it replies",
                 impl_stray_faults(run->impl));
}

static void render_files(const Run *run) {
    Material material = material_new();
    json_t *record = json_copy(run->head);
    json_object_set(record, "results", run->results);
    json_object_set(record, "summary", run->summary);
    json_array_append_new(material.records, record);
    for (size_t i = 0; i < FILE_COUNT; i++) {
        if (!run->report_paths[i] || !RENDERS[i])
            continue;
        Text text = {0};
        RENDERS[i](&material, &text);
        fwrite(text.data, 1, text.length, run->report_files[i].stream);
        text_free(&text);
    }
    material_free(&material);
}

static bool save_files(Run *run) {
    if (run->results)
        render_files(run);
    for (size_t i = 0; i < FILE_COUNT; i++) {
        if (run->report_paths[i] && !atomic_commit(&run->report_files[i], &run->error))
            return false;
    }
    if (!run->gate.updating || summary_is_all_skips(run->summary))
        return true;
    Baseline *baseline = &run->baseline;
    if (!baseline_save(baseline, &run->error))
        return false;
    complain("updated %s: %zu added, %zu changed, %zu removed", baseline->path, baseline->added,
             baseline->changed, baseline->dropped);
    return true;
}

static int execute(Run *run) {
    const Options *options = &run->options;
    if (!select_cases(options->suite, &options->paths, options->filter, &run->files, &run->error) ||
        !check_rules(run) || !load_baseline(run) || !open_implementation(run) || !open_reports(run))
        return trouble(&run->error);

    for (size_t i = 0; i < run->report_count; i++)
        report_begin(&run->reports[i]);
    if (!run_cases(run)) {
        report_end(&run->reports[0], NULL);
        return STATUS_TROUBLE;
    }
    for (size_t i = 0; i < run->report_count; i++)
        report_end(&run->reports[i], run->summary);
    warn_of_stray_faults(run);
    if (!save_files(run))
        return trouble(&run->error);
    if (summary_is_all_skips(run->summary)) {
        complain("every case was skipped, so nothing was tested");
        return STATUS_TROUBLE;
    }
    return record_flag(run->summary, "ok") ? STATUS_OK : STATUS_FAILED;
}

static void run_free(Run *run) {
    for (size_t i = 0; i < FILE_COUNT; i++)
        atomic_discard(&run->report_files[i]);
    json_decref(run->results);
    json_decref(run->summary);
    json_decref(run->head);
    text_free(&run->repeat);
    impl_close(run->impl);
    baseline_free(&run->baseline);
    list_free(&run->profiles);
    list_free(&run->files);
    list_free(&run->rules);
    options_free(&run->options);
}

static int run_main(int argc, char **argv) {
    Run run = {0};
    const Option own[] = {
        {"rule", "ID", "only the cases of this rule; may be repeated", .list = &run.rules},
        {"strict", NULL, "advisory cases fail the run too", .flag = &run.gate.strict},
        {"baseline", "FILE", "the known failures", .file = &run.baseline_path},
        {"update-baseline", NULL, "rewrite that file from this run", .flag = &run.gate.updating},
        {"tap", NULL, "write TAP on standard output", .flag = &run.tap},
        {"json", "FILE", "write the run's record", .file = &run.report_paths[FILE_JSON]},
        {"junit", "FILE", "write JUnit XML", .file = &run.report_paths[FILE_JUNIT]},
        {"html", "FILE", "write a page to browse the results",
         .file = &run.report_paths[FILE_HTML]},
        {"verbose", NULL, "list passes, skips and known failures too", .flag = &run.verbose},
        {0},
    };
    int status;
    if (options_parse(&run_command, argc, argv,
                      TAKES_IMPL | TAKES_SUITE | TAKES_PROFILE | TAKES_FILTER | TAKES_PATHS, own,
                      &run.options, &status))
        status = execute(&run);
    run_free(&run);
    return status;
}

const Command run_command = {
    .name = "run",
    .summary = "run cases on an implementation and judge them",
    .usage = "[OPTION...] [PATH...]",
    .description = "Runs the suite, or the case files and folders given, in every profile that the "
                   "implementation\n"
                   "claims. A PATH may be relative to the suite. The default implementation is the "
                   "suite's own.",
    .example = "ncs-conform run --adapter ./my-adapter --json run.json\n"
               "ncs-conform run --impl mine.ini --baseline known.txt --update-baseline",
    .run = run_main,
};
