#include "findings/publish.h"

#include "findings/groups.h"
#include "findings/summary.h"
#include "impl/process.h"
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

// Why the campaign gives no verdict, or NULL. One shard of several may well have nothing to do.
static const char *problem_of(const Store *store) {
    if (process_interrupted())
        return "interrupted; the same command goes on from here";
    bool is_idle = store->tallies[TALLY_SAME] + store->tallies[TALLY_DIFFERENT] == 0;
    return is_idle && store->shard.count == 1 ? "no program could be compared" : NULL;
}

static CampaignTests tests_of(const Store *store, const Groups *groups) {
    CampaignTests tests = {.command = "diff", .problem = problem_of(store)};
    for (size_t i = 0; i < groups->count; i++) {
        const Finding *leader = groups->items[i].leader;
        campaign_tests_add(&tests,
                           (CampaignTest){text_string(&leader->implementation),
                                          text_string(&leader->name), text_string(&leader->symptom),
                                          &leader->case_text, !groups->items[i].known});
    }
    return tests;
}

static bool write_summaries(const Store *store, const Groups *groups, const char *folder,
                            const Exports *exports, Error *error) {
    Colors none = {"", "", "", "", "", ""};
    Text text = summary_text(store, groups, NULL, &none);
    json_t *summary = summary_json(store, groups);
    CampaignTests tests = tests_of(store, groups);
    char *path = xformat("%s/summary.json", folder);
    bool ok = write_file(folder, "summary.txt", &text, error) &&
              json_save(json_incref(summary), path, error) &&
              exports_write(exports, summary, path, &tests, error);
    free(path);
    text_free(&tests.cases);
    json_decref(summary);
    text_free(&text);
    return ok;
}

int campaign_status(const char *problem, bool fails) {
    if (!problem)
        return fails ? STATUS_FAILED : STATUS_OK;
    complain("%s", problem);
    return STATUS_TROUBLE;
}

int publish(Store *store, const char *folder, const Exports *exports) {
    Error error;
    Groups groups = groups_make(store->findings, store->finding_count);
    progress_clear();
    // The store goes first, so that a failure further on loses no work.
    bool ok = store_save(store, folder, &error) && write_cases(store, &groups, folder, &error) &&
              store_save(store, folder, &error) &&
              write_summaries(store, &groups, folder, exports, &error);
    if (ok) {
        Colors colors = colors_for(stdout);
        Text text = summary_text(store, &groups, folder, &colors);
        fputs(text.data, stdout);
        text_free(&text);
    }
    bool any_new = groups.count > 0 && !groups.items[0].known;
    free(groups.items);
    return ok ? campaign_status(problem_of(store), any_new) : trouble(&error);
}
