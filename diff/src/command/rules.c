// ncs-conform rules: how many cases each rule has, in each of its profiles.
#include "command/options.h"
#include "suite/case.h"
#include "suite/selection.h"
#include "util/escape.h"
#include "util/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const Options *options;
    const Suite *suite;
    size_t (*counts)[MAX_PROFILES]; // by rule, then by profile
    Pattern *filter;
    bool only_uncovered;
    bool verbose;
} Coverage;

static void count_case(Coverage *coverage, const Case *test) {
    const Suite *suite = coverage->suite;
    for (size_t profile = 0; profile < test->run_count; profile++) {
        const CaseRun *run = &test->runs[profile];
        for (size_t i = 0; run->level != LEVEL_ABSENT && i < run->rule_count; i++) {
            if (run->rules[i] != &suite->untriaged)
                coverage->counts[run->rules[i] - suite->rules][profile]++;
        }
    }
}

// Names each file that cannot be counted on standard error.
static bool count_cases(Coverage *coverage) {
    TextList files = {0};
    Error error;
    bool ok = select_cases(coverage->suite, &coverage->options->paths, NULL, &files, &error);
    if (!ok)
        trouble(&error);
    for (size_t i = 0; i < files.count; i++) {
        Case *test = case_load(coverage->suite, files.items[i].data, CASE_STRICT, &error);
        if (test)
            count_case(coverage, test);
        else
            trouble(&error);
        ok = ok && test;
        case_free(test);
    }
    list_free(&files);
    return ok;
}

static bool is_shown_profile(const Coverage *coverage, size_t profile) {
    const char *wanted = coverage->options->profile;
    return !wanted || text_is(&coverage->suite->profiles.items[profile], wanted);
}

// What one rule's line says about its profiles.
typedef struct {
    Text cells;
    bool is_present;
    bool is_uncovered;
} Row;

static Row describe_rule(const Coverage *coverage, size_t index) {
    const Rule *rule = &coverage->suite->rules[index];
    Row row = {0};
    for (size_t profile = 0; profile < coverage->suite->profiles.count; profile++) {
        if (!is_shown_profile(coverage, profile))
            continue;
        size_t count = coverage->counts[index][profile];
        if (rule->levels[profile] == LEVEL_ABSENT) {
            text_printf(&row.cells, " %4s %-8s", "-", "");
            continue;
        }
        text_printf(&row.cells, " %4zu %-8s", count, level_name(rule->levels[profile]));
        row.is_present = true;
        row.is_uncovered |= count == 0;
    }
    return row;
}

static void show_row(const Coverage *coverage, const Rule *rule, const Row *row) {
    Text sections = list_join(&rule->sections, ", ");
    Text line = {0};
    text_printf(&line, "%-48s%s  %s", rule->id, row->cells.data,
                row->is_uncovered ? "NO CASE  " : "");
    text_add_visible(&line, sections.data, sections.length);
    if (coverage->verbose) {
        text_add(&line, "\n    ");
        text_add_visible(&line, rule->text, strlen(rule->text));
    }
    puts(line.data);
    text_free(&line);
    text_free(&sections);
}

static int show_table(const Coverage *coverage) {
    const Suite *suite = coverage->suite;
    printf("%-48s", "rule");
    for (size_t profile = 0; profile < suite->profiles.count; profile++) {
        if (is_shown_profile(coverage, profile))
            printf("    %-10s", suite->profiles.items[profile].data);
    }
    puts("  sections");

    size_t total = 0;
    size_t uncovered = 0;
    for (size_t i = 0; i < suite->rule_count; i++) {
        const Rule *rule = &suite->rules[i];
        Row row = describe_rule(coverage, i);
        if (row.is_present &&
            (!coverage->filter || pattern_matches(coverage->filter, rule->id, strlen(rule->id)))) {
            total++;
            uncovered += row.is_uncovered;
            if (row.is_uncovered || !coverage->only_uncovered)
                show_row(coverage, rule, &row);
        }
        text_free(&row.cells);
    }
    if (total == 0) {
        complain("no rule selected");
        return STATUS_TROUBLE;
    }
    printf("\n%zu rules; %zu of them lack a case in one of their profiles\n", total, uncovered);
    return uncovered > 0 ? STATUS_FAILED : STATUS_OK;
}

static int rules_main(int argc, char **argv) {
    Options options;
    Coverage coverage = {.options = &options};
    const Option own[] = {
        {"uncovered", NULL, "list only the rules that lack a case",
         .flag = &coverage.only_uncovered},
        {"verbose", NULL, "show each rule's text", .flag = &coverage.verbose},
        {0},
    };
    int status;
    if (!options_parse(&rules_command, argc, argv,
                       TAKES_SUITE | TAKES_PROFILE | TAKES_FILTER | TAKES_PATHS, own, &options,
                       &status))
        return status;

    Error error;
    coverage.suite = options.suite;
    coverage.counts = xalloc(options.suite->rule_count * sizeof *coverage.counts);
    coverage.filter =
        options.filter ? pattern_compile(options.filter, PATTERN_SEARCH, &error) : NULL;
    if (options.filter && !coverage.filter)
        status = trouble(&error);
    else
        status = count_cases(&coverage) ? show_table(&coverage) : STATUS_TROUBLE;
    pattern_free(coverage.filter);
    free(coverage.counts);
    options_free(&options);
    return status;
}

const Command rules_command = {
    .name = "rules",
    .summary = "show how many cases each rule has",
    .usage = "[OPTION...] [PATH...]",
    .description = "Lists the catalogue's rules with their cases and level in each profile, and "
                   "fails if a rule\n"
                   "has no case in one of its profiles. --filter matches rule ids. With PATHs, "
                   "only those count.",
    .example = "ncs-conform rules --filter '^arith' --verbose",
    .run = rules_main,
};
