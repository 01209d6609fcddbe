// ncs-conform reduce: shrinks one file on which implementations differ.
#include "campaign/examine.h"

#include "findings/finding.h"
#include "util/files.h"
#include "util/terminal.h"

typedef struct {
    const char *out;
    double seconds;
    int64_t trials;
} Flags;

static bool write_finding(const Panel *panel, const Difference *difference, const Program *program,
                          const char *out, Error *error) {
    Finding finding = finding_make(panel, difference, program->origin.data, out);
    complain("%s in %s: reduced from %zu to %zu bytes", finding.symptom.data,
             text_string(&finding.implementation), program->request.source.length,
             finding.source.length);
    bool ok = !out || file_write(out, finding.case_text.data, finding.case_text.length, error);
    if (!out)
        fwrite(finding.case_text.data, 1, finding.case_text.length, stdout);
    finding_free(&finding);
    return ok;
}

static bool reduce_program(const Panel *panel, const Program *program, const Flags *flags,
                           Error *error) {
    const char *path = program->origin.data;
    if (program->unfit)
        return fail(error, "%s does not run in the profile %s", path, panel->profile);
    if (!panel_can_run(panel, &program->request))
        return fail(error, "%s needs a feature that an implementation does not claim", path);

    Examination examination;
    bool ok = examine(&examination, panel, program) || fail(error, "interrupted");
    if (ok && examination.difference_count == 0)
        ok = fail(error, "%s: nothing to reduce: %s", path,
                  examination.relation == RELATION_INCONCLUSIVE ? "a budget or the time ran out"
                  : panel->count == 1                           ? "it causes no crash"
                                                                : "the implementations agree");
    if (ok) {
        Effort effort = {flags->trials, flags->seconds > 0 ? clock_seconds() + flags->seconds : 0};
        Difference *difference = &examination.differences[0];
        // After Ctrl-C, what was gained so far is still worth having.
        difference->cut_short |= !difference_reduce(panel, difference, KEEP_SYMPTOM, effort);
        ok = write_finding(panel, difference, program, flags->out, error);
    }
    examination_free(&examination);
    return ok;
}

static bool reduce_file(const Options *options, const Flags *flags, Error *error) {
    if (options->paths.count != 1)
        return fail(error, "reduce takes one file, not %zu", options->paths.count);
    Panel panel;
    Program program = {0};
    bool ok = panel_open(&panel, options, PANEL_COMPARES, NULL, options->profile, error) &&
              program_load(&program, panel.suite, panel.profile,
                           text_string(&options->paths.items[0]), error) &&
              reduce_program(&panel, &program, flags, error);
    program_free(&program);
    panel_close(&panel);
    return ok;
}

static int run_reduce(int argc, char **argv) {
    Flags flags = {.trials = 50000};
    const Option own[] = {
        {"out", "FILE", "write the case there, not to standard output", .string = &flags.out},
        {"time", "SECONDS", "stop after this long with the best so far", .seconds = &flags.seconds},
        {"trials", "N", "try at most N candidates (default 50000)", .count = &flags.trials},
        {0},
    };
    Options options;
    int status;
    if (!options_parse(&reduce_command, argc, argv,
                       TAKES_SUITE | TAKES_PROFILE | TAKES_IMPLS | TAKES_PATHS, own, &options,
                       &status))
        return status;
    Error error;
    status = reduce_file(&options, &flags, &error) ? STATUS_OK : trouble(&error);
    options_free(&options);
    return status;
}

const Command reduce_command = {
    .name = "reduce",
    .summary = "shrink a script on which implementations differ, or one crashes",
    .usage = "IMPL... FILE [--out FILE]",
    .description =
        "Finds the smallest script that still shows the same kind of difference as FILE, "
        "and writes it as a case. An implementation named alone is compared with the "
        "reference. FILE may be a plain script or a case, and is left as it is.",
    .example = "ncs-conform reduce --adapter ./my-adapter big.ncs --out small.ncs",
    .run = run_reduce,
};
