#include "stress/kit.h"

#include "util/memory.h"
#include "util/suggest.h"

#include <stdlib.h>
#include <string.h>

static const char BUDGETS_PREFIX[] = "budgets ";

static bool read_rule(const Suite *suite, const IniFile *ini, const IniEntry *entry,
                      const Rule **rule, Error *error) {
    if (entry)
        *rule = suite_find_rule(suite, entry->value, error);
    return !entry || *rule || fail_in(error, "%s:%d", ini->path, entry->line);
}

static bool read_budgets(const Suite *suite, const IniFile *ini, const IniSection *section,
                         Budgets *budgets, Error *error) {
    if (!ini_check_keys(ini, section, "steps memory depth deadline_ms rule default", error))
        return false;
    for (int kind = 0; kind < LIMIT_COUNT; kind++) {
        const IniEntry *entry = ini_entry(section, LIMIT_NAMES[kind]);
        budgets->limits[kind].set = entry != NULL;
        if (entry && !parse_count(entry->value, &budgets->limits[kind].value))
            return fail(error, "%s:%d: a limit is a whole number below 2^63, not '%s'", ini->path,
                        entry->line, entry->value);
    }
    const IniEntry *is_default = ini_entry(section, "default");
    budgets->is_default = !is_default || strcmp(is_default->value, "yes") == 0;
    if (!budgets->is_default && strcmp(is_default->value, "no") != 0)
        return fail(error, "%s:%d: expected yes or no", ini->path, is_default->line);
    return read_rule(suite, ini, ini_entry(section, "rule"), &budgets->rule, error);
}

static bool read_rules(Kit *kit, const Suite *suite, const IniSection *section, Error *error) {
    Text keys = text_from("unbudgeted ");
    bool ok =
        read_rule(suite, &kit->ini, ini_entry(section, "unbudgeted"), &kit->unbudgeted, error);
    for (int check = 0; check < CHECK_COUNT; check++) {
        text_printf(&keys, "%s ", CHECKS[check].name);
        ok = ok && read_rule(suite, &kit->ini, ini_entry(section, CHECKS[check].name),
                             &kit->rules[check], error);
    }
    ok = ok && ini_check_keys(&kit->ini, section, keys.data, error);
    text_free(&keys);
    return ok;
}

static bool read_section(Kit *kit, const Suite *suite, const IniSection *section, Error *error) {
    const IniFile *ini = &kit->ini;
    if (strcmp(section->name, "stress") == 0)
        return ini_check_keys(ini, section, "format witness refusals elsewhere", error);
    if (strcmp(section->name, "rules") == 0)
        return read_rules(kit, suite, section, error);
    if (strcmp(section->name, "sweep") == 0)
        return read_budgets(suite, ini, section, &kit->sweep, error);
    if (!starts_with(section->name, BUDGETS_PREFIX))
        return fail(error, "%s:%d: expected [stress], [rules], [sweep] or [budgets NAME], not [%s]",
                    ini->path, section->line, section->name);
    Budgets *budgets = ARRAY_PUSH(kit->budgets, kit->budgets_count);
    budgets->name = section->name + strlen(BUDGETS_PREFIX);
    return read_budgets(suite, ini, section, budgets, error);
}

static bool read_settings(Kit *kit, const Suite *suite, Error *error) {
    const IniSection *section = ini_section(&kit->ini, "stress");
    if (!check_format_version(ini_value(section, "format"), error))
        return fail_in(error, "%s", kit->ini.path);
    for (size_t i = 0; i < kit->ini.count; i++) {
        if (!read_section(kit, suite, &kit->ini.sections[i], error))
            return false;
    }
    kit->elsewhere = ini_value(section, "elsewhere");
    if (ini_value(section, "refusals"))
        list_add_split(&kit->refusals, ini_value(section, "refusals"), " \t,");
    if (!ini_value(section, "witness") || kit->budgets_count == 0)
        return fail(error, "%s: it needs a 'witness' in [stress], and a [budgets NAME] section",
                    kit->ini.path);
    char *path = xformat("%s/%s", suite->folder, ini_value(section, "witness"));
    kit->witness = case_load(suite, path, CASE_SCRIPT, error);
    free(path);
    return kit->witness != NULL;
}

bool kit_load(Kit *kit, const Suite *suite, Error *error) {
    *kit = (Kit){.sweep.name = "sweep"};
    for (int check = 0; check < CHECK_COUNT; check++)
        kit->rules[check] = &suite->untriaged;
    const char *name = suite_setting(suite, "stress", "folder");
    if (!name)
        return fail(error, "%s: [stress] names no 'folder', so %s has no hostile scripts",
                    suite->ini.path, suite->title);
    char *folder = xformat("%s/%s", suite->folder, name);
    char *path = xformat("%s/stress.ini", folder);
    bool ok = ini_file_load(&kit->ini, path, error) && read_settings(kit, suite, error) &&
              families_load(suite, folder, &kit->families, error);
    free(path);
    free(folder);
    return ok;
}

void kit_free(Kit *kit) {
    ini_file_free(&kit->ini);
    families_free(&kit->families);
    free(kit->budgets);
    list_free(&kit->refusals);
    case_free(kit->witness);
}

// Frees the names.
static int find_name(TextList *names, const char *what, const char *name, Error *error) {
    int index = list_find(names, name);
    if (index < 0)
        fail_unknown(error, what, name, names);
    list_free(names);
    return index;
}

const Family *kit_family(const Kit *kit, const char *name, Error *error) {
    TextList names = {0};
    for (size_t i = 0; i < kit->families.count; i++)
        list_add(&names, kit->families.items[i].name.data);
    int index = find_name(&names, "family", name, error);
    return index < 0 ? NULL : &kit->families.items[index];
}

const Budgets *kit_budgets(const Kit *kit, const char *name, Error *error) {
    TextList names = {0};
    for (size_t i = 0; i < kit->budgets_count; i++)
        list_add(&names, kit->budgets[i].name);
    int index = find_name(&names, "budgets", name, error);
    return index < 0 ? NULL : &kit->budgets[index];
}
