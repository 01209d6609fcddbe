#include "util/locate.h"

#include "util/files.h"
#include "util/memory.h"

#include <stdlib.h>
#include <string.h>

static char *programs;
static char *suites;
static char *adapters;

static bool try_layout(const char *root, const char *suites_path, const char *adapters_path) {
    free(suites);
    free(adapters);
    suites = xformat("%s/%s", root, suites_path);
    adapters = xformat("%s/%s", root, adapters_path);
    return is_folder(suites) && is_folder(adapters);
}

static bool try_checkout(const char *root) {
    return try_layout(root, "spec-tests", "diff/adapters");
}

static bool try_checkouts_above(const char *folder) {
    char *parent = path_folder(folder);
    bool found =
        try_checkout(folder) || (strcmp(parent, folder) != 0 && try_checkouts_above(parent));
    free(parent);
    return found;
}

static void locate(void) {
    if (programs)
        return;
    char *executable = realpath("/proc/self/exe", NULL);
    programs = path_folder(executable ? executable : ".");
    free(executable);

    char *prefix = path_folder(programs);
    if (!try_layout(prefix, "share/ncs-conform/spec-tests", "share/ncs-conform/adapters") &&
        !try_checkouts_above(programs))
        try_layout(programs, "shipped/spec-tests", "shipped/adapters"); // see diff/build.mk
    free(prefix);
}

const char *locate_programs(void) {
    locate();
    return programs;
}

const char *locate_suites(void) {
    locate();
    return suites;
}

const char *locate_adapters(void) {
    locate();
    return adapters;
}
