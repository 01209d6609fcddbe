#include "stress/summary.h"

#include "command/command.h"
#include "findings/publish.h"
#include "impl/process.h"
#include "util/escape.h"
#include "util/files.h"
#include "util/memory.h"
#include "util/terminal.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_SHOWN_ON_TERMINAL = 15,
    MAX_SHOWN_IN_MARKDOWN = 1000,
};

// The same words go to a terminal and into Markdown.
typedef struct {
    Text text;
    bool is_markdown;
} Page;

// Adds text that came from outside, so that it stays text.
static void add_inert(Page *page, const json_t *object, const char *key) {
    Text visible = {0};
    const char *string = json_field(object, key);
    text_add_visible(&visible, string, strlen(string));
    for (size_t i = 0; i < visible.length; i++) {
        if (page->is_markdown && strchr("\\`*_[]<>|&~$", visible.data[i]))
            text_add_char(&page->text, '\\');
        text_add_char(&page->text, visible.data[i]);
    }
    text_free(&visible);
}

static void add_totals(Page *page, const json_t *record) {
    const json_t *settings = json_object_get(record, "settings");
    text_add(&page->text, page->is_markdown ? "# Host safety of " : "Host safety of ");
    add_inert(page, settings, "implementation");
    text_add_char(&page->text, ' ');
    add_inert(page, settings, "version");
    text_printf(&page->text,
                "\n\n%" PRId64 " trials and %" PRId64 " runs in %.0f s, with seed %lld.",
                json_count(record, "trials"), json_count(record, "runs"),
                json_number_value(json_object_get(record, "seconds")),
                json_integer_value(json_object_get(settings, "seed")));
    if (json_is_true(json_object_get(settings, "quick")))
        text_add(&page->text, " A quick run: the families met only the first budgets.");
    if (json_count(record, "shards") > 1)
        text_printf(&page->text, " This is shard %" PRId64 " of %" PRId64 ".",
                    json_count(record, "shard"), json_count(record, "shards"));
    if (!json_is_true(json_object_get(record, "complete")))
        text_add(&page->text, " The campaign is unfinished.");
    text_add(&page->text, "\n\n");
}

static void add_checks(Page *page, const json_t *checks) {
    text_add(&page->text,
             page->is_markdown
                 ? "| Check | Runs checked | Required violations | Advisory | It holds "
                   "when |\n| --- | ---: | ---: | ---: | --- |\n"
                 : "check      checked  required  advisory\n");
    for (int i = 0; i < CHECK_COUNT; i++) {
        const json_t *check = json_object_get(checks, CHECKS[i].name);
        text_printf(&page->text,
                    page->is_markdown ? "| %s | %" PRId64 " | %" PRId64 " | %" PRId64 " | %s%s |\n"
                                      : "%-9s %8" PRId64 " %9" PRId64 " %9" PRId64 "  %s%s\n",
                    CHECKS[i].name, json_count(check, "checked"), json_count(check, "required"),
                    json_count(check, "advisory"),
                    json_count(check, "checked") ? "" : "NOT CHECKED: ", CHECKS[i].about);
    }
}

static void add_peak(Page *page, const json_t *entry, Peak peak) {
    int64_t figure = json_count(entry, PEAK_KEYS[peak]);
    if (!json_object_get(entry, PEAK_KEYS[peak]))
        return;
    if (peak == PEAK_RESIDENT)
        text_printf(&page->text, "; at most %.1f MiB resident (", (double)figure / (1 << 20));
    else
        text_printf(&page->text, "; at most %" PRId64 " ms late (", figure);
    add_inert(page, entry, PEAK_SUBJECT_KEYS[peak]);
    text_add_char(&page->text, ')');
}

static void add_budgets(Page *page, json_t *budgets) {
    if (json_object_size(budgets) > 0)
        text_add(&page->text, page->is_markdown ? "\n## Families, by budgets\n\n" : "\n");
    const char *name;
    json_t *entry;
    json_object_foreach(budgets, name, entry) {
        json_t *label = json_pack("{ss}", "name", name);
        text_add(&page->text, page->is_markdown ? "- " : "");
        add_inert(page, label, "name");
        json_decref(label);
        if (page->is_markdown && *json_field(entry, "limits")) {
            text_add(&page->text, " (");
            add_inert(page, entry, "limits");
            text_add_char(&page->text, ')');
        }
        text_printf(&page->text, ": %" PRId64 " runs", json_count(entry, "runs"));
        for (Peak peak = 0; peak < PEAK_COUNT; peak++)
            add_peak(page, entry, peak);
        text_add_char(&page->text, '\n');
    }
}

