#include "compare/panel.h"

#include "util/memory.h"

#include <stdlib.h>
#include <string.h>

static bool load_limits(Panel *panel, Error *error) {
    const IniFile *ini = &panel->suite->ini;
    const IniSection *section = ini_section(ini, "diff");
    if (section && !ini_check_keys(ini, section, "steps memory depth", error))
        return false;
    for (int kind = 0; kind < LIMIT_COUNT; kind++) {
        const IniEntry *entry = ini_entry(section, LIMIT_NAMES[kind]);
        panel->limits[kind].set = entry != NULL;
        if (entry && !parse_count(entry->value, &panel->limits[kind].value))
            return fail(error, "%s:%d: %s takes a whole number, not '%s'", ini->path, entry->line,
                        entry->key, entry->value);
    }
    return true;
}

// A file that suite.ini names is found from the suite's folder.
static char *locate_reference(const Suite *suite) {
    const char *name = suite->reference;
    bool is_relative = *name != '/' && (strchr(name, '/') || ends_with(name, ".ini"));
    return is_relative ? xformat("%s/%s", suite->folder, name) : xstrdup(name);
}

static bool is_reference(const Panel *panel, const ImplChoice *choice) {
    const Suite *suite = panel->suite;
    if (choice->adapter || choice->command || !suite->reference)
        return false;
    if (choice->name)
        return strcmp(choice->name, panel->reference_name) == 0;
    return suite->implementation && strcmp(suite->implementation, suite->reference) == 0;
}

static void name_member(Panel *panel, Member *member, const Text *name, const Text *version) {
    member->name = text_copy(name);
    member->version = text_copy(version);
    for (const Member *other = panel->members; other < member; other++)
        if (text_equal(&other->name, &member->name))
            text_printf(&member->name, " #%d", (int)(member - panel->members) + 1);
}

static bool start_member(Panel *panel, Member *member, ImplChoice choice, Error *error) {
    member->choice = choice;
    member->memo = xalloc(sizeof(Memo));
    member->impl = impl_open(panel->suite, &choice, &panel->options->settings, error);
    if (!member->impl)
        return false;
    const Hello *hello = impl_hello(member->impl);
    name_member(panel, member, &hello->name, &hello->version);
    if (!panel->reference && is_reference(panel, &choice))
        panel->reference = member;
    return true;
}

static bool all_claim(const Panel *panel, const char *profile) {
    for (size_t i = 0; i < panel->count; i++)
        if (panel->members[i].impl &&
            !list_has(&impl_hello(panel->members[i].impl)->profiles, profile))
            return false;
    return true;
}

static bool choose_profile(Panel *panel, const char *wanted, Error *error) {
    const TextList *profiles = &panel->suite->profiles;
    if (wanted) {
        int index = suite_profile(panel->suite, wanted, error);
        if (index < 0)
            return false;
        panel->profile = profiles->items[index].data;
        if (!all_claim(panel, wanted))
            complain("note: not every implementation claims the profile %s", wanted);
    }
    for (size_t i = 0; i < profiles->count && !panel->profile; i++)
        if (all_claim(panel, profiles->items[i].data))
            panel->profile = profiles->items[i].data;
    return panel->profile ||
           fail(error, "the implementations claim no profile in common; name one with --profile");
}

