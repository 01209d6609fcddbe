#include "campaign/program.h"

#include "findings/stored.h"
#include "suite/case.h"
#include "suite/selection.h"
#include "util/escape.h"
#include "util/files.h"

static json_t *entries_from_json(const json_t *object, const char *key) {
    json_t *array = json_object_get(object, key);
    return json_array_size(array) > 0 ? json_incref(array) : NULL;
}

bool program_from_json(Program *program, const json_t *object, const char *profile, Error *error) {
    const json_t *source = json_object_get(object, "source");
    if (!json_is_string(source))
        return fail(error, "it has no \"source\"");
    program->request = (Request){
        .profile = profile,
        .source = text_from_json(source),
        .grants = entries_from_json(object, "grants"),
        .host = entries_from_json(object, "host"),
        .input = entries_from_json(object, "input"),
        .files = entries_from_json(object, "files"),
    };
    for (int kind = 0; kind < LIMIT_COUNT; kind++) {
        const json_t *limit = json_object_get(json_object_get(object, "limits"), LIMIT_NAMES[kind]);
        program->request.limits[kind] = (Limit){json_is_integer(limit), json_integer_value(limit)};
    }

    const json_t *features = json_object_get(object, "features");
    if (features && !list_from_json(features, &program->features))
        return fail(error, "\"features\" is not a list of names");
    list_add_split(&program->mistake, json_field(object, "mistake"), "|");
    const json_t *variants = json_object_get(object, "variants");
    for (size_t i = 0; i < json_array_size(variants); i++) {
        const json_t *variant = json_array_get(variants, i);
        if (!json_is_string(json_object_get(variant, "source")))
            return fail(error, "a variant has no \"source\"");
        list_push(&program->variants, text_from_json(json_object_get(variant, "source")));
        list_add(&program->transforms, json_field(variant, "transform"));
    }
    return true;
}

bool program_load(Program *program, const Suite *suite, const char *profile, const char *path,
                  Error *error) {
    program->origin = text_from(case_name(suite, path));
    Case *test = case_load(suite, path, CASE_SCRIPT, error);
    program->unfit = true;
    if (!test)
        return false;
    const CaseRun *run = &test->runs[list_find(&suite->profiles, profile)];
    if (run->level != LEVEL_ABSENT) {
        program->request = request_copy(&run->request);
        program->unfit = false;
    }
    case_free(test);
    return true;
}

void program_free(Program *program) {
    request_free(&program->request);
    text_free(&program->origin);
    list_free(&program->features);
    list_free(&program->mistake);
    list_free(&program->variants);
    list_free(&program->transforms);
    json_decref(program->recorded);
    *program = (Program){0};
}

void batch_clear(Batch *batch) {
    while (batch->count > 0)
        program_free(&batch->items[--batch->count]);
}

static bool add_corpus(const char *folder, TextList *files, Error *error) {
    TextList any_extension = {0};
    list_add(&any_extension, "");
    bool ok = folder_walk(folder, &any_extension, files, error);
    list_free(&any_extension);
    return ok;
}

bool list_scripts(const Suite *suite, const TextList *paths, TextList *files, Error *error) {
    for (size_t i = 0; i < paths->count; i++) {
        const char *path = text_string(&paths->items[i]);
        TextList one = {&paths->items[i], 1};
        TextList found = {0};
        bool ok = true;
        if (is_file(path))
            list_add(&found, path);
        else if (is_folder(path))
            ok = folder_walk(path, &suite->extensions, &found, error) &&
                 (found.count > 0 || add_corpus(path, &found, error));
        else
            ok = select_cases(suite, &one, NULL, &found, error);
        for (size_t j = 0; j < found.count; j++)
            list_add(files, found.items[j].data);
        list_free(&found);
        if (!ok)
            return false;
    }
    list_sort_unique(files);
    return true;
}

bool has_script_extension(const Suite *suite, const char *path) {
    for (size_t i = 0; i < suite->extensions.count; i++)
        if (ends_with(path, suite->extensions.items[i].data))
            return true;
    return false;
}