static void add_violation(Page *page, const json_t *violation) {
    static const char *const KEYS[] = {"level", "check", "subject", "profile", "budgets"};
    const char *gap = page->is_markdown ? " | " : " ";
    text_add(&page->text, page->is_markdown ? "| " : "");
    text_add(&page->text, violation_is_known(violation) ? "known, " : "");
    for (size_t i = 0; i < COUNT_OF(KEYS); i++) {
        add_inert(page, violation, KEYS[i]);
        text_add(&page->text, gap);
    }
    if (json_count(violation, "size") > 0)
        text_printf(&page->text, page->is_markdown ? "%" PRId64 : "at size %" PRId64,
                    json_count(violation, "size"));
    text_add(&page->text, page->is_markdown ? gap : "\n    ");
    add_inert(page, violation, "what");
    text_add(&page->text, page->is_markdown ? " |\n" : "\n");
}

static void add_violations(Page *page, const json_t *violations) {
    size_t count = json_array_size(violations);
    size_t most = page->is_markdown ? MAX_SHOWN_IN_MARKDOWN : MAX_SHOWN_ON_TERMINAL;
    text_add(&page->text, count == 0 ? "\nNo violation.\n" : "\n");
    if (count > 0 && page->is_markdown)
        text_add(&page->text,
                 "## Violations\n\nFor each, `stress.json` names its case in `violations/` and "
                 "the commands that repeat it.\nA family's script can be remade from its row: "
                 "`ncs-conform stress --print FAMILY --profile PROFILE --budgets BUDGETS "
                 "--size SIZE`.\n\n"
                 "| Level | Check | Family or case | Profile | Budgets | Size | Seen |\n"
                 "| --- | --- | --- | --- | --- | ---: | --- |\n");
    for (size_t i = 0; i < count && i < most; i++)
        add_violation(page, json_array_get(violations, i));
    if (count > most)
        text_printf(&page->text, "\n... and %zu more.\n", count - most);
}

static Text render(const json_t *record, bool is_markdown) {
    Page page = {.is_markdown = is_markdown};
    add_totals(&page, record);
    add_checks(&page, json_object_get(record, "checks"));
    add_budgets(&page, json_object_get(record, "budgets"));
    add_violations(&page, json_object_get(record, "violations"));
    return page.text;
}

static void show(const json_t *record, const char *folder) {
    Page page = {render(record, false), false};
    const json_t *first = json_array_get(json_object_get(record, "violations"), 0);
    text_add(&page.text, "The results are in DIR = ");
    text_add_visible(&page.text, folder, strlen(folder));
    text_add(&page.text, first ? ": stress.md, stress.json and " VIOLATIONS_FOLDER "/.\n"
                               : ": stress.md and stress.json.\n");
    if (first) {
        text_add(&page.text, "To see the first violation again: ");
        add_inert(&page, first, json_object_get(first, "run") ? "run" : "repeat");
        text_add_char(&page.text, '\n');
    }
    progress_clear();
    fputs(page.text.data, stdout);
    text_free(&page.text);
}

// Why the campaign gives no verdict, or NULL. One shard of several may well have nothing to do.
static const char *problem_of(const Ledger *ledger) {
    if (process_interrupted())
        return "interrupted; the same command goes on from here";
    if (ledger->shard.count == 1 && ledger->runs == 0)
        return "nothing could be run: the selected scripts need features that are not claimed";
    return NULL;
}

static CampaignTests tests_of(const Ledger *ledger, const json_t *violations, bool strict) {
    CampaignTests tests = {.command = "stress", .problem = problem_of(ledger)};
    for (size_t i = 0; i < json_array_size(violations); i++) {
        const json_t *violation = json_array_get(violations, i);
        bool fails = (strict || violation_is_required(violation)) && !violation_is_known(violation);
        Text details = {0};
        text_printf(&details, "%s\nrepeat: %s", json_field(violation, "excerpt"),
                    json_field(violation, "repeat"));
        campaign_tests_add(&tests, (CampaignTest){json_field(violation, "check"),
                                                  json_field(violation, "case"),
                                                  json_field(violation, "what"), &details, fails});
        text_free(&details);
    }
    return tests;
}

int stress_publish(const Ledger *ledger, const char *folder, const Exports *exports, bool strict) {
    Error error;
    json_t *record = ledger_to_json(ledger);
    Text markdown = render(record, true);
    CampaignTests tests = tests_of(ledger, json_object_get(record, "violations"), strict);
    char *markdown_path = xformat("%s/stress.md", folder);
    char *record_path = xformat("%s/stress.json", folder);
    bool ok = ledger_save(ledger, folder, &error) &&
              file_write(markdown_path, markdown.data, markdown.length, &error) &&
              exports_write(exports, record, record_path, &tests, &error);
    if (ok)
        show(record, folder);
    free(record_path);
    free(markdown_path);
    text_free(&tests.cases);
    text_free(&markdown);
    json_decref(record);
    return ok ? campaign_status(tests.problem, tests.failures > 0) : trouble(&error);
}
