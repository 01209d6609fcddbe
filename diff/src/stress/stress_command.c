// ncs-conform stress: its flags, its folder, and the loop over trials.
#include "findings/publish.h"
#include "findings/stored.h"
#include "impl/process.h"
#include "stress/known.h"
#include "stress/schedule.h"
#include "stress/summary.h"
#include "suite/case_write.h"
#include "util/escape.h"
#include "util/terminal.h"
#include "verdict/runner.h"

#include <inttypes.h>
#include <string.h>

enum {
    MAX_SLACK = 1000
};

static const double CHECKPOINT_SECONDS = 10;

typedef struct {
    int64_t count; // -1 when absent
    double seconds;
    const char *shard;
    TextList budgets;
    Selection selection;
    bool strict;
    bool restart;
    bool list;
    const char *print;
    const char *baseline;
    bool update_baseline;
    Exports exports;
} Flags;

static bool check_flags(const Flags *flags, const Rig *rig, Error *error) {
    if (!rig->out && !flags->list && !flags->print)
        return fail(error, "stress needs --out DIR, the folder for its results");
    if (flags->update_baseline && !flags->baseline)
        return fail(error, "--update-baseline needs --baseline FILE");
    if (flags->count == 0 || flags->count > MAX_COUNT / 2)
        return fail(error, "--count goes from 1 to %" PRId64, MAX_COUNT / 2);
    if (rig->size == 0 || rig->size > MAX_FAMILY_SIZE)
        return fail(error, "--size goes from 1 to %d", MAX_FAMILY_SIZE);
    if (rig->slack < 1 || rig->slack > MAX_SLACK)
        return fail(error, "--slack goes from 1 to %d", MAX_SLACK);
    for (size_t i = 0; i < flags->budgets.count; i++) {
        if (!kit_budgets(rig->kit, text_string(&flags->budgets.items[i]), error))
            return false;
    }
    return true;
}

static void list_families(const Rig *rig) {
    const TextList *profiles = &rig->options->suite->profiles;
    for (size_t i = 0; i < rig->kit->families.count; i++) {
        const Family *family = &rig->kit->families.items[i];
        printf("%s %s size=%" PRId64, family->name.data, family->group.data, family->traits.size);
        for (size_t profile = 0; profile < profiles->count; profile++) {
            if (family->traits.profiles & 1U << profile)
                printf(" %s", profiles->items[profile].data);
        }
        puts(family->traits.is_endless ? " endless" : "");
    }
}

static bool print_member(const Rig *rig, const Flags *flags, Error *error) {
    const Suite *suite = rig->options->suite;
    const Family *family = kit_family(rig->kit, flags->print, error);
    if (!family)
        return false;
    int profile = rig->options->profile ? list_find(&suite->profiles, rig->options->profile)
                                        : __builtin_ffs((int)family->traits.profiles) - 1;
    if (profile < 0 || (size_t)profile >= suite->profiles.count ||
        !(family->traits.profiles & 1U << profile))
        return fail(error, "the family %s does not run in this profile", flags->print);
    Case *member =
        family_member(suite, family, rig->size > 0 ? rig->size : family->traits.size, error);
    if (!member)
        return false;
    const Budgets *budgets = flags->budgets.count > 0
                                 ? kit_budgets(rig->kit, flags->budgets.items[0].data, error)
                                 : &rig->kit->budgets[0];
    Request *request = &member->runs[profile].request;
    memcpy(request->limits, budgets->limits, sizeof request->limits);
    const Rule *rule = budgets->rule ? budgets->rule : rig->kit->rules[CHECK_SURVIVAL];
    Text text = case_write(suite, &(CaseHeading){rule->id, flags->print, NULL}, request, NULL);
    fwrite(text.data, 1, text.length, stdout);
    text_free(&text);
    case_free(member);
    return true;
}

static json_t *settings_of(const Rig *rig, const Flags *flags, const TextList *profiles,
                           const Schedule *schedule) {
    const Hello *hello = impl_hello(rig->impl);
    char subjects[17];
    snprintf(subjects, sizeof subjects, "%016" PRIx64, schedule_fingerprint(schedule));
    return json_pack(
        "{so so so so sI sI sI sI so sb ss}", "suite", json_from_string(rig->options->suite->name),
        "implementation", json_from_text(&hello->name), "version", json_from_text(&hello->version),
        "profiles", json_from_list(profiles), "seed", (json_int_t)rig->seed, "count",
        (json_int_t)(flags->count > 0 ? flags->count : 0), "size",
        (json_int_t)(rig->size > 0 ? rig->size : 0), "slack", (json_int_t)rig->slack, "budgets",
        json_from_list(&flags->budgets), "quick", rig->is_quick, "subjects", subjects);
}

