#include "util/ini_file.h"

#include "util/files.h"
#include "util/memory.h"
#include "util/suggest.h"

#include <ini.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_SECTION_NAME = 48 // what any reader built on inih keeps
};

// inih reports neither line numbers nor empty sections, so it is given one line at a time.
typedef struct {
    IniFile *file;
    int line;
    Error *error;
} Loader;

static int take_entry(void *user, const char *section, const char *key, const char *value) {
    (void)section;
    IniEntry *entry = user;
    entry->key = xstrdup(key);
    entry->value = xstrdup(value);
    return 1;
}

static bool add_entry(Loader *loader, const char *line) {
    IniFile *file = loader->file;
    if (file->count == 0)
        return fail(loader->error, "expected a [section] before this line");
    IniSection *section = &file->sections[file->count - 1];

    // Debian's build of inih takes these settings at run time.
    ini_allow_inline_comments = false;
    ini_use_stack = false;
    ini_initial_alloc = ini_max_line = (int)strlen(line) + 4;
    IniEntry entry = {.line = loader->line};
    if (ini_parse_string(line, take_entry, &entry) != 0 || !entry.key)
        return fail(loader->error, "expected 'key = value', a [section] or a comment");

    const IniEntry *earlier = ini_entry(section, entry.key);
    int earlier_line = earlier ? earlier->line : 0;
    *ARRAY_PUSH(section->entries, section->count) = entry;
    return !earlier_line ||
           fail(loader->error, "'%s' was already set on line %d", entry.key, earlier_line);
}

static bool add_section(Loader *loader, char *line) {
    if (!ends_with(line, "]"))
        return fail(loader->error,
                    "expected ']' at the end of the line; comments need their own line");
    line[strlen(line) - 1] = '\0';
    const char *name = trim(line + 1);
    if (strlen(name) > MAX_SECTION_NAME)
        return fail(loader->error, "a section's name may have at most %d bytes", MAX_SECTION_NAME);
    IniFile *file = loader->file;
    const IniSection *earlier = ini_section(file, name);
    if (earlier)
        return fail(loader->error, "[%s] already stands on line %d", name, earlier->line);
    *ARRAY_PUSH(file->sections, file->count) =
        (IniSection){.name = xstrdup(name), .line = loader->line};
    return true;
}

static bool add_line(Loader *loader, char *line) {
    if (!*line || *line == ';' || *line == '#')
        return true;
    return *line == '[' ? add_section(loader, line) : add_entry(loader, line);
}

// Text that was copied from a web page has no-break spaces, which look like any other.
static void unify_spaces(char *text) {
    char *kept = text;
    for (; *text; text++, kept++) {
        *kept = *text;
        if (starts_with(text, "\xC2\xA0")) {
            *kept = ' ';
            text++;
        }
    }
    *kept = '\0';
}

bool ini_file_load(IniFile *file, const char *path, Error *error) {
    *file = (IniFile){.path = xstrdup(path)};
    Loader loader = {.file = file, .error = error};
    Text content = {0};
    bool ok = file_read_text(path, &content, error);
    if (ok && strlen(content.data) != content.length)
        ok = fail(error, "%s: the file holds a NUL byte", path);
    if (ok)
        unify_spaces(content.data);
    for (char *rest = content.data; ok && rest;) {
        loader.line++;
        ok = add_line(&loader, trim(strsep(&rest, "\n"))) ||
             fail_in(error, "%s:%d", path, loader.line);
    }
    text_free(&content);
    return ok;
}

void ini_file_free(IniFile *file) {
    for (size_t i = 0; i < file->count; i++) {
        IniSection *section = &file->sections[i];
        for (size_t j = 0; j < section->count; j++) {
            free(section->entries[j].key);
            free(section->entries[j].value);
        }
        free(section->entries);
        free(section->name);
    }
    free(file->sections);
    free(file->path);
    *file = (IniFile){0};
}

const IniSection *ini_section(const IniFile *file, const char *name) {
    for (size_t i = 0; i < file->count; i++) {
        if (strcmp(file->sections[i].name, name) == 0)
            return &file->sections[i];
    }
    return NULL;
}

const IniEntry *ini_entry(const IniSection *section, const char *key) {
    for (size_t i = 0; section && i < section->count; i++) {
        if (strcmp(section->entries[i].key, key) == 0)
            return &section->entries[i];
    }
    return NULL;
}

const char *ini_value(const IniSection *section, const char *key) {
    const IniEntry *entry = ini_entry(section, key);
    return entry ? entry->value : NULL;
}

bool ini_check_keys(const IniFile *file, const IniSection *section, const char *keys,
                    Error *error) {
    TextList known = {0};
    list_add_split(&known, keys, " ");
    bool ok = true;
    for (size_t i = 0; ok && section && i < section->count; i++) {
        const IniEntry *entry = &section->entries[i];
        if (!list_has(&known, entry->key)) {
            fail_unknown(error, "key", entry->key, &known);
            ok = fail_in(error, "%s:%d", file->path, entry->line);
        }
    }
    list_free(&known);
    return ok;
}

// Finds a ; or # that stands between spaces and outside quotes.
static const char *trailing_comment(const char *value) {
    char quote = '\0';
    for (const char *at = value; *at; at++) {
        if (*at == quote)
            quote = '\0';
        else if (!quote && strchr("'\"", *at) && strchr(at + 1, *at))
            quote = *at;
        else if (!quote && strchr(" \t", at[0]) && (at[1] == ';' || at[1] == '#') && at[2] == ' ')
            return at + 1;
    }
    return NULL;
}

bool ini_check_comments(const IniFile *file, const IniSection *section, const char *prose_key,
                        Error *error) {
    for (size_t i = 0; section && i < section->count; i++) {
        const IniEntry *entry = &section->entries[i];
        const char *mark = trailing_comment(entry->value);
        if (mark && !(prose_key && strcmp(entry->key, prose_key) == 0))
            return fail(error,
                        "%s:%d: comments need their own line; in a command or a pattern, "
                        "write \\%c",
                        file->path, entry->line, *mark);
    }
    return true;
}

bool check_format_version(const char *version, Error *error) {
    int64_t number = 1;
    if (version && (!parse_count(version, &number) || number == 0))
        return fail(error, "the format's version must be a number from 1, not '%s'", version);
    return number == 1 ||
           fail(error, "format %s is newer than this ncs-conform, which reads format 1; upgrade it",
                version);
}
