// Whole files, and the clock.
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "cli.h"

NcsText read_all(int fd, size_t limit) {
    char *bytes = NULL;
    size_t length = 0;
    for (size_t capacity = 0; length <= limit;) {
        if (length == capacity) {
            capacity = capacity > limit / 2 ? limit + 1 : capacity * 2 + BUFSIZ;
            char *grown = realloc(bytes, capacity);
            if (!grown)
                break;
            bytes = grown;
        }
        ssize_t got = read(fd, bytes + length, capacity - length);
        if (got < 0)
            break;
        length += (size_t)got;
        if (got == 0 || length > limit)
            return (NcsText){bytes, length};
    }
    free(bytes);
    return (NcsText){0};
}

bool write_all(int fd, NcsText text) {
    for (size_t done = 0; done < text.length;) {
        ssize_t put = write(fd, text.bytes + done, text.length - done);
        if (put < 0)
            return false;
        done += (size_t)put;
    }
    return true;
}

bool replace_file(const char *path, NcsText text) {
    char real[PATH_MAX];
    char temporary[PATH_MAX + sizeof ".XXXXXX"];
    struct stat old;
    if (!realpath(path, real) || stat(real, &old) != 0)
        return false;
    snprintf(temporary, sizeof temporary, "%s.XXXXXX", real);
    int fd = mkstemp(temporary);
    if (fd < 0)
        return false;
    bool written = write_all(fd, text) && fchmod(fd, old.st_mode & 07777) == 0 && fsync(fd) == 0;
    if (close(fd) == 0 && written && rename(temporary, real) == 0)
        return true;
    int cause = errno;
    unlink(temporary);
    errno = cause;
    return false;
}

uint64_t monotonic_micros(void *unused) {
    (void)unused;
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000 + (uint64_t)now.tv_nsec / 1000;
}