// An unfinished campaign goes on, and a finished one is run anew. Another one is somebody's work.
static bool take_over(Rig *rig, const Flags *flags, Ledger *old) {
    const char *setting = differing_setting(rig->ledger.settings, old->settings);
    if (memcmp(&rig->ledger.shard, &old->shard, sizeof(Shard)) != 0)
        setting = "shard";
    if (setting && !flags->restart)
        return fail(&rig->error,
                    "%s holds another campaign (its \"%s\" differs); name another folder, "
                    "or add --restart to replace it",
                    rig->out, setting);
    if (flags->restart || old->complete) {
        ledger_remove_cases(old, rig->out);
        return true;
    }
    complain("resuming the campaign in %s after %" PRId64 " trials", rig->out, old->trials);
    Ledger fresh = rig->ledger;
    rig->ledger = *old;
    *old = fresh;
    return true;
}

static bool open_folder(Rig *rig, const Flags *flags) {
    if (!claim_folder(rig->out, &rig->error))
        return false;
    Ledger old = {0};
    bool ok = !ledger_exists(rig->out) ||
              (ledger_load(&old, rig->out, &rig->error) && take_over(rig, flags, &old));
    ledger_free(&old);
    return ok && ledger_save(&rig->ledger, rig->out, &rig->error);
}

// The counts of a trial that is cut short are taken back, since it will be run again.
static bool run_trial(Trial *trial) {
    Ledger *ledger = &trial->rig->ledger;
    Ledger before = *ledger;
    before.budgets = json_deep_copy(ledger->budgets);
    bool ok = trial->family ? family_trial(trial) : case_trial(trial);
    json_decref(ok ? before.budgets : ledger->budgets);
    if (!ok)
        *ledger = before;
    return ok;
}

static bool run_trials(Rig *rig, const Flags *flags, const Schedule *schedule) {
    Ledger *ledger = &rig->ledger;
    int64_t goal = flags->count > 0     ? flags->count
                   : flags->seconds > 0 ? MAX_COUNT
                                        : (int64_t)schedule->count;
    double start = clock_seconds() - ledger->seconds;
    double last_saved = ledger->seconds;
    for (; ledger->next < goal; ledger->next++) {
        if (ledger->next % ledger->shard.count != ledger->shard.index - 1)
            continue;
        if (flags->seconds > 0 && ledger->seconds >= flags->seconds)
            break;
        if (ledger->seconds - last_saved > CHECKPOINT_SECONDS) {
            last_saved = ledger->seconds;
            if (!ledger_save(ledger, rig->out, &rig->error))
                return false;
        }
        Trial trial = schedule_trial(schedule, ledger->next);
        progress_show("pass %" PRId64 ", %" PRId64 "%%: %zu violations in %.0f s", trial.pass + 1,
                      100 * ledger->next / (int64_t)schedule->count % 100,
                      json_object_size(ledger->violations), ledger->seconds);
        bool ok = run_trial(&trial);
        ledger->seconds = clock_seconds() - start;
        if (!ok)
            return process_interrupted();
    }
    ledger->complete = true;
    return true;
}

// An implementation that refuses every script would survive them all.
static bool check_witness(Rig *rig, const TextList *profiles) {
    const Case *witness = rig->kit->witness;
    bool ok = true;
    for (size_t i = 0; ok && i < witness->run_count; i++) {
        const CaseRun *run = &witness->runs[i];
        if (run->level == LEVEL_ABSENT || !list_has(profiles, run->request.profile))
            continue;
        Outcome outcome = {0};
        if (impl_run(rig->impl, &run->request, &outcome) && outcome.status == OUTCOME_ERROR) {
            Text end = outcome_describe(&outcome);
            ok = fail(&rig->error, "a harmless script gives %s in %s, so surviving proves nothing",
                      end.data, run->request.profile);
            text_free(&end);
        }
        outcome_free(&outcome);
    }
    return ok;
}

static int conclude(Rig *rig, const Flags *flags, Baseline *baseline, const Schedule *schedule) {
    Ledger *ledger = &rig->ledger;
    if (!flags->update_baseline) {
        stress_baseline_note_fixed(baseline, ledger, schedule);
    } else if (ledger->complete && ledger->runs > 0) {
        if (!stress_baseline_update(baseline, ledger, schedule, &rig->error))
            return trouble(&rig->error);
        complain("updated %s: %zu added, %zu changed, %zu removed", baseline->path, baseline->added,
                 baseline->changed, baseline->dropped);
    }
    stress_baseline_apply(baseline, ledger);
    return stress_publish(ledger, rig->out, &flags->exports, flags->strict);
}

