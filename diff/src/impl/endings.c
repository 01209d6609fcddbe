#include "impl/endings.h"

#include "impl/reply.h"
#include "util/memory.h"
#include "util/suggest.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool read_pattern(const IniFile *ini, const IniSection *section, const char *key,
                         Pattern **pattern, Error *error) {
    const IniEntry *entry = ini_entry(section, key);
    if (!entry)
        return true;
    *pattern = pattern_compile(entry->value,
                               strcmp(key, "exit") == 0 ? PATTERN_WHOLE : PATTERN_SEARCH, error);
    return *pattern || fail_in(error, "%s:%d", ini->path, entry->line);
}

// Refuses an entry whose value is not one of the suite's phases or kinds.
static bool check_name(const IniFile *ini, const IniEntry *entry, const char *what,
                       const TextList *names, Error *error) {
    if (!entry || list_has(names, entry->value))
        return true;
    fail_unknown(error, what, entry->value, names);
    return fail_in(error, "%s:%d", ini->path, entry->line);
}

static bool read_ending(Endings *endings, const IniSection *section, OutcomeStatus status,
                        Error *error) {
    const IniFile *ini = endings->ini;
    Ending *ending = ARRAY_PUSH(endings->items, endings->count);
    *ending = (Ending){.section = section, .status = status};
    const char *keys =
        status == OUTCOME_ERROR ? "exit stdout stderr phase kind" : "exit stdout stderr";
    if (!ini_check_keys(ini, section, keys, error) ||
        !read_pattern(ini, section, "exit", &ending->exit, error) ||
        !read_pattern(ini, section, "stdout", &ending->output, error) ||
        !read_pattern(ini, section, "stderr", &ending->errors, error))
        return false;
    if (!ending->exit && !ending->output && !ending->errors)
        return fail(error, "%s:%d: [%s] needs 'exit', 'stdout' or 'stderr'", ini->path,
                    section->line, section->name);
    return check_name(ini, ini_entry(section, "phase"), "phase", &endings->suite->phases, error) &&
           check_name(ini, ini_entry(section, "kind"), "error kind", &endings->suite->error_kinds,
                      error);
}

static bool read_warnings(Endings *endings, const IniSection *section, Error *error) {
    const IniFile *ini = endings->ini;
    if (!ini_check_keys(ini, section, "stderr", error) ||
        !read_pattern(ini, section, "stderr", &endings->warning, error))
        return false;
    return (endings->warning && pattern_has_group(endings->warning, "code")) ||
           fail(error, "%s:%d: [warnings] needs a 'stderr' pattern with a group (?<code>...)",
                ini->path, section->line);
}

static bool check_table(const IniFile *ini, const IniSection *section, const char *what,
                        const TextList *names, Error *error) {
    for (size_t i = 0; i < section->count; i++) {
        if (!check_name(ini, &section->entries[i], what, names, error))
            return false;
    }
    return true;
}

static bool has_first_word(const char *name, const char *word) {
    return starts_with(name, word) && strcspn(name, " \t") == strlen(word);
}

static bool read_section(Endings *endings, const IniSection *section, Error *error) {
    const IniFile *ini = endings->ini;
    const char *name = section->name;
    if (has_first_word(name, "crash"))
        return read_ending(endings, section, OUTCOME_CRASH, error);
    if (has_first_word(name, "error"))
        return read_ending(endings, section, OUTCOME_ERROR, error);
    if (has_first_word(name, "success"))
        return read_ending(endings, section, OUTCOME_VALUE, error);
    if (strcmp(name, "warnings") == 0)
        return read_warnings(endings, section, error);
    if (strcmp(name, "kinds") == 0)
        return check_table(ini, section, "error kind", &endings->suite->error_kinds, error);
    if (strcmp(name, "phases") == 0)
        return check_table(ini, section, "phase", &endings->suite->phases, error);

    TextList known = {0};
    list_add_split(&known, "implementation flags crash error success warnings kinds phases", " ");
    bool ok = list_has(&known, name) || fail_unknown(error, "section", name, &known);
    list_free(&known);
    return ok || fail_in(error, "%s:%d", ini->path, section->line);
}

bool endings_load(Endings *endings, const IniFile *ini, const Suite *suite, Error *error) {
    *endings = (Endings){.ini = ini, .suite = suite};
    for (size_t i = 0; i < ini->count; i++) {
        if (!read_section(endings, &ini->sections[i], error))
            return false;
    }
    return true;
}

void endings_free(Endings *endings) {
    for (size_t i = 0; i < endings->count; i++) {
        pattern_free(endings->items[i].exit);
        pattern_free(endings->items[i].output);
        pattern_free(endings->items[i].errors);
    }
    free(endings->items);
    pattern_free(endings->warning);
    *endings = (Endings){0};
}

