// ncs-conform diff: turns the command line into a campaign.
#include "campaign/campaign.h"

#include "findings/publish.h"
#include "findings/stored.h"
#include "suite/selection.h"
#include "util/escape.h"
#include "util/hash.h"
#include "util/words.h"
#include "verdict/baseline.h"

#include <inttypes.h>
#include <string.h>

enum {
    DEFAULT_SECONDS = 60,
};

typedef struct {
    const char *out;
    int64_t count; // -1 when absent
    double seconds;
    int64_t seed;
    const char *shard;
    bool cases;
    const char *mode;
    const char *generator;
    TextList without;
    bool no_steering;
    bool metamorphic;
    TextList known;
    const char *baseline;
    const char *record;
    const char *recorded;
    bool resume;
    bool restart;
    Exports exports;
} Flags;

static bool check_flags(const Flags *flags, const Options *options, Error *error) {
    bool lists = flags->cases || options->paths.count > 0 || options->filter;
    if (!flags->out)
        return fail(error, "diff needs --out DIR, the folder for its findings");
    if (flags->count == 0 || flags->count > MAX_COUNT || flags->seed > INT64_MAX - 2 * MAX_COUNT)
        return fail(error, "--count goes from 1 to %" PRId64 ", and --seed up to %" PRId64,
                    MAX_COUNT, INT64_MAX - 2 * MAX_COUNT);
    if (flags->resume && flags->restart)
        return fail(error, "--resume and --restart exclude each other");
    if (flags->recorded && (lists || flags->count > 0 || flags->metamorphic || flags->record))
        return fail(error, "--recorded brings its own programs: it goes with no PATH, --cases, "
                           "--count, --metamorphic or --record");
    if (flags->metamorphic && (lists || flags->record))
        return fail(error, "--metamorphic works on generated programs only, and is not recorded");
    if (flags->record && options->impl_count > 1)
        return fail(error, "--record takes one implementation, not %zu", options->impl_count);
    return true;
}

static bool list_files(Campaign *campaign, const Flags *flags, const Options *options,
                       Error *error) {
    TextList *files = &campaign->files;
    bool whole_suite = flags->cases || (options->filter && options->paths.count == 0);
    if (!whole_suite && options->paths.count == 0)
        return true;
    if ((whole_suite && !select_cases(options->suite, &(TextList){0}, NULL, files, error)) ||
        !list_scripts(options->suite, &options->paths, files, error))
        return false;
    if (files->count == 0)
        return fail(error, "there is no script in %s", options->paths.items[0].data);
    if (!options->filter)
        return true;
    TextList all = *files;
    *files = (TextList){0};
    bool ok = select_cases(options->suite, &all, options->filter, files, error);
    list_free(&all);
    return ok;
}

static bool set_up_generator(Campaign *campaign, const Flags *flags, Error *error) {
    const Panel *panel = &campaign->panel;
    bool has_list = campaign->files.count > 0 || flags->recorded;
    bool has_bound = flags->count > 0 || flags->seconds > 0;
    campaign->seed = flags->seed;
    campaign->seconds = has_bound || has_list ? flags->seconds : DEFAULT_SECONDS;
    if (flags->recorded || (has_list && !has_bound))
        return true;

    campaign->count = flags->count > 0 ? flags->count : MAX_COUNT;
    campaign->steering = flags->no_steering ? NULL : steering_new((uint64_t)flags->seed);
    for (size_t i = 0; i < flags->without.count; i++)
        list_add_split(&campaign->without, text_string(&flags->without.items[i]), ",");
    list_sort_unique(&campaign->without);

    Generator *generator = &campaign->generator;
    *generator = (Generator){.profile = panel->profile, .variants = flags->metamorphic};
    if (!(flags->generator
              ? words_split(flags->generator, &generator->command, error)
              : suite_command(panel->suite, "generator", "command", &generator->command, error)))
        return false;
    if (generator->command.count == 0)
        return fail(error, "the generator's command is empty");
    const char *passed[][2] = {
        {"--mode", flags->mode},
        {"--profile", panel->suite->profiles.count > 1 ? panel->profile : NULL}};
    for (int i = 0; i < 2; i++) {
        if (passed[i][1]) {
            list_add(&generator->command, passed[i][0]);
            list_add(&generator->command, passed[i][1]);
        }
    }
    return true;
}

static const char *method_of(const Campaign *campaign) {
    if (campaign->metamorphic)
        return "metamorphic";
    if (campaign->replayed.stream)
        return "against recorded outcomes";
    return campaign->panel.count == 1 ? "crashes only" : "differential";
}

