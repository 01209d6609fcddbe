#include "suite/suite.h"

#include "suite/catalogue.h"
#include "util/files.h"
#include "util/locate.h"
#include "util/memory.h"
#include "util/suggest.h"
#include "util/words.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>

// The build names the suite to use when the user names none.
#ifndef DEFAULT_SUITE
#define DEFAULT_SUITE "default"
#endif

static bool holds_suite(const char *folder) {
    char *path = xformat("%s/suite.ini", folder);
    bool found = is_file(path);
    free(path);
    return found;
}

static void fail_unknown_suite(const char *name, Error *error) {
    if (strchr(name, '/') || is_folder(name)) {
        fail(error, "%s: not a suite: there is no suite.ini in it", name);
        return;
    }
    DIR *folder = opendir(locate_suites());
    if (!folder) {
        fail(error, "cannot find the shipped suites from %s; give --suite DIR", locate_programs());
        return;
    }
    TextList names = {0};
    for (const struct dirent *entry; (entry = readdir(folder));) {
        if (entry->d_name[0] != '.')
            list_add(&names, entry->d_name);
    }
    closedir(folder);
    list_sort_unique(&names);
    fail_unknown(error, "suite", name, &names);
    list_free(&names);
}

static char *find_folder(const char *name, Error *error) {
    char *shipped = xformat("%s/%s", locate_suites(), name);
    char *folder = NULL;
    if (!strchr(name, '/') && holds_suite(shipped))
        folder = realpath(shipped, NULL);
    else if (holds_suite(name))
        folder = realpath(name, NULL);
    free(shipped);
    if (!folder)
        fail_unknown_suite(name, error);
    return folder;
}

static void read_names(const IniSection *section, const char *key, TextList *names) {
    const char *value = ini_value(section, key);
    if (value)
        list_add_split(names, value, " \t,");
}

static bool read_settings(Suite *suite, const IniSection *section, Error *error) {
    static const char *const NEEDED[] = {"name", "extensions", "comment", "profiles"};
    for (size_t i = 0; i < COUNT_OF(NEEDED); i++) {
        const char *value = ini_value(section, NEEDED[i]);
        if (!value || !*value)
            return fail(error, "[suite] needs '%s'", NEEDED[i]);
    }
    suite->name = ini_value(section, "name");
    suite->title = ini_value(section, "title") ? ini_value(section, "title") : suite->name;
    suite->comment = ini_value(section, "comment");
    suite->implementation = ini_value(section, "implementation");
    suite->reference = ini_value(section, "reference");
    read_names(section, "extensions", &suite->extensions);
    read_names(section, "profiles", &suite->profiles);
    read_names(section, "value-kinds", &suite->value_kinds);
    read_names(section, "warnings", &suite->warnings);
    if (suite->extensions.count == 0)
        return fail(error, "[suite] needs an extension");
    if (suite->profiles.count == 0 || suite->profiles.count > MAX_PROFILES)
        return fail(error, "a suite has from 1 to %d profiles", MAX_PROFILES);
    return true;
}

static bool read_errors(Suite *suite, const IniSection *section, Error *error) {
    if (section && section->count > MAX_PHASES)
        return fail(error, "[errors] may list at most %d phases", MAX_PHASES);
    for (size_t i = 0; section && i < section->count; i++) {
        const char *phase = section->entries[i].key;
        list_add(&suite->phases, phase);
        read_names(section, phase, &suite->phase_kinds[i]);
        read_names(section, phase, &suite->error_kinds);
    }
    list_sort_unique(&suite->error_kinds);
    return true;
}

static bool read_suite_file(Suite *suite, Error *error) {
    char *path = xformat("%s/suite.ini", suite->folder);
    bool loaded = ini_file_load(&suite->ini, path, error);
    free(path);
    if (!loaded)
        return false;

    const IniFile *ini = &suite->ini;
    const IniSection *section = ini_section(ini, "suite");
    if (!ini_check_comments(ini, section, NULL, error) ||
        !ini_check_comments(ini, ini_section(ini, "errors"), NULL, error))
        return false;
    if (!check_format_version(ini_value(section, "format"), error))
        return fail_in(error, "%s", ini->path);
    if (!ini_check_keys(ini, section,
                        "format name title extensions comment profiles implementation reference "
                        "value-kinds warnings",
                        error))
        return false;
    return (read_settings(suite, section, error) &&
            read_errors(suite, ini_section(ini, "errors"), error)) ||
           fail_in(error, "%s", ini->path);
}

Suite *suite_load(const char *name_or_folder, Error *error) {
    Suite *suite = xalloc(sizeof *suite);
    suite->folder = find_folder(name_or_folder ? name_or_folder : DEFAULT_SUITE, error);
    if (suite->folder && read_suite_file(suite, error) && catalogue_load(suite, error))
        return suite;
    suite_free(suite);
    return NULL;
}

void suite_free(Suite *suite) {
    if (!suite)
        return;
    catalogue_free(suite);
    for (size_t i = 0; i < suite->phases.count; i++)
        list_free(&suite->phase_kinds[i]);
    list_free(&suite->phases);
    list_free(&suite->error_kinds);
    list_free(&suite->extensions);
    list_free(&suite->profiles);
    list_free(&suite->value_kinds);
    list_free(&suite->warnings);
    ini_file_free(&suite->ini);
    free(suite->folder);
    free(suite);
}

const char *suite_setting(const Suite *suite, const char *section, const char *key) {
    return ini_value(ini_section(&suite->ini, section), key);
}

bool suite_command(const Suite *suite, const char *section, const char *key, TextList *words,
                   Error *error) {
    const char *line = suite_setting(suite, section, key);
    if (!line || !*line)
        return fail(error, "%s: [%s] has no '%s'", suite->ini.path, section, key);
    size_t first = words->count;
    if (!words_split(line, words, error))
        return fail_in(error, "%s", suite->ini.path);
    words_replace(words, first, "{bin}", locate_programs());
    words_replace(words, first, "{here}", suite->folder);
    return true;
}

int suite_profile(const Suite *suite, const char *name, Error *error) {
    int index = list_find(&suite->profiles, name);
    if (index < 0)
        fail_unknown(error, "profile", name, &suite->profiles);
    return index;
}

bool suite_phase_has_kind(const Suite *suite, const char *phase, const char *kind) {
    int index = list_find(&suite->phases, phase);
    return index >= 0 && list_has(&suite->phase_kinds[index], kind);
}
