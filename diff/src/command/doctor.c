// ncs-conform doctor: tries an implementation, and says in plain words what is wrong with the way
// it is connected.
#include "command/options.h"
#include "impl/process.h"
#include "suite/selection.h"
#include "util/escape.h"
#include "util/memory.h"
#include "util/suggest.h"
#include "util/terminal.h"
#include "verdict/runner.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum {
    SAMPLE_SIZE = 12,
    LONG_SCRIPT_BYTES = 200 << 10
};

typedef struct {
    const char *failure;
    const char *for_adapter;
    const char *for_command; // NULL: the same
} Advice;

static const Advice ADVICE[] = {
    {"crash",
     "The process must serve many requests, and turn a script's errors into \"error\" replies.",
     "If this is the command's way to report an error, add an [error] section that matches it."},
    {"timeout",
     "Write each reply as one line that ends in a newline, and flush it. Enforce each budget that "
     "you claim.",
     "Check that the command runs the file and exits, and that [flags] passes the budgets on."},
    {"bad-reply",
     "Standard output is for replies only, one JSON object a line. Capture the script's output, "
     "and log to standard error.",
     "Map what the command prints to the suite's names, in [kinds] or [phases]."},
    {"wrong-output",
     "\"output\" has one string for each print, without its newline, and is kept when the run "
     "fails. Each run starts afresh.",
     "Standard output must hold only what the script prints. A `stdout` pattern can take other "
     "text out."},
    {"wrong-value", "\"value\" is the display form of the result, and \"value_kind\" its kind.",
     "Check the groups of the [success] section."},
    {"wrong-effects",
     "\"effects\" lists the calls that reached the host, in order, as name(arguments).", NULL},
    {"wrong-position",
     "Lines and columns count from 1, in characters. Leave them out if they are unknown.", NULL},
    {"wrong-error", "Report the suite's own name for each error kind.",
     "Check the [error] sections and their order: the first that matches decides."},
    {"missing-error",
     "The error must reach the reply, and limits and grants must reach the interpreter.",
     "Check that an [error] section matches how the command reports this, and check [flags]."},
    {"unexpected-error",
     "The script must reach the interpreter unchanged, with its grants and host.",
     "Check the command line and [flags]."},
};

typedef struct {
    const Suite *suite;
    Impl *impl;
    Colors colors;
    TextList profiles;
    TextList unreported;
    TextList topics; // what has been explained already
    Request plain;   // a request that passed
    size_t passed;
    size_t problems;
} Doctor;

typedef enum {
    SAY_OK,
    SAY_NOTE,
    SAY_PROBLEM,
    SAY_MORE,
} Tone;

__attribute__((format(printf, 3, 4))) static void say(Doctor *doctor, Tone tone, const char *format,
                                                      ...) {
    static const char *const LABELS[] = {"ok", "note", "PROBLEM", ""};
    const char *const colors[] = {doctor->colors.green, doctor->colors.yellow, doctor->colors.red,
                                  ""};
    char words[2 * sizeof(Error)];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(words, sizeof words, format, arguments);
    va_end(arguments);

    Text shown = text_from("");
    text_add_visible(&shown, words, strlen(words));
    printf("%s%-8s%s %s\n", colors[tone], LABELS[tone], doctor->colors.reset, shown.data);
    fflush(stdout);
    text_free(&shown);
    doctor->problems += tone == SAY_PROBLEM;
}

static void say_list(Doctor *doctor, Tone tone, const char *words, const TextList *names) {
    Text joined = list_join(names, ", ");
    if (names->count > 0)
        say(doctor, tone, "%s: %s.", words, joined.data);
    text_free(&joined);
}

// An unknown name is ignored, so one that is close to a known name is most likely a slip.
static void check_names(Doctor *doctor, const char *what, const TextList *claimed,
                        const TextList *known) {
    for (size_t i = 0; i < claimed->count; i++) {
        const char *name = claimed->items[i].data;
        Error error;
        if (!list_has(known, name) && !fail_unknown(&error, what, name, known))
            say(doctor, nearest_name(name, known) ? SAY_PROBLEM : SAY_NOTE, "It claims an %s",
                error.message);
    }
}

