#include "verdict/baseline.h"

#include "suite/case.h"
#include "suite/selection.h"
#include "util/escape.h"
#include "util/files.h"
#include "util/memory.h"
#include "util/suggest.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char DEFAULT_HEADING[] =
    "# Known failures, one a line: CASE PROFILE FAILURE # optional reason\n"
    "# `ncs-conform run --baseline FILE --update-baseline` rewrites this and keeps the reasons.\n";

static const char FAILURES[] =
    "crash timeout memory flood bad-reply unexpected-error missing-error wrong-error wrong-phase "
    "wrong-message wrong-position wrong-value wrong-output wrong-effects wrong-warnings leak";

static BaselineEntry *find_entry(const Baseline *baseline, const char *name, const char *profile) {
    const json_t *place = json_object_get(json_object_get(baseline->index, profile), name);
    return place ? &baseline->entries[json_integer_value(place)] : NULL;
}

static BaselineEntry *add_entry(Baseline *baseline, const char *name, const char *profile,
                                const char *failure, const char *reason) {
    if (!json_object_get(baseline->index, profile))
        json_put(baseline->index, profile, json_object());
    json_put(json_object_get(baseline->index, profile), name,
             json_integer((json_int_t)baseline->count));
    BaselineEntry *entry = ARRAY_PUSH(baseline->entries, baseline->count);
    *entry = (BaselineEntry){.name = xstrdup(name),
                             .profile = xstrdup(profile),
                             .failure = xstrdup(failure),
                             .reason = xstrdup(reason)};
    return entry;
}

// Adds the case's name, which is a JSON string or a bare word, and returns the rest of the line.
static char *read_name(char *line, TextList *fields) {
    size_t length = strcspn(line, " \t");
    if (*line != '"') {
        list_push(fields, text_from_bytes(line, length));
        return line + length;
    }
    json_error_t cause;
    json_t *name = json_loads(line, JSON_DECODE_ANY | JSON_DISABLE_EOF_CHECK, &cause);
    if (!name)
        return NULL;
    list_push(fields, text_from_json(name));
    json_decref(name);
    return line + cause.position;
}

static bool check_failure(const char *failure, Error *error) {
    TextList known = {0};
    list_add_split(&known, FAILURES, " ");
    Text name = text_from_bytes(failure, strcspn(failure, ":"));
    bool ok = list_has(&known, name.data) || fail_unknown(error, "failure", name.data, &known);
    text_free(&name);
    list_free(&known);
    return ok;
}

// `baseline->trailer` holds the comments since the last line that was not one.
static bool read_fields(Baseline *baseline, const TextList *fields, const char *reason, int line,
                        Error *error) {
    if (fields->count == 2 && text_is(&fields->items[0], "format")) {
        text_add(&baseline->heading, text_string(&baseline->trailer));
        text_free(&baseline->trailer);
        return check_format_version(fields->items[1].data, error);
    }
    if (fields->count != 3)
        return fail(error, "expected CASE PROFILE FAILURE, then an optional '# reason'; a name "
                           "with spaces needs double quotes");
    const char *name = fields->items[0].data;
    const char *profile = fields->items[1].data;
    const char *failure = fields->items[2].data;
    const BaselineEntry *earlier = find_entry(baseline, name, profile);
    if (earlier)
        return fail(error, "%s is already listed for %s on line %d", name, profile, earlier->line);

    BaselineEntry *entry = add_entry(baseline, name, profile, failure, reason);
    entry->line = line;
    entry->comments = baseline->trailer;
    baseline->trailer = (Text){0};
    return baseline->check_failure(failure, error);
}

static bool read_line(Baseline *baseline, char *text, int line, Error *error) {
    if (*text == '#')
        text_printf(&baseline->trailer, "%s\n", text);
    if (*text == '#' || !*text)
        return true;
    TextList fields = {0};
    char *rest = read_name(text, &fields);
    if (!rest)
        return fail(error, "a quoted name must be a JSON string");
    list_add_split(&fields, strsep(&rest, "#"), " \t");
    bool ok = read_fields(baseline, &fields, rest ? trim(rest) : "", line, error);
    list_free(&fields);
    return ok;
}

bool baseline_load(Baseline *baseline, const char *path, bool may_be_absent, Error *error) {
    return baseline_load_with(baseline, path, may_be_absent, check_failure, error);
}

