#include "findings/publish.h"

#include "findings/groups.h"
#include "findings/summary.h"
#include "util/files.h"
#include "util/memory.h"
#include "util/terminal.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

bool claim_folder(const char *folder, Error *error) {
    if (!folder_make(folder, error))
        return false;
    int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd < 0)
        return fail(error, "%s: %s", folder, strerror(errno));
    // Some network file systems have no locks; only a lock that is held stops us.
    if (flock(fd, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        close(fd);
        return fail(error, "%s: another campaign is running in this folder", folder);
    }
    return true;
}

// Only files that an earlier run wrote are removed: the user may keep others there.
static void remove_published(Store *store, const char *folder) {
    const char *const places[] = {FINDINGS_FOLDER, SIMILAR_FOLDER};
    for (size_t place = 0; place < COUNT_OF(places); place++) {
        for (size_t i = 0; i < store->published.count; i++) {
            char *path = xformat("%s/%s/%s", folder, places[place], store->published.items[i].data);
            unlink(path);
            free(path);
        }
    }
    list_free(&store->published);
}

static bool write_file(const char *folder, const char *name, const Text *content, Error *error) {
    char *path = xformat("%s/%s", folder, name);
    bool ok = file_write(path, text_string(content), content->length, error);
    free(path);
    return ok;
}

static bool write_case(Store *store, const char *folder, const char *place, const Finding *finding,
                       Error *error) {
    list_add(&store->published, finding->name.data);
    char *name = xformat("%s/%s", place, finding->name.data);
    bool ok = write_file(folder, name, &finding->case_text, error);
    free(name);
    return ok;
}

static bool write_cases(Store *store, const Groups *groups, const char *folder, Error *error) {
    remove_published(store, folder);
    char *findings = xformat("%s/%s", folder, FINDINGS_FOLDER);
    bool ok = folder_make(findings, error);
    free(findings);
    for (size_t i = 0; ok && i < groups->count; i++) {
        const Group *group = &groups->items[i];
        ok = write_case(store, folder, FINDINGS_FOLDER, group->leader, error);
        for (size_t j = 0; ok && j < group->similar_count; j++)
            ok = write_case(store, folder, SIMILAR_FOLDER, group->similar[j], error);
    }
    return ok;
}

static bool write_summaries(const Store *store, const Groups *groups, const char *folder,
                            const char *json_copy, Error *error) {
    Colors none = {"", "", "", "", "", ""};
    Text text = summary_text(store, groups, NULL, &none);
    char *path = xformat("%s/summary.json", folder);
    bool ok = write_file(folder, "summary.txt", &text, error) &&
              json_save(summary_json(store, groups), path, error) &&
              (!json_copy || json_save(summary_json(store, groups), json_copy, error));
    free(path);
    text_free(&text);
    return ok;
}

int publish(Store *store, const char *folder, const char *json_copy) {
    Error error;
    Groups groups = groups_make(store->findings, store->finding_count);
    progress_clear();
    // The store goes first, so that a failure further on loses no work.
    bool ok = store_save(store, folder, &error) && write_cases(store, &groups, folder, &error) &&
              store_save(store, folder, &error) &&
              write_summaries(store, &groups, folder, json_copy, &error);
    if (ok) {
        Colors colors = colors_for(stdout);
        Text text = summary_text(store, &groups, folder, &colors);
        fputs(text.data, stdout);
        text_free(&text);
    }
    bool any_new = groups.count > 0 && !groups.items[0].known;
    free(groups.items);
    if (!ok)
        return trouble(&error);
    return any_new ? STATUS_FAILED : STATUS_OK;
}
