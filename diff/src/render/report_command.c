// ncs-conform report: records to reports.
#include "command/options.h"
#include "render/common.h"
#include "render/comparison.h"
#include "render/render.h"
#include "util/files.h"
#include "util/memory.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_PATHS = 64
};

enum {
    TAP,
    ANNOTATIONS,
    JUNIT,
    HTML,
    MARKDOWN,
    BADGE,
    COMPARISON,
    FORMAT_COUNT,
};

static const struct {
    Render *render;
    const char *name; // in the folder of --out
} FORMATS[FORMAT_COUNT] = {
    [TAP] = {render_tap, "conform.tap"},
    [ANNOTATIONS] = {render_annotations, "annotations.txt"},
    [JUNIT] = {render_junit, "junit.xml"},
    [HTML] = {render_html, "index.html"},
    [MARKDOWN] = {render_markdown, "summary.md"},
    [BADGE] = {render_badge, "badge.svg"},
    [COMPARISON] = {render_comparison, "comparison.txt"},
};

typedef struct {
    Options options;
    bool tap;
    bool annotations;
    bool verbose;
    const char *paths[FORMAT_COUNT]; // "-" is standard output
    const char *out;
    const char *earlier;
    Material material;
    Error error;
} Reporting;

static bool is_stdout(const char *path) {
    return path && strcmp(path, "-") == 0;
}

// A slip such as `--html run.json` must not cost a record.
static bool check_destination(Reporting *job, size_t format) {
    const char *path = job->paths[format];
    for (size_t i = 0; i < format; i++) {
        if (job->paths[i] && strcmp(job->paths[i], path) == 0)
            return fail(&job->error, "two reports would go to %s",
                        is_stdout(path) ? "standard output" : path);
    }
    bool is_input = job->earlier && is_same_file(job->earlier, path);
    for (size_t i = 0; i < job->options.paths.count; i++)
        is_input |= is_same_file(job->options.paths.items[i].data, path);
    return !is_input || fail(&job->error, "%s: the report would replace its own input", path);
}

static bool check_destinations(Reporting *job) {
    job->paths[TAP] = job->tap ? "-" : NULL;
    job->paths[ANNOTATIONS] = job->annotations ? "-" : NULL;
    for (size_t i = 0; i < FORMAT_COUNT; i++) {
        if (job->paths[i] && !check_destination(job, i))
            return false;
    }
    return true;
}

static bool load_material(Reporting *job) {
    const TextList *paths = &job->options.paths;
    if (paths->count > MAX_PATHS)
        return fail(&job->error, "a report takes at most %d records and campaigns", MAX_PATHS);
    for (size_t i = 0; i < paths->count; i++) {
        if (!material_add(&job->material, paths->items[i].data, &job->error))
            return false;
    }
    if (!material_subject(&job->material))
        return fail(&job->error, "no record given; `ncs-conform run --json FILE` writes one");
    return !job->earlier || material_set_earlier(&job->material, job->earlier, &job->error);
}

// main() notices a failed write to standard output.
static bool write_report(Reporting *job, Render *render, const char *path) {
    Text text = {0};
    render(&job->material, &text);
    bool ok = true;
    if (is_stdout(path))
        fwrite(text_string(&text), 1, text.length, stdout);
    else
        ok = file_write(path, text.data, text.length, &job->error);
    text_free(&text);
    return ok;
}

static bool write_folder(Reporting *job) {
    bool ok = true;
    for (size_t i = 0; ok && i < FORMAT_COUNT; i++) {
        char *path = xformat("%s/%s", job->out, FORMATS[i].name);
        if (i != COMPARISON || job->earlier)
            ok = write_report(job, FORMATS[i].render, path);
        else
            remove(path); // it is about other runs
        free(path);
    }
    return ok;
}

static void show_records(const Reporting *job) {
    for (size_t i = 0; i < json_array_size(job->material.records); i++) {
        Text text = text_from(i > 0 ? "\n" : "");
        Report report = {.format = &TERMINAL_FORMAT, .stream = stdout, .verbose = job->verbose};
        record_replay(json_array_get(job->material.records, i), report, &text);
        fwrite(text.data, 1, text.length, stdout);
        text_free(&text);
    }
}

static bool write_reports(Reporting *job) {
    bool any_chosen = job->out != NULL;
    bool stdout_is_free = job->out == NULL;
    for (size_t i = 0; i < FORMAT_COUNT; i++) {
        if (job->paths[i] && !write_report(job, FORMATS[i].render, job->paths[i]))
            return false;
        any_chosen |= job->paths[i] != NULL;
        stdout_is_free &= !is_stdout(job->paths[i]);
    }
    if (job->earlier && stdout_is_free)
        return write_report(job, render_comparison, "-");
    if (!any_chosen)
        show_records(job);
    return !job->out || write_folder(job);
}

static int execute(Reporting *job) {
    if (!check_destinations(job) || !load_material(job) || !write_reports(job))
        return trouble(&job->error);
    if (!job->earlier)
        return STATUS_OK;
    Comparison comparison =
        comparison_make(job->material.earlier, material_subject(&job->material));
    bool passes = comparison_passes(&comparison);
    comparison_free(&comparison);
    return passes ? STATUS_OK : STATUS_FAILED;
}

static int report_main(int argc, char **argv) {
    Reporting job = {.material = material_new()};
    const Option own[] = {
        {"out", "DIR", "write every report into this folder", .string = &job.out},
        {"html", "FILE", "write the page, with all the runs and campaigns",
         .string = &job.paths[HTML]},
        {"junit", "FILE", "write JUnit XML", .string = &job.paths[JUNIT]},
        {"markdown", "FILE", "write a summary in Markdown", .string = &job.paths[MARKDOWN]},
        {"badge", "FILE", "write an SVG badge", .string = &job.paths[BADGE]},
        {"tap", NULL, "write TAP on standard output", .flag = &job.tap},
        {"annotations", NULL, "write GitHub Actions annotations on standard output",
         .flag = &job.annotations},
        {"compare", "RECORD", "list what changed since this run; fail on a regression",
         .string = &job.earlier},
        {"verbose", NULL, "on the terminal, list passes, skips and known failures too",
         .flag = &job.verbose},
        {0},
    };
    int status;
    if (options_parse(&report_command, argc, argv, TAKES_PATHS, own, &job.options, &status))
        status = execute(&job);
    options_free(&job.options);
    material_free(&job.material);
    return status;
}

const Command report_command = {
    .name = "report",
    .summary = "turn the records of runs into a page, JUnit XML, a badge and more",
    .usage = "[OPTION...] RECORD... [CAMPAIGN-FOLDER...]",
    .description =
        "Makes reports from what `run --json` wrote, and from the --out folders of `stress` and "
        "`diff`.\n"
        "The page and the Markdown set the runs side by side; the other formats show the first.\n"
        "With no option, it repeats the terminal report. A FILE of - is standard output.",
    .example = "ncs-conform report mine.json reference.json --html page.html\n"
               "ncs-conform report today.json --compare yesterday.json",
    .run = report_main,
};