bool panel_open(Panel *panel, const Options *options, PanelKind kind, const Member *recorded,
                const char *profile, Error *error) {
    const Suite *suite = options->suite;
    *panel = (Panel){.options = options, .suite = suite};
    if (options->impl_count > MAX_MEMBERS)
        return fail(error, "at most %d implementations can be compared", MAX_MEMBERS);
    if (!lexicon_load(&panel->lexicon, suite, error) || !load_limits(panel, error))
        return false;

    panel->reference_name = suite->reference ? locate_reference(suite) : NULL;
    ImplChoice reference = {.name = panel->reference_name};
    bool alone = kind == PANEL_COMPARES && options->impl_count <= 1 && !recorded;
    if (alone && suite->reference &&
        !start_member(panel, &panel->members[panel->count++], reference, error))
        return false;
    for (size_t i = 0; i < options->impl_count || i == 0; i++)
        if (!start_member(panel, &panel->members[panel->count++], options->impls[i], error))
            return false;
    if (recorded)
        name_member(panel, &panel->members[panel->count++], &recorded->name, &recorded->version);
    if (suite->reference && !panel->reference &&
        !start_member(panel, &panel->members[panel->count], reference, error))
        return false;
    return choose_profile(panel, profile, error);
}

void panel_close(Panel *panel) {
    for (size_t i = 0; i < COUNT_OF(panel->members); i++) {
        Member *member = &panel->members[i];
        impl_close(member->impl);
        text_free(&member->name);
        text_free(&member->version);
        if (member->memo)
            memo_free(member->memo);
        free(member->memo);
    }
    lexicon_free(&panel->lexicon);
    free(panel->reference_name);
}

bool panel_can_run(const Panel *panel, const Request *request) {
    for (size_t i = 0; i < panel->count; i++)
        if (panel->members[i].impl && impl_lacks(panel->members[i].impl, request))
            return false;
    return true;
}

void panel_add_limits(const Panel *panel, Request *request) {
    for (int kind = 0; kind < LIMIT_COUNT; kind++)
        if (!request->limits[kind].set)
            request->limits[kind] = panel->limits[kind];
}

Job *member_submit(const Member *member, const Request *request) {
    Request sent = *request;
    unsigned lacking = impl_lacks(member->impl, request);
    for (int kind = 0; kind < LIMIT_COUNT; kind++)
        if (lacking & 1U << kind)
            sent.limits[kind].set = false;
    return impl_submit(member->impl, &sent);
}

bool member_run(const Member *member, const Request *request, Outcome *outcome) {
    return job_wait(member_submit(member, request), outcome);
}

// By votes, then by being the reference, then by having run to the end. 0 for a fault.
static size_t standing_of(const Panel *panel, const Outcome *outcomes, size_t count, size_t index) {
    if (outcome_is_fault(&outcomes[index]))
        return 0;
    size_t votes = 0;
    for (size_t i = 0; i < count; i++)
        votes += i != index &&
                 compare_outcomes(panel->suite, &outcomes[index], &outcomes[i]) == RELATION_SAME;
    bool is_the_reference = &panel->members[index] == panel->reference;
    return 1 + votes * 4 + (is_the_reference ? 2 : 0) + !hit_budget(panel->suite, &outcomes[index]);
}

static void rule_among(const Panel *panel, const Outcome *outcomes, size_t count, Ruling *ruling) {
    *ruling = (Ruling){0};
    size_t best = 0;
    for (size_t i = 0; i < count; i++) {
        size_t standing = standing_of(panel, outcomes, count, i);
        if (standing > best) {
            best = standing;
            ruling->baseline = &panel->members[i];
            ruling->expected = &outcomes[i];
        }
    }
    for (size_t i = 0; i < panel->count; i++) {
        Relation relation = compare_outcomes(panel->suite, ruling->expected, &outcomes[i]);
        ruling->odd[i] = relation == RELATION_DIFFERENT;
        ruling->relation = relation > ruling->relation ? relation : ruling->relation;
    }
}

bool panel_rule(const Panel *panel, const Request *request, Outcome *outcomes, Ruling *ruling) {
    rule_among(panel, outcomes, panel->count, ruling);
    if (ruling->relation != RELATION_DIFFERENT || panel->reference != &panel->members[panel->count])
        return true;
    if (!member_run(panel->reference, request, &outcomes[panel->count]))
        return false;
    if (!hit_budget(panel->suite, &outcomes[panel->count]))
        rule_among(panel, outcomes, panel->count + 1, ruling);
    return true;
}