// Tells one list of files from another, wherever the suite is installed.
static json_t *files_fingerprint(const Campaign *campaign) {
    Text names = {0};
    for (size_t i = 0; i < campaign->files.count; i++)
        text_printf(&names, "%s\n",
                    case_name(campaign->panel.suite, campaign->files.items[i].data));
    json_t *fingerprint =
        json_sprintf("%zu, %016" PRIx64, campaign->files.count, hash_text(&names));
    text_free(&names);
    return fingerprint;
}

static json_t *settings_of(const Campaign *campaign, const Flags *flags) {
    const Panel *panel = &campaign->panel;
    json_t *members = json_array();
    for (size_t i = 0; i < panel->count; i++)
        json_array_append_new(members,
                              json_pack("{so so}", "name", json_from_text(&panel->members[i].name),
                                        "version", json_from_text(&panel->members[i].version)));
    Text generator = generator_describe(&campaign->generator);
    json_t *settings =
        json_pack("{ss ss ss ss so so sI so sb so* so* sb}", "harness", PROJECT_VERSION, "suite",
                  panel->suite->name, "profile", panel->profile, "method", method_of(campaign),
                  "implementations", members, "generator", json_from_text(&generator), "seed",
                  (json_int_t)campaign->seed, "without", json_from_list(&campaign->without),
                  "steering", campaign->steering != NULL, "files",
                  campaign->files.count ? files_fingerprint(campaign) : NULL, "recorded",
                  flags->recorded ? json_integer(campaign->replayed.count) : NULL, "record",
                  flags->record != NULL);
    text_free(&generator);
    return settings;
}

// An unfinished campaign goes on. A finished one runs again, so that no verdict is ever stale.
static bool take_over(Campaign *campaign, Store *old, const Flags *flags, Error *error) {
    Store *store = &campaign->store;
    const char *setting = differing_setting(store->settings, old->settings);
    if (memcmp(&store->shard, &old->shard, sizeof(Shard)) != 0)
        setting = "shard";
    if (setting && !flags->restart)
        return fail(error,
                    "%s holds another campaign (its \"%s\" differs); name another folder, "
                    "or add --restart to replace it",
                    flags->out, setting);
    if (flags->restart || (old->complete && !flags->resume)) {
        store->published = list_copy(&old->published);
        return true;
    }
    complain("resuming the campaign in %s after %" PRId64 " programs", flags->out,
             old->tallies[TALLY_PROGRAMS]);
    Store fresh = *store;
    *store = *old;
    *old = fresh;
    return true;
}

static bool open_store(Campaign *campaign, const Flags *flags, Error *error) {
    campaign->store.settings = settings_of(campaign, flags);
    if (!claim_folder(flags->out, error))
        return false;
    Store old = {0};
    bool ok = !store_exists(flags->out) ||
              (store_load(&old, flags->out, error) ? take_over(campaign, &old, flags, error)
                                                   : flags->restart);
    store_free(&old);
    campaign->store.goal = flags->count > 0 ? flags->count : 0;
    campaign->store.complete = false;
    return ok;
}

static bool open_panel(Campaign *campaign, const Flags *flags, const Options *options,
                       Error *error) {
    const char *profile = options->profile;
    if (flags->recorded) {
        if (!recording_open(&campaign->replayed, flags->recorded, options->suite, error))
            return false;
        profile = json_field(campaign->replayed.header, "profile");
        if (options->profile && strcmp(options->profile, profile) != 0)
            return fail(error, "%s was recorded in the profile %s", flags->recorded, profile);
    }
    return panel_open(&campaign->panel, options,
                      flags->metamorphic ? PANEL_AS_NAMED : PANEL_COMPARES,
                      flags->recorded ? &campaign->replayed.member : NULL, profile, error);
}

// Reducing a hang would take a time-out for every trial.
static bool is_runaway(const BaselineEntry *entry) {
    return strcmp(entry->failure, "timeout") == 0 || strcmp(entry->failure, "memory") == 0;
}

// Adds the baseline's cases in the campaign's profile to the known findings.
static bool add_baseline(const Panel *panel, Flags *flags, Error *error) {
    Baseline baseline;
    TextList names = {0};
    bool ok = baseline_load(&baseline, flags->baseline, false, error);
    for (size_t i = 0; ok && i < baseline.count; i++) {
        const BaselineEntry *entry = &baseline.entries[i];
        if (baseline_entry_is_stale(entry, panel->suite))
            ok = fail(error, "%s:%d: %s matches no case in the profile %s", flags->baseline,
                      entry->line, entry->name, entry->profile);
        else if (strcmp(entry->profile, panel->profile) == 0 && !is_runaway(entry))
            list_add(&names, entry->name);
    }
    ok = ok && (names.count == 0 || select_cases(panel->suite, &names, NULL, &flags->known, error));
    list_free(&names);
    baseline_free(&baseline);
    return ok;
}