static void check_claims(Doctor *doctor) {
    const Hello *hello = impl_hello(doctor->impl);
    TextList all = feature_names(~0U);
    TextList claimed = feature_names(hello->features);

    say(doctor, SAY_OK, "Found %s%s%s: %s", hello->name.data, hello->version.length ? " " : "",
        text_string(&hello->version), impl_command(doctor->impl));
    say_list(doctor, SAY_OK, "It claims the profiles", &hello->profiles);
    say_list(doctor, SAY_OK, "It claims the features", &claimed);

    check_names(doctor, "profile", &hello->profiles, &doctor->suite->profiles);
    check_names(doctor, "feature", &hello->unknown_features, &all);

    list_free(&claimed);
    list_free(&all);
}

// True the first time for each topic.
static bool is_news(Doctor *doctor, const char *topic) {
    if (list_has(&doctor->topics, topic))
        return false;
    list_add(&doctor->topics, topic);
    return true;
}

static void advise(Doctor *doctor, const char *failure) {
    for (size_t i = 0; i < COUNT_OF(ADVICE); i++) {
        const Advice *advice = &ADVICE[i];
        if (strcmp(advice->failure, failure) == 0)
            say(doctor, SAY_MORE, "%s",
                impl_is_adapter(doctor->impl) || !advice->for_command ? advice->for_adapter
                                                                      : advice->for_command);
    }
}

static bool take_verdict(void *context, const Judged *judged) {
    Doctor *doctor = context;
    const Verdict *verdict = judged->verdict;
    const char *name = case_name(doctor->suite, judged->file);
    for (size_t i = 0; i < verdict->unchecked.count; i++)
        list_add(&doctor->unreported, verdict->unchecked.items[i].data);
    if (verdict->kind == VERDICT_SKIP && is_news(doctor, verdict->skip_reason.data))
        say(doctor, SAY_NOTE, "Cases like %s will be skipped, since %s.", name,
            verdict->skip_reason.data);
    if (verdict->kind == VERDICT_PASS && doctor->passed++ == 0)
        doctor->plain = request_copy(&judged->run->request);
    if (verdict->kind != VERDICT_FAIL)
        return true;

    const Mismatch *mismatch = &verdict->mismatches[0];
    say(doctor, SAY_PROBLEM, "%s [%s], %s: expected %s; got %s", name, judged->run->request.profile,
        mismatch->what.data, mismatch->expected.data, mismatch->actual.data);
    if (judged->outcome->stderr_tail.length > 0)
        say(doctor, SAY_MORE, "Its standard error ends: %s", judged->outcome->stderr_tail.data);
    if (is_news(doctor, mismatch->failure))
        advise(doctor, mismatch->failure);
    // After one time-out, more would teach nothing and take long.
    return judged->outcome->status != OUTCOME_TIMEOUT;
}

// The suite's own choice of cases, or else some from all over it.
static bool choose_cases(const Suite *suite, TextList *files, Error *error) {
    const char *chosen = suite_setting(suite, "doctor", "cases");
    TextList paths = {0};
    TextList all = {0};
    list_add(&paths, suite->folder);
    text_printf(&paths.items[0], "/%s", chosen ? chosen : "");
    bool ok = select_cases(suite, &paths, NULL, &all, error);
    for (size_t i = 0; i < all.count; i += chosen ? 1 : 1 + all.count / SAMPLE_SIZE)
        list_push(files, text_copy(&all.items[i]));
    list_free(&all);
    list_free(&paths);
    return ok;
}

static bool ends_alike(const Outcome *a, const Outcome *b) {
    return a->status == b->status && list_equal(&a->output, &b->output) &&
           list_equal(&a->effects, &b->effects) && text_equal(&a->value, &b->value) &&
           text_equal(&a->kind, &b->kind);
}

// Runs `other` after the plain request, and expects the same of both.
static void check_alike(Doctor *doctor, const Request *other, const char *if_alike,
                        const char *if_not) {
    Outcome first = {0};
    Outcome second = {0};
    if (impl_run(doctor->impl, &doctor->plain, &first) && impl_run(doctor->impl, other, &second)) {
        Text end = outcome_describe(&second);
        if (ends_alike(&first, &second))
            say(doctor, SAY_OK, "%s", if_alike);
        else
            say(doctor, SAY_PROBLEM, "%s It ended in: %s", if_not, end.data);
        text_free(&end);
    }
    outcome_free(&first);
    outcome_free(&second);
}

