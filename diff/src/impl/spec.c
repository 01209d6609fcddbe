#include "impl/spec.h"

#include "util/escape.h"
#include "util/files.h"
#include "util/locate.h"
#include "util/memory.h"
#include "util/suggest.h"
#include "util/words.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static Text file_stem(const char *path) {
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    return text_from_bytes(name, strlen(name) - (ends_with(name, ".ini") ? strlen(".ini") : 0));
}

static bool is_path(const char *name) {
    return strchr(name, '/') || ends_with(name, ".ini");
}

// `folder` is where a relative path starts, or NULL for the current folder.
static char *file_path(const char *name, const char *folder) {
    if (!is_path(name))
        return xformat("%s/%s.ini", locate_adapters(), name);
    return folder && *name != '/' ? xformat("%s/%s", folder, name) : xstrdup(name);
}

static bool fail_unknown_name(const char *name, Error *error) {
    TextList extensions = {0};
    TextList paths = {0};
    TextList names = {0};
    list_add(&extensions, ".ini");
    folder_walk(locate_adapters(), &extensions, &paths, error);
    for (size_t i = 0; i < paths.count; i++)
        list_push(&names, file_stem(paths.items[i].data));
    list_sort_unique(&names);
    fail_unknown(error, "implementation", name, &names);
    list_free(&names);
    list_free(&paths);
    list_free(&extensions);
    return false;
}

static const char *setting(const ImplSpec *spec, const char *key) {
    return ini_value(ini_section(&spec->ini, "implementation"), key);
}

char *spec_suite(const char *name_or_file) {
    ImplSpec spec = {0};
    Error ignored; // spec_load will report it
    char *path = file_path(name_or_file, NULL);
    const char *name = ini_file_load(&spec.ini, path, &ignored) ? setting(&spec, "suite") : NULL;
    char *folder = path_folder(path);
    char *suite = NULL;
    if (name)
        suite = strchr(name, '/') && *name != '/' ? xformat("%s/%s", folder, name) : xstrdup(name);
    free(folder);
    free(path);
    spec_free(&spec);
    return suite;
}

// Reads a key with two possible values, of which the first is the default.
static bool read_switch(const ImplSpec *spec, const char *key, const char *off, const char *on,
                        bool *is_on, Error *error) {
    const IniEntry *entry = ini_entry(ini_section(&spec->ini, "implementation"), key);
    *is_on = entry && strcmp(entry->value, on) == 0;
    return !entry || *is_on || strcmp(entry->value, off) == 0 ||
           fail(error, "%s:%d: '%s' is '%s' or '%s', not '%s'", spec->ini.path, entry->line, key,
                off, on, entry->value);
}

// The index of the first word that holds `placeholder`, or the count of words.
static size_t find_placeholder(const TextList *words, const char *placeholder) {
    size_t i = 0;
    while (i < words->count && !strstr(words->items[i].data, placeholder))
        i++;
    return i;
}

static void add_missing_placeholders(ImplSpec *spec) {
    TextList *words = &spec->words;
    if (!spec->source_on_stdin && find_placeholder(words, "{file}") == words->count)
        list_add(words, "{file}");
    if (list_has(words, "{flags}"))
        return;
    size_t place = find_placeholder(words, "{file}");
    list_add(words, "{flags}");
    Text flags = words->items[words->count - 1];
    memmove(&words->items[place + 1], &words->items[place],
            (words->count - 1 - place) * sizeof(Text));
    words->items[place] = flags;
}

static bool read_command(ImplSpec *spec, const char *line, Error *error) {
    if (!words_split(line, &spec->words, error))
        return false;
    if (spec->words.count == 0)
        return fail(error, "the implementation's command is empty");
    words_replace(&spec->words, 0, "{bin}", locate_programs());
    if (spec->ini.path) {
        char *folder = path_folder(spec->ini.path);
        words_replace(&spec->words, 0, "{here}", folder);
        free(folder);
    }
    if (!spec->is_adapter)
        add_missing_placeholders(spec);
    else if (find_placeholder(&spec->words, "{file}") < spec->words.count)
        return fail(error,
                    "an adapter gets its scripts on standard input, so its command has no {file}; "
                    "for a plain command give --impl plain --command 'COMMAND', or describe it in "
                    "an INI file");
    return true;
}

static bool check_flag(const IniEntry *flag, Error *error) {
    const char *needed = "{value}";
    if (strcmp(flag->key, "always") == 0)
        needed = "";
    else if (strcmp(flag->key, "grant") == 0)
        needed = "{name}";
    else if (strcmp(flag->key, "scoped-grant") == 0)
        needed = "{scope}";
    if (!strstr(flag->value, needed))
        return fail(error, "'%s' must use %s", flag->key, needed);
    TextList words = {0};
    bool ok = words_split(flag->value, &words, error);
    list_free(&words);
    return ok;
}

static bool read_flags(ImplSpec *spec, Error *error) {
    const IniSection *flags = ini_section(&spec->ini, "flags");
    if (!ini_check_keys(&spec->ini, flags,
                        "always profile steps memory depth deadline_ms grant scoped-grant", error))
        return false;
    for (size_t i = 0; flags && i < flags->count; i++) {
        if (!check_flag(&flags->entries[i], error))
            return fail_in(error, "%s:%d", spec->ini.path, flags->entries[i].line);
    }
    for (int kind = 0; kind < LIMIT_COUNT; kind++) {
        if (ini_value(flags, LIMIT_NAMES[kind]))
            spec->claims.features |= 1U << kind;
    }
    if (!ini_value(flags, "grant") != !ini_value(flags, "scoped-grant"))
        return fail(error, "%s:%d: give both 'grant' and 'scoped-grant', or neither",
                    spec->ini.path, flags->line);
    if (ini_value(flags, "grant"))
        spec->claims.features |= FEATURE_GRANTS;
    return true;
}

