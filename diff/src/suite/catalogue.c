#include "suite/catalogue.h"

#include "util/files.h"
#include "util/memory.h"
#include "util/suggest.h"

#include <stdlib.h>
#include <string.h>

const char *level_name(Level level) {
    static const char *const NAMES[] = {"absent", "required", "advisory"};
    return NAMES[level];
}

static bool read_levels(const Suite *suite, const IniSection *section, Rule *rule, Error *error) {
    bool any = false;
    for (size_t i = 0; i < suite->profiles.count; i++) {
        const char *level = ini_value(section, suite->profiles.items[i].data);
        if (!level)
            continue;
        if (strcmp(level, "required") == 0)
            rule->levels[i] = LEVEL_REQUIRED;
        else if (strcmp(level, "advisory") == 0)
            rule->levels[i] = LEVEL_ADVISORY;
        else
            return fail(error, "a level is 'required' or 'advisory', not '%s'", level);
        any = true;
    }
    return any || fail(error, "the rule has no profile; add a line such as '%s = required'",
                       suite->profiles.items[0].data);
}

static bool read_rule(const Suite *suite, const IniSection *section, Rule *rule, Error *error) {
    const char *text = ini_value(section, "text");
    const char *sections = ini_value(section, "sections");
    const char *tags = ini_value(section, "tags");
    rule->id = xstrdup(section->name);
    rule->text = xstrdup(text ? text : "");
    list_add_split(&rule->sections, sections ? sections : "", ",");
    list_add_split(&rule->tags, tags ? tags : "", ", ");

    if (!*rule->id || rule->id[strspn(rule->id, "abcdefghijklmnopqrstuvwxyz0123456789.-")])
        return fail(error, "a rule's id has only lower-case letters, digits, dots and dashes");
    if (strcmp(rule->id, UNTRIAGED_RULE) == 0)
        return fail(error, "that rule is built in");
    if (!*rule->text)
        return fail(error, "the rule has no 'text'");
    if (rule->sections.count == 0)
        return fail(error, "the rule has no 'sections'");
    return read_levels(suite, section, rule, error);
}

static bool load_file(Suite *suite, const char *path, const char *keys, Error *error) {
    IniFile file;
    bool ok = ini_file_load(&file, path, error);
    for (size_t i = 0; ok && i < file.count; i++) {
        const IniSection *section = &file.sections[i];
        Rule *rule = ARRAY_PUSH(suite->rules, suite->rule_count);
        rule->place = xformat("%s:%d", path, section->line);
        ok = ini_check_keys(&file, section, keys, error) &&
             ini_check_comments(&file, section, "text", error) &&
             (read_rule(suite, section, rule, error) ||
              fail_in(error, "%s: [%s]", rule->place, section->name));
    }
    ini_file_free(&file);
    return ok;
}

static int compare_rules(const void *a, const void *b) {
    return strcmp(((const Rule *)a)->id, ((const Rule *)b)->id);
}

static bool sort_rules(Suite *suite, Error *error) {
    if (suite->rule_count > 0)
        qsort(suite->rules, suite->rule_count, sizeof(Rule), compare_rules);
    for (size_t i = 1; i < suite->rule_count; i++) {
        const Rule *rule = &suite->rules[i];
        if (compare_rules(rule - 1, rule) == 0)
            return fail(error, "%s: the rule '%s' also stands at %s", rule->place, rule->id,
                        rule[-1].place);
    }
    return true;
}

static void add_untriaged(Suite *suite) {
    Rule *rule = &suite->untriaged;
    rule->id = xstrdup(UNTRIAGED_RULE);
    rule->text = xstrdup("A finding that has not been traced to a rule yet.");
    list_add(&rule->sections, "findings");
    for (size_t i = 0; i < suite->profiles.count; i++)
        rule->levels[i] = LEVEL_REQUIRED;
}

bool catalogue_load(Suite *suite, Error *error) {
    add_untriaged(suite);
    char *folder = xformat("%s/rules", suite->folder);
    TextList extensions = {0};
    TextList paths = {0};
    list_add(&extensions, ".ini");
    bool ok = !is_folder(folder) || folder_walk(folder, &extensions, &paths, error);
    list_sort_unique(&paths);

    Text keys = list_join(&suite->profiles, " ");
    text_add(&keys, " sections text tags");
    for (size_t i = 0; ok && i < paths.count; i++)
        ok = load_file(suite, paths.items[i].data, keys.data, error);

    text_free(&keys);
    list_free(&paths);
    list_free(&extensions);
    free(folder);
    return ok && sort_rules(suite, error);
}

const Rule *suite_rule(const Suite *suite, const char *id) {
    if (strcmp(id, UNTRIAGED_RULE) == 0)
        return &suite->untriaged;
    Rule key = {.id = (char *)id};
    return suite->rule_count
               ? bsearch(&key, suite->rules, suite->rule_count, sizeof(Rule), compare_rules)
               : NULL;
}

const Rule *suite_find_rule(const Suite *suite, const char *id, Error *error) {
    const Rule *rule = suite_rule(suite, id);
    if (rule)
        return rule;
    TextList ids = {0};
    for (size_t i = 0; i < suite->rule_count; i++)
        list_add(&ids, suite->rules[i].id);
    fail_unknown(error, "rule", id, &ids);
    list_free(&ids);
    return NULL;
}

static void rule_free(Rule *rule) {
    free(rule->id);
    free(rule->text);
    free(rule->place);
    list_free(&rule->sections);
    list_free(&rule->tags);
}

void catalogue_free(Suite *suite) {
    for (size_t i = 0; i < suite->rule_count; i++)
        rule_free(&suite->rules[i]);
    free(suite->rules);
    rule_free(&suite->untriaged);
}
