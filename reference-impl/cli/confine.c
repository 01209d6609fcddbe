// The gate compares text. This keeps symbolic links from leading out of what it allowed.
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#include "host.h"

static bool fail_with(int cause) {
    errno = cause;
    return false;
}

// realpath, for a path whose end need not exist: that part stays as it is written.
static bool resolve(NcsText text, char real[PATH_MAX]) {
    if (text.length >= PATH_MAX)
        return fail_with(ENAMETOOLONG);
    if (text.length == 0 || memchr(text.bytes, '\0', text.length))
        return fail_with(EINVAL);
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%.*s", (int)text.length, text.bytes);
    size_t known = text.length;
    while (!realpath(known ? path : text.bytes[0] == '/' ? "/" : ".", real)) {
        if (known == 0)
            return false;
        const char *slash = strrchr(path, '/');
        known = slash ? (size_t)(slash - path) : 0;
        path[known] = '\0';
    }
    if (known == text.length)
        return true;
    size_t used = strcmp(real, "/") == 0 ? 0 : strlen(real);
    known += text.bytes[known] == '/';
    int added = snprintf(real + used, PATH_MAX - used, "/%.*s", (int)(text.length - known),
                         text.bytes + known);
    return (size_t)added < PATH_MAX - used || fail_with(ENAMETOOLONG);
}

static bool is_inside(const char *real, NcsText scope) {
    char root[PATH_MAX];
    if (!scope.bytes)
        return true;
    if (!resolve(scope, root))
        return false;
    size_t length = strcmp(root, "/") == 0 ? 0 : strlen(root);
    return strncmp(real, root, length) == 0 && (real[length] == '\0' || real[length] == '/');
}

// One folder at a time and through no link, in case one has appeared since the path was resolved.
static int open_parent(char *real, char *name) {
    int folder = open("/", O_PATH | O_DIRECTORY);
    char *part = real + 1;
    for (char *slash; folder >= 0 && (slash = strchr(part, '/')); part = slash + 1) {
        *slash = '\0';
        int inner = openat(folder, *part ? part : ".", O_PATH | O_DIRECTORY | O_NOFOLLOW);
        int cause = errno;
        char target; // the system calls a link here "not a folder"
        if (inner < 0 && readlinkat(folder, part, &target, 1) >= 0)
            cause = ELOOP;
        close(folder);
        errno = cause;
        folder = inner;
    }
    snprintf(name, PATH_MAX, "%s", *part ? part : ".");
    return folder;
}

int open_confined(const NcsEffect *effect, char *name) {
    char real[PATH_MAX];
    if (!resolve(ncs_value_string(effect->arguments[0]), real))
        return -1;
    if (!is_inside(real, effect->granted_scope) || !is_inside(real, effect->declared_scope)) {
        errno = ELOOP;
        return -1;
    }
    return open_parent(real, name);
}
