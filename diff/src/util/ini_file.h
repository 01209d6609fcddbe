// An INI file in memory. Comments are whole lines, and a value is one line of any length.
#ifndef UTIL_INI_FILE_H
#define UTIL_INI_FILE_H

#include "util/error.h"
#include "util/text.h"

typedef struct {
    char *key;
    char *value;
    int line;
} IniEntry;

typedef struct {
    char *name;
    int line;
    IniEntry *entries;
    size_t count;
} IniSection;

typedef struct {
    char *path;
    IniSection *sections; // in the file's order
    size_t count;
} IniFile;

// Refuses a repeated section or key. Free the file whether or not this succeeds.
bool ini_file_load(IniFile *file, const char *path, Error *error);
void ini_file_free(IniFile *file);

// Each gives NULL when the thing is absent, and the last two accept a NULL section.
const IniSection *ini_section(const IniFile *file, const char *name);
const IniEntry *ini_entry(const IniSection *section, const char *key);
const char *ini_value(const IniSection *section, const char *key);

// Refuses a key that is not among the space-separated `keys`, and suggests the nearest.
bool ini_check_keys(const IniFile *file, const IniSection *section, const char *keys, Error *error);

// Refuses what looks like a comment after a value, of which it would silently become a part.
// The value of `prose_key`, which may be NULL, may hold anything.
bool ini_check_comments(const IniFile *file, const IniSection *section, const char *prose_key,
                        Error *error);

// Refuses a stored format's version other than 1. NULL means 1.
bool check_format_version(const char *version, Error *error);

#endif
