// Turns a violation into a case file and an entry of the ledger.
#include "stress/trial.h"

#include "suite/case_write.h"
#include "util/escape.h"
#include "util/hash.h"
#include "util/memory.h"
#include "verdict/verdict.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_EXCERPT_BYTES = 600,
    MAX_STEM_BYTES = 150,
};

Violation violation_make(Check check, const Request *request, const Outcome *actual,
                         const char *format, ...) {
    char what[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(what, sizeof what, format, arguments);
    va_end(arguments);
    return (Violation){.check = check,
                       .request = request_copy(request),
                       .actual = outcome_copy(actual),
                       .what = text_from(what)};
}

void violation_free(Violation *violation) {
    request_free(&violation->request);
    outcome_free(&violation->actual);
    outcome_free(&violation->expected);
    text_free(&violation->what);
    *violation = (Violation){.check = CHECK_COUNT};
}

// A rule that the profile lacks would keep the case from running.
static const Rule *rule_of(const Trial *trial, const Violation *violation) {
    const Rule *rule = violation->rule ? violation->rule : trial->rig->kit->rules[violation->check];
    return rule->levels[trial->profile] == LEVEL_ABSENT ? &trial->rig->options->suite->untriaged
                                                        : rule;
}

// violations/SUBJECT.PROFILE.CHECK.EXTENSION, with a hash where the subject had to be respelled.
static char *file_name(const Trial *trial, const Violation *violation) {
    Text stem = text_from(trial->name);
    uint64_t hash = hash_text(&stem);
    if (!trial->family) {
        const char *dot = strrchr(stem.data, '.');
        size_t length = dot ? (size_t)(dot - stem.data) : stem.length;
        text_resize(&stem, length < MAX_STEM_BYTES ? length : MAX_STEM_BYTES);
    }
    for (size_t i = 0; i < stem.length; i++)
        stem.data[i] = isalnum((unsigned char)stem.data[i]) ? stem.data[i] : '-';
    if (!trial->family)
        text_printf(&stem, "-%04x", (unsigned)(hash & 0xFFFF));
    char *name = xformat("%s/%s.%s.%s%s", VIOLATIONS_FOLDER, stem.data, violation->request.profile,
                         CHECKS[violation->check].name,
                         trial->rig->options->suite->extensions.items[0].data);
    text_free(&stem);
    return name;
}

static Text write_case(const Trial *trial, const Violation *violation) {
    const Suite *suite = trial->rig->options->suite;
    Text about = text_from(trial->name);
    if (violation->size > 0)
        text_printf(&about, " at size %" PRId64, violation->size);
    char *notes =
        xformat("Broken: %s.\nSeen: %s", CHECKS[violation->check].about, violation->what.data);
    CaseHeading heading = {rule_of(trial, violation)->id, about.data, notes};
    Text text = case_write(suite, &heading, &violation->request,
                           violation->has_expected ? &violation->expected : NULL);
    if (violation->forbids_effects)
        text_printf(&text, "%s@ effect: none\n", suite->comment);
    free(notes);
    text_free(&about);
    return text;
}

// Whether `ncs-conform run` would fail the case, given the outcome that was seen.
static bool case_shows_it(const Trial *trial, const Violation *violation, const Text *text) {
    const Suite *suite = trial->rig->options->suite;
    Error ignored;
    // `run` looks at one outcome, in a process whose past and whose size it does not know.
    Case *test = violation->check == CHECK_REPEAT || violation->actual.status == OUTCOME_MEMORY
                     ? NULL
                     : case_parse(suite, "", text->data, text->length, CASE_STRICT, &ignored);
    if (!test)
        return false;
    Verdict verdict = verdict_judge(suite, &test->runs[trial->profile].expect, &violation->actual);
    bool fails = verdict.kind == VERDICT_FAIL;
    verdict_free(&verdict);
    case_free(test);
    return fails;
}

static json_t *take_text(Text text) {
    json_t *string = json_from_text(&text);
    text_free(&text);
    return string;
}

// It names the case from the campaign's folder, so that the folder can be moved or merged.
static Text run_command_for(const Trial *trial, const Violation *violation, const char *file,
                            Level level) {
    Options options = *trial->rig->options;
    if (violation->timeout > 0)
        options.settings.timeout = violation->timeout;
    Text command = options_repeat(&options, "run");
    text_printf(&command, "%s DIR/%s", level == LEVEL_ADVISORY ? " --strict" : "", file);
    return command;
}

static Text stress_command_for(const Trial *trial, const Violation *violation) {
    const Rig *rig = trial->rig;
    Text command = options_repeat(rig->options, "stress");
    text_add(&command, " --profile ");
    text_add_shell_word(&command, violation->request.profile);
    text_add(&command, " --only ");
    text_add_shell_word(&command, trial->name);
    if (violation->size > 0)
        text_printf(&command, " --size %" PRId64, violation->size);
    if (violation->budgets != &rig->kit->sweep) {
        text_add(&command, " --budgets ");
        text_add_shell_word(&command, violation->budgets->name);
    }
    if (rig->slack > 1)
        text_printf(&command, " --slack %" PRId64, rig->slack);
    if (violation->budgets == &rig->kit->sweep || trial->pass > 0)
        text_printf(&command, " --seed %" PRId64, rig->seed);
    if (trial->pass > 0)
        text_printf(&command, " --count %" PRId64, trial->pass + 1);
    text_add(&command, " --out again");
    return command;
}

static json_t *excerpt_of(const Text *source) {
    size_t start = strspn(text_string(source), "\n");
    size_t end = clipped_length(source, start + MAX_EXCERPT_BYTES);
    return json_from_bytes(text_string(source) + start, end - start);
}

static json_t *violation_to_json(const Trial *trial, const Violation *violation, const Text *text) {
    const Rule *rule = rule_of(trial, violation);
    Level level = rule->levels[trial->profile];
    char *file = file_name(trial, violation);
    json_t *entry = json_pack(
        "{ss ss so so so so so s[s] so}", "check", CHECKS[violation->check].name, "level",
        level_name(level), "subject", json_from_string(trial->name), "group",
        json_from_string(trial->group), "profile", json_from_string(violation->request.profile),
        "budgets", json_from_string(violation->budgets->name), "limits",
        take_text(limits_describe(violation->request.limits)), "rules", rule->id, "what",
        json_from_text(&violation->what));
    if (violation->size > 0)
        json_put(entry, "size", json_integer(violation->size));
    if (violation->actual.stderr_tail.length > 0)
        json_put(entry, "stderr", json_from_text(&violation->actual.stderr_tail));
    json_put(entry, "trial", json_integer(trial->number));
    json_put(entry, "case", json_from_string(file));
    json_put(entry, "excerpt", excerpt_of(&violation->request.source));
    json_put(entry, "repeat", take_text(stress_command_for(trial, violation)));
    if (case_shows_it(trial, violation, text))
        json_put(entry, "run", take_text(run_command_for(trial, violation, file, level)));
    free(file);
    return entry;
}

bool violation_save(const Trial *trial, Violation *violation) {
    Rig *rig = trial->rig;
    Text text = write_case(trial, violation);
    bool ok = ledger_add_violation(&rig->ledger, violation_to_json(trial, violation, &text), &text,
                                   rig->out, &rig->error);
    text_free(&text);
    violation_free(violation);
    return ok;
}