static bool read_claims(ImplSpec *spec, const Suite *suite, Error *error) {
    Hello *claims = &spec->claims;
    claims->name =
        setting(spec, "name") ? text_from(setting(spec, "name")) : file_stem(spec->ini.path);
    claims->version = text_from(setting(spec, "version") ? setting(spec, "version") : "");
    if (setting(spec, "profiles"))
        list_add_split(&claims->profiles, setting(spec, "profiles"), " \t,");
    else
        claims->profiles = list_copy(&suite->profiles);
    for (size_t i = 0; i < claims->profiles.count; i++) {
        if (suite_profile(suite, claims->profiles.items[i].data, error) < 0)
            return fail_in(error, "%s: for the suite %s", spec->ini.path, suite->name);
    }
    if (!spec->source_on_stdin)
        claims->features |= FEATURE_INPUT | FEATURE_FILES;
    return read_flags(spec, error);
}

static bool read_file(ImplSpec *spec, const Suite *suite, const char *command, Error *error) {
    const IniFile *ini = &spec->ini;
    const IniSection *section = ini_section(ini, "implementation");
    if (!section)
        return fail(error, "%s: there is no [implementation] section", ini->path);
    for (size_t i = 0; i < ini->count; i++) {
        if (!ini_check_comments(ini, &ini->sections[i], NULL, error))
            return false;
    }
    if (!check_format_version(setting(spec, "format"), error))
        return fail_in(error, "%s", ini->path);
    if (!ini_check_keys(ini, section, "format kind command name version suite profiles input",
                        error) ||
        !read_switch(spec, "kind", "command", "adapter", &spec->is_adapter, error) ||
        !read_switch(spec, "input", "file", "stdin", &spec->source_on_stdin, error))
        return false;
    if (!command && !setting(spec, "command"))
        return fail(error, "%s has no command of its own; give yours with --command 'COMMAND'",
                    ini->path);
    if (!read_command(spec, command ? command : setting(spec, "command"), error))
        return command ? false
                       : fail_in(error, "%s:%d", ini->path, ini_entry(section, "command")->line);
    return spec->is_adapter ||
           (read_claims(spec, suite, error) && endings_load(&spec->endings, ini, suite, error));
}

bool spec_load(ImplSpec *spec, const Suite *suite, const ImplChoice *choice, Error *error) {
    *spec = (ImplSpec){0};
    if (choice->adapter) {
        spec->is_adapter = true;
        return read_command(spec, choice->adapter, error);
    }
    const char *name = choice->name ? choice->name : suite->implementation;
    if (!name)
        return fail(error, "the suite %s has no default implementation; give --impl or --adapter",
                    suite->name);

    char *path = file_path(name, choice->name ? NULL : suite->folder);
    bool ok = is_path(name) || is_file(path) ? ini_file_load(&spec->ini, path, error)
                                             : fail_unknown_name(name, error);
    if (!ok && !ends_with(path, ".ini") && is_file(path) && access(path, X_OK) == 0)
        fail(error,
             "--impl takes an INI file, and %s is a program; give it with --adapter, or with "
             "--impl plain --command",
             path);
    free(path);
    return ok && read_file(spec, suite, choice->command, error);
}

void spec_free(ImplSpec *spec) {
    endings_free(&spec->endings);
    hello_free(&spec->claims);
    list_free(&spec->words);
    ini_file_free(&spec->ini);
}

// Adds a flag's words. They are split before `value` goes in, so a value stays inside its word.
static void add_flag(TextList *words, const char *flag, const char *placeholder,
                     const char *value) {
    size_t first = words->count;
    Error ignored; // read_flags has checked the quotes
    if (flag && words_split(flag, words, &ignored))
        words_replace(words, first, placeholder, value);
}

static void add_grant(TextList *words, const IniSection *flags, const json_t *grant) {
    const json_t *scope = json_object_get(grant, "scope");
    Text scope_text = text_from_json(scope);
    if (json_is_integer(scope))
        text_add_json_value(&scope_text, scope);
    size_t first = words->count;
    add_flag(words, ini_value(flags, scope ? "scoped-grant" : "grant"), "{name}",
             json_field(grant, "name"));
    words_replace(words, first, "{scope}", scope_text.data);
    text_free(&scope_text);
}

void spec_add_flags(const ImplSpec *spec, const Request *request, TextList *words) {
    const IniSection *flags = ini_section(&spec->ini, "flags");
    add_flag(words, ini_value(flags, "always"), "{bin}", locate_programs());
    if (request->profile)
        add_flag(words, ini_value(flags, "profile"), "{value}", request->profile);
    for (int kind = 0; kind < LIMIT_COUNT; kind++) {
        if (!request->limits[kind].set)
            continue;
        char *number = xformat("%" PRId64, request->limits[kind].value);
        add_flag(words, ini_value(flags, LIMIT_NAMES[kind]), "{value}", number);
        free(number);
    }
    for (size_t i = 0; i < json_array_size(request->grants); i++)
        add_grant(words, flags, json_array_get(request->grants, i));
}