bool baseline_load_with(Baseline *baseline, const char *path, bool may_be_absent,
                        FailureCheck *check, Error *error) {
    *baseline = (Baseline){.path = path, .check_failure = check, .index = json_object()};
    if (access(path, F_OK) != 0)
        return may_be_absent ||
               fail(error, "%s: no such baseline; --update-baseline makes one", path);
    Text content = {0};
    bool ok = file_read_text(path, &content, error);
    if (ok && strlen(content.data) != content.length)
        ok = fail(error, "%s: the file holds a NUL byte", path);
    char *rest = content.data;
    for (int line = 1; ok && rest; line++)
        ok = read_line(baseline, trim(strsep(&rest, "\n")), line, error) ||
             fail_in(error, "%s:%d", path, line);
    text_free(&content);
    return ok;
}

void baseline_free(Baseline *baseline) {
    for (size_t i = 0; i < baseline->count; i++) {
        BaselineEntry *entry = &baseline->entries[i];
        free(entry->name);
        free(entry->profile);
        free(entry->failure);
        free(entry->reason);
        text_free(&entry->comments);
    }
    free(baseline->entries);
    text_free(&baseline->heading);
    text_free(&baseline->trailer);
    json_decref(baseline->index);
    *baseline = (Baseline){0};
}

BaselineEntry *baseline_take(Baseline *baseline, const char *name, const char *profile) {
    BaselineEntry *entry = find_entry(baseline, name, profile);
    if (!entry || entry->is_dropped)
        return NULL;
    entry->was_run = true;
    return entry;
}

bool baseline_failure_matches(const char *listed, const char *actual) {
    return starts_with(actual, listed) &&
           (actual[strlen(listed)] == '\0' || actual[strlen(listed)] == ':');
}

void baseline_update(Baseline *baseline, const char *name, const char *profile,
                     const char *failure) {
    BaselineEntry *entry = baseline_take(baseline, name, profile);
    if (!entry && failure) {
        add_entry(baseline, name, profile, failure, "")->was_run = true;
        baseline->added++;
    } else if (entry && !failure) {
        entry->is_dropped = true;
        baseline->dropped++;
    } else if (entry && !baseline_failure_matches(entry->failure, failure)) {
        free(entry->failure);
        entry->failure = xstrdup(failure);
        baseline->changed++;
    }
}

static bool names_a_case(const Suite *suite, const char *name, size_t profile) {
    TextList paths = {0};
    TextList files = {0};
    Error ignored;
    Case *test = NULL;
    list_add(&paths, name);
    if (select_cases(suite, &paths, NULL, &files, &ignored) &&
        strcmp(case_name(suite, files.items[0].data), name) == 0)
        test = case_load(suite, files.items[0].data, CASE_SCRIPT, &ignored);
    bool found = test && test->runs[profile].level != LEVEL_ABSENT;
    case_free(test);
    list_free(&files);
    list_free(&paths);
    return found;
}

bool baseline_entry_is_stale(const BaselineEntry *entry, const Suite *suite) {
    int profile = list_find(&suite->profiles, entry->profile);
    return !entry->was_run && (profile < 0 || !names_a_case(suite, entry->name, (size_t)profile));
}

static int compare_entries(const void *left, const void *right) {
    const BaselineEntry *a = left;
    const BaselineEntry *b = right;
    int order = strcmp(a->name, b->name);
    return order ? order : strcmp(a->profile, b->profile);
}

static void write_entry(Text *file, const BaselineEntry *entry) {
    size_t length = strlen(entry->name);
    if (length > 0 && is_plain_text(entry->name, length) && !strpbrk(entry->name, " #\""))
        text_add(file, entry->name);
    else
        text_add_json(file, entry->name, length);
    text_printf(file, " %s %s%s%s\n", entry->profile, entry->failure, *entry->reason ? " # " : "",
                entry->reason);
}

bool baseline_save(Baseline *baseline, Error *error) {
    json_object_clear(baseline->index);
    if (baseline->count > 0)
        qsort(baseline->entries, baseline->count, sizeof(BaselineEntry), compare_entries);
    Text file = text_from(baseline->heading.length ? baseline->heading.data : DEFAULT_HEADING);
    text_add(&file, "format 1\n");
    for (size_t i = 0; i < baseline->count; i++) {
        text_add(&file, text_string(&baseline->entries[i].comments));
        if (!baseline->entries[i].is_dropped)
            write_entry(&file, &baseline->entries[i]);
    }
    text_add(&file, text_string(&baseline->trailer));
    bool ok = file_write(baseline->path, file.data, file.length, error);
    text_free(&file);
    return ok;
}
