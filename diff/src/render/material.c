#include "render/material.h"

#include "record/record.h"
#include "render/validate.h"
#include "util/escape.h"
#include "util/files.h"
#include "util/memory.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_RECORD_BYTES = 256 << 20
};

Material material_new(void) {
    return (Material){.records = json_array(), .stresses = json_array(), .diffs = json_array()};
}

void material_free(Material *material) {
    json_decref(material->records);
    json_decref(material->stresses);
    json_decref(material->diffs);
    json_decref(material->earlier);
    *material = (Material){0};
}

const json_t *material_subject(const Material *material) {
    return json_array_get(material->records, 0);
}

static json_t *load_json(const char *path, Error *error) {
    Text content = {0};
    json_t *value = NULL;
    if (file_read_up_to(path, MAX_RECORD_BYTES, &content, error) &&
        text_decode(&content, path, error)) {
        json_error_t syntax;
        value = json_loadb(content.data, content.length, JSON_ALLOW_NUL, &syntax);
        if (!value)
            fail(error, "%s:%d:%d: not JSON, or cut short: %s", path, syntax.line, syntax.column,
                 syntax.text);
    }
    text_free(&content);
    return value;
}

static const char *suite_of(const json_t *file) {
    const json_t *suite = json_object_get(file, "suite");
    return record_is(file, "format", RECORD_FORMAT)
               ? json_field(suite, "name")
               : json_field(json_object_get(file, "settings"), "suite");
}

static bool check_same_suite(const Material *material, const json_t *file, Error *error) {
    const json_t *const lists[] = {material->records, material->stresses, material->diffs};
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        const json_t *other = json_array_get(lists[i], 0);
        if (other && strcmp(suite_of(other), suite_of(file)) != 0)
            return fail(error, "its suite is '%s', not '%s'; a report covers one suite",
                        suite_of(file), suite_of(other));
    }
    return true;
}

// Takes ownership of `start`. A summary names its case files from its own folder.
static json_t *command_on_file(Text start, const char *summary_path, const char *name) {
    char *folder = path_folder(summary_path);
    char *file = xformat("%s/%s", path_from_here(folder), name);
    text_add_char(&start, ' ');
    text_add_shell_word(&start, file);
    json_t *command = json_from_text(&start);
    text_free(&start);
    free(file);
    free(folder);
    return command;
}

static void place_findings(json_t *summary, const char *path) {
    const json_t *findings = json_object_get(summary, "findings");
    for (size_t i = 0; i < json_array_size(findings); i++) {
        json_t *finding = json_array_get(findings, i);
        Text start = text_from(json_field(finding, "command"));
        json_put(finding, "repeat", command_on_file(start, path, json_field(finding, "file")));
    }
}

// A violation's "run" ends in DIR/CASE, where DIR stands for the campaign's folder.
static void place_violations(json_t *summary, const char *path) {
    const json_t *violations = json_object_get(summary, "violations");
    for (size_t i = 0; i < json_array_size(violations); i++) {
        json_t *violation = json_array_get(violations, i);
        const char *command = json_field(violation, "run");
        const char *name = json_field(violation, "case");
        char *ending = xformat(" DIR/%s", name);
        if (ends_with(command, ending)) {
            Text start = text_from_bytes(command, strlen(command) - strlen(ending));
            json_put(violation, "run", command_on_file(start, path, name));
        }
        free(ending);
    }
}

// The list that the file belongs in; NULL if it is refused.
static json_t *list_for(const Material *material, const json_t *file, Error *error) {
    if (record_is(file, "kind", "stress"))
        return validate_stress(file, error) ? material->stresses : NULL;
    if (record_is(file, "kind", "diff-summary"))
        return validate_diff(file, error) ? material->diffs : NULL;
    return validate_record(file, error) ? material->records : NULL;
}

static bool add_file(Material *material, const char *path, Error *error) {
    json_t *file = load_json(path, error);
    if (!file)
        return false;
    json_t *list = list_for(material, file, error);
    bool ok = list && check_same_suite(material, file, error);
    if (list == material->diffs)
        place_findings(file, path);
    if (list == material->stresses)
        place_violations(file, path);
    if (ok)
        json_array_append(list, file);
    json_decref(file);
    return ok || fail_in(error, "%s", path);
}

static bool add_folder(Material *material, const char *folder, Error *error) {
    static const char *const SUMMARIES[] = {"stress.json", "summary.json"};
    bool ok = true;
    bool found = false;
    for (size_t i = 0; ok && i < COUNT_OF(SUMMARIES); i++) {
        char *path = xformat("%s%s%s", folder, ends_with(folder, "/") ? "" : "/", SUMMARIES[i]);
        if (is_file(path)) {
            found = true;
            ok = add_file(material, path, error);
        }
        free(path);
    }
    return found ? ok
                 : fail(error,
                        "%s: no stress.json or summary.json; is this the --out folder of a "
                        "stress or a diff?",
                        folder);
}

bool material_add(Material *material, const char *path, Error *error) {
    return is_folder(path) ? add_folder(material, path, error) : add_file(material, path, error);
}

bool material_set_earlier(Material *material, const char *path, Error *error) {
    material->earlier = load_json(path, error);
    if (!material->earlier)
        return false;
    return (validate_record(material->earlier, error) &&
            check_same_suite(material, material->earlier, error)) ||
           fail_in(error, "%s", path);
}