static bool set_up(Campaign *campaign, Flags *flags, const Options *options, Error *error) {
    const Panel *panel = &campaign->panel;
    return check_flags(flags, options, error) &&
           shard_parse(flags->shard, &campaign->store.shard, error) &&
           list_files(campaign, flags, options, error) &&
           open_panel(campaign, flags, options, error) &&
           (!flags->baseline || add_baseline(panel, flags, error)) &&
           set_up_generator(campaign, flags, error) && open_store(campaign, flags, error) &&
           campaign_learn_known(campaign, &flags->known, error) &&
           (!flags->record || recording_create(&campaign->recording, flags->record, panel,
                                               &panel->members[panel->count - 1],
                                               campaign->store.recorded_bytes, error));
}

static void campaign_free(Campaign *campaign) {
    generator_free(&campaign->generator);
    panel_close(&campaign->panel);
    store_free(&campaign->store);
    known_free(&campaign->known);
    list_free(&campaign->files);
    list_free(&campaign->without);
    recording_close(&campaign->replayed);
    recording_close(&campaign->recording);
    steering_free(campaign->steering);
}

static int run_diff(int argc, char **argv) {
    Flags flags = {.count = -1, .seed = 1, .shard = "1/1"};
    const Option own[] = {
        {"out", "DIR", "the folder for findings and progress", .string = &flags.out},
        {"count", "N", "generate N programs", .count = &flags.count},
        {"time", "SECONDS", "generate for this long (default 60)", .seconds = &flags.seconds},
        {"seed", "N", "the first program's seed (default 1)", .count = &flags.seed},
        {"shard", "I/N", "do part I of N; merge joins the parts", .string = &flags.shard},
        {"cases", NULL, "compare on the suite's cases", .flag = &flags.cases},
        {"mode", "MODE", "the generator's mode: typed, grammar or json", .string = &flags.mode},
        {"generator", "COMMAND", "use this generator, not the suite's", .string = &flags.generator},
        {"without", "FEATURE,...", "never generate these features", .list = &flags.without},
        {"no-steering", NULL, "avoid nothing, and reduce every repeat", .flag = &flags.no_steering},
        {"metamorphic", NULL, "compare each program with its rewritings",
         .flag = &flags.metamorphic},
        {"known", "PATH", "findings that do not fail the run: a file or a folder",
         .list = &flags.known},
        {"baseline", "FILE", "a baseline of run: its cases are known findings too",
         .file = &flags.baseline},
        {"record", "FILE", "write the implementation's outcomes there", .file = &flags.record},
        {"recorded", "FILE", "compare with the outcomes recorded there", .file = &flags.recorded},
        {"resume", NULL, "go on even if the campaign in DIR is finished", .flag = &flags.resume},
        {"restart", NULL, "replace whatever campaign is in DIR", .flag = &flags.restart},
        EXPORT_OPTIONS(flags.exports),
        {0},
    };
    Options options;
    int status;
    unsigned takes = TAKES_SUITE | TAKES_PROFILE | TAKES_FILTER | TAKES_IMPLS | TAKES_PATHS;
    if (options_parse(&diff_command, argc, argv, takes, own, &options, &status)) {
        Campaign campaign = {.folder = flags.out, .metamorphic = flags.metamorphic};
        Error error;
        status = set_up(&campaign, &flags, &options, &error) && campaign_run(&campaign, &error)
                     ? publish(&campaign.store, flags.out, &flags.exports)
                     : trouble(&error);
        campaign_free(&campaign);
        options_free(&options);
    }
    list_free(&flags.without);
    list_free(&flags.known);
    return status;
}

const Command diff_command = {
    .name = "diff",
    .summary = "compare implementations, and reduce what differs to a few cases",
    .usage = "IMPL... [--count N | --time SECONDS] [PATH...] --out DIR",
    .description =
        "Runs generated programs, or the scripts in PATH, on each implementation. One named alone "
        "is compared with the reference; in a suite without one, it is only watched for crashes. "
        "Differences are reduced and grouped by cause, and each group becomes a case file in "
        "DIR/findings. After Ctrl-C the same command goes on.",
    .example = "ncs-conform diff --adapter ./my-adapter --time 60 --out campaign\n"
               "ncs-conform diff --adapter ./my-adapter --count 20000 --known findings --out ci",
    .run = run_diff,
};