static void check_habits(Doctor *doctor) {
    check_alike(doctor, &doctor->plain, "The same script gives the same outcome twice.",
                "The same script gave another outcome the second time: each run must start from a "
                "fresh interpreter.");
    Request padded = request_copy(&doctor->plain);
    while (padded.source.length < LONG_SCRIPT_BYTES)
        text_printf(&padded.source, "\n%s %070d", doctor->suite->comment, 0);
    text_add_char(&padded.source, '\n');
    check_alike(doctor, &padded, "It takes a long script.",
                "200 KiB of comments changed a script's outcome: read each request whole, whatever "
                "its length.");
    request_free(&padded);
}

static void check_end(Doctor *doctor) {
    if (!impl_is_adapter(doctor->impl) || process_interrupted())
        return;
    if (impl_stray_faults(doctor->impl) > 0)
        say(doctor, SAY_PROBLEM,
            "It crashed, hung or wrote between two requests: give one reply for each, as the last "
            "thing you do for it.");
    if (impl_end_input(doctor->impl))
        say(doctor, SAY_OK, "It exits at the end of its input.");
    else
        say(doctor, SAY_PROBLEM, "It does not exit at the end of its input, and had to be killed.");
}

static int examine(Doctor *doctor, const char *profile) {
    Error error;
    check_claims(doctor);
    if (!choose_profiles(doctor->suite, doctor->impl, profile, &doctor->profiles, &error)) {
        say(doctor, SAY_PROBLEM, "Nothing can be run: %s.", error.message);
        return STATUS_FAILED;
    }
    TextList files = {0};
    if (!choose_cases(doctor->suite, &files, &error))
        return trouble(&error);
    Runner runner = {doctor->suite, doctor->impl, &files, &doctor->profiles,
                     NULL,          take_verdict, doctor};
    bool finished = runner_run(&runner);
    list_free(&files);
    if (!finished)
        return doctor->problems > 0 ? STATUS_FAILED : STATUS_TROUBLE;

    say(doctor, doctor->passed > 0 ? SAY_OK : SAY_PROBLEM, "It passed %zu trial runs.",
        doctor->passed);
    list_sort_unique(&doctor->unreported);
    say_list(doctor, SAY_NOTE, "These will be left unchecked where it does not report them",
             &doctor->unreported);
    if (doctor->passed > 0)
        check_habits(doctor);
    check_end(doctor);
    return doctor->problems > 0 ? STATUS_FAILED : STATUS_OK;
}

static int doctor_main(int argc, char **argv) {
    Options options;
    int status;
    if (!options_parse(&doctor_command, argc, argv, TAKES_IMPL | TAKES_SUITE | TAKES_PROFILE, NULL,
                       &options, &status))
        return status;
    // One process for all requests shows what a run leaves behind for the next.
    options.settings.jobs = 1;
    Error error;
    Doctor doctor = {.suite = options.suite, .colors = colors_for(stdout)};
    doctor.impl = impl_open(options.suite, options.impls, &options.settings, &error);
    if (doctor.impl) {
        status = examine(&doctor, options.profile);
    } else {
        say(&doctor, SAY_PROBLEM, "%s", error.message);
        say(&doctor, SAY_MORE,
            "An adapter reads {\"op\":\"hello\",\"protocol\":1} on standard input and answers with "
            "one line, such as");
        say(&doctor, SAY_MORE,
            "{\"protocol\":1,\"name\":\"mine\",\"version\":\"1\",\"profiles\":[\"%s\"],"
            "\"features\":[]}",
            options.suite->profiles.items[0].data);
        say(&doctor, SAY_MORE,
            "A program that only runs a file needs an INI file instead, given with --impl.");
        status = STATUS_TROUBLE;
    }
    Text next = options_repeat(&options, "run");
    if (status == STATUS_OK && !process_interrupted())
        printf("\nNo problem found. Next: %s\n", next.data);
    text_free(&next);
    request_free(&doctor.plain);
    list_free(&doctor.topics);
    list_free(&doctor.unreported);
    list_free(&doctor.profiles);
    impl_close(doctor.impl);
    options_free(&options);
    return status;
}

const Command doctor_command = {
    .name = "doctor",
    .summary = "try an implementation and say what is wrong with its adapter",
    .usage = "[OPTION...]",
    .description = "Starts the implementation, checks what it claims, runs a few simple cases, and "
                   "explains each\n"
                   "problem in its adapter or its INI file.",
    .example = "ncs-conform doctor --adapter ./my-adapter",
    .run = doctor_main,
};
