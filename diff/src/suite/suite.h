// A language's suite: suite.ini and the rule catalogue. All that the harness knows of a language.
#ifndef SUITE_SUITE_H
#define SUITE_SUITE_H

#include "util/ini_file.h"

enum {
    MAX_PROFILES = 8,
    MAX_PHASES = 8,
};

// A built-in rule, required in every profile, for a case whose own rule is yet to be found.
#define UNTRIAGED_RULE "untriaged"

typedef enum {
    LEVEL_ABSENT, // the profile does not have the rule
    LEVEL_REQUIRED,
    LEVEL_ADVISORY,
} Level;

typedef struct {
    char *id;
    char *text;
    char *place; // file:line
    TextList sections;
    TextList tags;
    Level levels[MAX_PROFILES]; // by index in Suite.profiles
} Rule;

typedef struct {
    char *folder; // absolute
    IniFile ini;  // all of suite.ini; the strings below point into it
    const char *name;
    const char *title;
    const char *comment;        // starts a line comment; with "@" after it, a directive
    const char *implementation; // the default one's name or file, or NULL
    const char *reference;      // the one to compare others with, or NULL
    TextList extensions;        // with their dots; new files get the first
    TextList profiles;          // the first is the default where only one is used
    TextList value_kinds;       // empty if the language's scripts have no final value
    TextList warnings;
    TextList phases;
    TextList phase_kinds[MAX_PHASES]; // by index in `phases`
    TextList error_kinds;             // those of all phases
    Rule *rules;                      // sorted by id
    size_t rule_count;
    Rule untriaged;
} Suite;

// Loads the suite of that name among the shipped ones, or in that folder. NULL: the default suite.
Suite *suite_load(const char *name_or_folder, Error *error);
// Accepts NULL.
void suite_free(Suite *suite);

// Any key of suite.ini, or NULL.
const char *suite_setting(const Suite *suite, const char *section, const char *key);

// A key of suite.ini as a command's words, with {bin} and {here} (the suite's folder) filled in.
bool suite_command(const Suite *suite, const char *section, const char *key, TextList *words,
                   Error *error);

// The index of a profile, or -1 with an error that suggests the nearest.
int suite_profile(const Suite *suite, const char *name, Error *error);

// Also knows UNTRIAGED_RULE, which is not among `rules`.
const Rule *suite_rule(const Suite *suite, const char *id);
// The same, with an error that suggests the nearest id.
const Rule *suite_find_rule(const Suite *suite, const char *id, Error *error);

bool suite_phase_has_kind(const Suite *suite, const char *phase, const char *kind);
const char *level_name(Level level);

#endif