static int run_campaign(Rig *rig, const Flags *flags, Baseline *baseline) {
    const Options *options = rig->options;
    ImplSettings settings = options->settings;
    settings.jobs = 1; // a sweep must follow its own failed runs
    Shard shard;
    TextList profiles = {0};
    Schedule schedule = {0};
    if (shard_parse(flags->shard, &shard, &rig->error))
        rig->impl = impl_open(options->suite, &options->impls[0], &settings, &rig->error);
    bool ok =
        rig->impl &&
        choose_profiles(options->suite, rig->impl, options->profile, &profiles, &rig->error) &&
        schedule_make(&schedule, rig, &profiles, &flags->selection, &rig->error) &&
        check_witness(rig, &profiles);
    if (ok)
        rig->ledger = ledger_make(settings_of(rig, flags, &profiles, &schedule), shard);
    ok = ok && open_folder(rig, flags);
    if (ok && !run_trials(rig, flags, &schedule)) {
        Error ignored; // the first error is the one to show
        ledger_save(&rig->ledger, rig->out, &ignored);
        progress_clear();
        ok = false;
    }
    int status = ok ? conclude(rig, flags, baseline, &schedule) : trouble(&rig->error);
    impl_close(rig->impl);
    for (size_t i = 0; i < MAX_PROFILES; i++)
        outcome_free(&rig->calm[i].outcome);
    ledger_free(&rig->ledger);
    schedule_free(&schedule);
    list_free(&profiles);
    return status;
}

static int do_what_is_asked(Rig *rig, Flags *flags) {
    if (!check_flags(flags, rig, &rig->error))
        return trouble(&rig->error);
    if (flags->print)
        return print_member(rig, flags, &rig->error) ? STATUS_OK : trouble(&rig->error);
    if (flags->list) {
        list_families(rig);
        return STATUS_OK;
    }
    flags->selection.filter = rig->options->filter;
    flags->selection.no_cases |= flags->budgets.count > 0;
    Baseline baseline = {0};
    bool ok = !flags->baseline ||
              stress_baseline_load(&baseline, flags->baseline, flags->update_baseline, &rig->error);
    int status = ok ? run_campaign(rig, flags, &baseline) : trouble(&rig->error);
    baseline_free(&baseline);
    return status;
}

static int run_stress(int argc, char **argv) {
    Flags flags = {.count = -1, .shard = "1/1"};
    Options options;
    Kit kit;
    Rig rig = {&options, &kit, .seed = 1, .size = -1, .slack = 1, .chosen = &flags.budgets};
    const Option own[] = {
        {"out", "DIR", "the folder for the results", .string = &rig.out},
        {"count", "N", "do N trials (default: each subject once)", .count = &flags.count},
        {"time", "SECONDS", "start trials for this long", .seconds = &flags.seconds},
        {"seed", "N", "decides the order and the drawn budgets (default 1)", .count = &rig.seed},
        {"shard", "I/N", "do part I of N; merge joins the parts", .string = &flags.shard},
        {"only", "NAME", "only this family or case; may be repeated",
         .list = &flags.selection.only},
        {"families", NULL, "only the families, not the suite's cases",
         .flag = &flags.selection.no_cases},
        {"budgets", "NAME", "only the families under these budgets; may be repeated",
         .list = &flags.budgets},
        {"quick", NULL, "try the families under the first budgets only", .flag = &rig.is_quick},
        {"size", "N", "the size of every family, in place of its own", .count = &rig.size},
        {"slack", "N", "allow N times the delay and size, as a debug build needs",
         .count = &rig.slack},
        {"strict", NULL, "fail on advisory violations too", .flag = &flags.strict},
        {"restart", NULL, "replace whatever campaign is in DIR", .flag = &flags.restart},
        {"baseline", "FILE", "the known violations", .file = &flags.baseline},
        {"update-baseline", NULL, "rewrite that file from this campaign",
         .flag = &flags.update_baseline},
        EXPORT_OPTIONS(flags.exports),
        {"list", NULL, "list the families, and run nothing", .flag = &flags.list},
        {"print", "FAMILY", "print one of its scripts as a case, and run nothing",
         .string = &flags.print},
        {0},
    };
    int status;
    if (options_parse(&stress_command, argc, argv,
                      TAKES_IMPL | TAKES_SUITE | TAKES_PROFILE | TAKES_FILTER | TAKES_PATHS, own,
                      &options, &status)) {
        status = kit_load(&kit, options.suite, &rig.error) ? do_what_is_asked(&rig, &flags)
                                                           : trouble(&rig.error);
        kit_free(&kit);
        options_free(&options);
    }
    list_free(&flags.budgets);
    list_free(&flags.selection.only);
    return status;
}

const Command stress_command = {
    .name = "stress",
    .summary = "check that hostile scripts cannot harm the host",
    .usage = "[IMPL] [PATH...] [--count N | --time SECONDS] [--seed N] [--shard I/N] --out DIR",
    .description =
        "Runs families of hostile scripts, and sweeps budgets and grants over the suite's cases or "
        "those at PATH. From outside it checks that the process lives, answers in time, stays "
        "small, repeats itself, obeys budgets and grants, and frees its values. Each violation is "
        "saved as a case, at the smallest size that shows it. Scripts run one at a time, whatever "
        "--jobs says, so that they do not disturb each other's timing; --shard spreads the work.",
    .example = "ncs-conform stress --adapter ./my-adapter --time 60 --out stress\n"
               "ncs-conform stress --print nest-parens --size 5000 > deep.ncs",
    .run = run_stress,
};