// A group of the ending's last match, in either of its patterns.
static bool capture(const Ending *ending, const char *name, Text *text) {
    return (ending->errors && pattern_group(ending->errors, name, text)) ||
           (ending->output && pattern_group(ending->output, name, text));
}

static int64_t capture_number(const Ending *ending, const char *name) {
    Text digits = {0};
    int64_t number = 0;
    if (capture(ending, name, &digits))
        parse_count(digits.data, &number);
    text_free(&digits);
    return number;
}

// A phase or a kind: from its group through its table, or else from the section's own key.
static bool capture_name(const Endings *endings, const Ending *ending, const char *name,
                         const char *table, Text *text) {
    bool captured = capture(ending, name, text);
    const char *given = captured ? ini_value(ini_section(endings->ini, table), text->data)
                                 : ini_value(ending->section, name);
    if (given) {
        text_resize(text, 0);
        text_add(text, given);
    }
    return captured || given;
}

// The phase of a kind that belongs to only one, or NULL.
static const char *only_phase(const Suite *suite, const char *kind) {
    const char *found = NULL;
    for (size_t i = 0; i < suite->phases.count; i++) {
        if (!list_has(&suite->phase_kinds[i], kind))
            continue;
        if (found)
            return NULL;
        found = suite->phases.items[i].data;
    }
    return found;
}

static void read_error(const Endings *endings, const Ending *ending, Outcome *outcome) {
    outcome->status = OUTCOME_ERROR;
    if (capture_name(endings, ending, "kind", "kinds", &outcome->kind))
        outcome->reported |= PART_KIND;
    const char *implied = only_phase(endings->suite, text_string(&outcome->kind));
    if (!capture_name(endings, ending, "phase", "phases", &outcome->phase) && implied)
        outcome->phase = text_from(implied);
    if (outcome->phase.data)
        outcome->reported |= PART_PHASE;
    if (capture(ending, "message", &outcome->message))
        outcome->reported |= PART_MESSAGE;
    outcome->line = capture_number(ending, "line");
    outcome->column = capture_number(ending, "column");
    reply_check_error(endings->suite, outcome);
}

static void read_details(const Endings *endings, const Ending *ending, int exit_status,
                         Outcome *outcome) {
    if (ending->status == OUTCOME_ERROR) {
        read_error(endings, ending, outcome);
    } else if (ending->status == OUTCOME_CRASH) {
        capture(ending, "message", &outcome->message);
        outcome_set_fault(outcome, OUTCOME_CRASH, "exit status %d, matching [%s]%s%s", exit_status,
                          ending->section->name, outcome->message.length ? ": " : "",
                          text_string(&outcome->message));
    } else {
        outcome->reported |= capture(ending, "value", &outcome->value) ? PART_VALUE : 0U;
        outcome->reported |=
            capture(ending, "value_kind", &outcome->value_kind) ? PART_VALUE_KIND : 0U;
    }
}

static void collect_warnings(Pattern *pattern, const Text *errors, Outcome *outcome) {
    outcome->reported |= PART_WARNINGS;
    size_t start = 0;
    for (size_t end = 0; pattern_find(pattern, errors, &start, &end); end += start == end) {
        Text code = {0};
        if (pattern_group(pattern, "code", &code))
            list_push(&outcome->warnings, code);
    }
}

// Returns whether the ending matched, in which case it has filled the outcome.
static bool try_ending(const Endings *endings, const Ending *ending, int exit_status, Text *output,
                       const Text *errors, Outcome *outcome) {
    char status[16];
    snprintf(status, sizeof status, "%d", exit_status);
    size_t start = 0;
    size_t end = 0;
    if ((ending->exit && !pattern_matches(ending->exit, status, strlen(status))) ||
        (ending->errors && !pattern_matches(ending->errors, errors->data, errors->length)) ||
        (ending->output && !pattern_find(ending->output, output, &start, &end)))
        return false;
    read_details(endings, ending, exit_status, outcome);

    // A match of whole lines takes its newline along, so that it leaves no empty line.
    const char *bytes = text_string(output);
    if (end > start && (start == 0 || bytes[start - 1] == '\n') && bytes[end - 1] != '\n' &&
        bytes[end] == '\n')
        end++;
    text_remove(output, start, end - start);
    return true;
}

void endings_interpret(const Endings *endings, int exit_status, Text *output, const Text *errors,
                       Outcome *outcome) {
    if (endings->warning)
        collect_warnings(endings->warning, errors, outcome);
    bool matched = false;
    for (size_t i = 0; !matched && i < endings->count; i++)
        matched = try_ending(endings, &endings->items[i], exit_status, output, errors, outcome);
    if (!matched && exit_status != 0)
        outcome_set_fault(outcome, OUTCOME_CRASH,
                          "exit status %d, which no [error] or [success] section matches",
                          exit_status);

    if (output->length > 0)
        outcome_add_output(outcome, output->data,
                           output->length - (output->data[output->length - 1] == '\n'));
}
