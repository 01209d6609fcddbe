#include "suite/selection.h"

#include "util/files.h"
#include "util/memory.h"
#include "util/pattern.h"
#include "util/suggest.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

const char *case_name(const Suite *suite, const char *file) {
    const char *inside = path_inside(suite->folder, file);
    return inside ? inside : file;
}

Text case_area(const Suite *suite, const char *file) {
    const char *inside = path_inside(suite->folder, file);
    if (inside)
        return strchr(inside, '/') ? text_from_bytes(inside, strcspn(inside, "/")) : text_from(".");
    char *folder = path_folder(file);
    const char *slash = strrchr(folder, '/');
    Text area = text_from(slash && slash[1] ? slash + 1 : folder);
    free(folder);
    return area;
}

// Gives a file or folder one spelling, and so a case one name, however it was typed: absolute
// inside the suite, else from the current folder if it is under that, else absolute.
static char *spell_path(const Suite *suite, const char *path) {
    char *real = realpath(path, NULL);
    if (!real)
        return xstrdup(path);
    if (strcmp(real, suite->folder) == 0 || path_inside(suite->folder, real))
        return real;
    char *spelled = xstrdup(path_from_here(real));
    free(real);
    return spelled;
}

// Suggests the nearest of the suite's cases and of the folders that hold them.
static bool fail_missing_path(const Suite *suite, const char *typed, Error *error) {
    TextList files = {0};
    TextList names = {0};
    folder_walk(suite->folder, &suite->extensions, &files, error);
    for (size_t i = 0; i < files.count; i++) {
        list_add(&names, case_name(suite, files.items[i].data));
        list_push(&names, case_area(suite, files.items[i].data));
    }
    list_sort_unique(&names);
    const char *nearest = nearest_name(typed, &names);
    fail(error, "%s: no such file or folder, here or in the suite%s%s%s", typed,
         nearest ? "; did you mean '" : "", nearest ? nearest : "", nearest ? "'?" : "");
    list_free(&names);
    list_free(&files);
    return false;
}

static bool add_path(const Suite *suite, const char *typed, TextList *files, Error *error) {
    char *in_suite = xformat("%s/%s", suite->folder, typed);
    bool use_suite = *typed && access(typed, F_OK) != 0 && access(in_suite, F_OK) == 0;
    char *path = spell_path(suite, use_suite ? in_suite : typed);
    size_t first = files->count;
    bool ok = true;
    if (is_folder(path))
        ok = folder_walk(path, &suite->extensions, files, error);
    else if (is_file(path))
        list_add(files, path);
    else
        ok = fail_missing_path(suite, typed, error);
    if (ok && files->count == first)
        ok = fail(error, "%s: no case selected: the folder has no %s file", typed,
                  suite->extensions.items[0].data);

    for (size_t i = first; i < files->count; i++) {
        if (starts_with(files->items[i].data, "./"))
            text_remove(&files->items[i], 0, 2);
    }
    free(path);
    free(in_suite);
    return ok;
}

static bool keep_matching(const Suite *suite, const char *filter, TextList *files, Error *error) {
    Pattern *pattern = pattern_compile(filter, PATTERN_SEARCH, error);
    if (!pattern)
        return fail_in(error, "--filter");
    size_t kept = 0;
    for (size_t i = 0; i < files->count; i++) {
        const char *name = case_name(suite, files->items[i].data);
        if (pattern_matches(pattern, name, strlen(name)))
            files->items[kept++] = files->items[i];
        else
            text_free(&files->items[i]);
    }
    files->count = kept;
    pattern_free(pattern);
    return kept > 0 || fail(error, "no case selected: no name matches --filter '%s'", filter);
}

bool select_cases(const Suite *suite, const TextList *paths, const char *filter, TextList *files,
                  Error *error) {
    if (paths->count == 0 && !add_path(suite, suite->folder, files, error))
        return false;
    for (size_t i = 0; i < paths->count; i++) {
        if (!add_path(suite, paths->items[i].data, files, error))
            return false;
    }
    list_sort_unique(files);
    return !filter || keep_matching(suite, filter, files, error);
}
