#include "util/files.h"

#include "util/memory.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <unistr.h>

enum {
    MAX_FOLDER_DEPTH = 32
};

static bool read_all(int fd, size_t most, Text *content, Error *error) {
    for (;;) {
        size_t room = content->length < 4096 ? 4096 : content->length;
        ssize_t count = read(fd, text_reserve(content, room), room);
        if (count < 0 && errno == EINTR)
            continue;
        if (count < 0)
            return fail(error, "cannot read: %s", strerror(errno));
        if (count == 0)
            return true;
        text_resize(content, content->length + (size_t)count);
        if (content->length > most)
            return fail(error, "larger than the limit of %zu MiB", most >> 20);
    }
}

bool file_read(const char *path, Text *content, Error *error) {
    return file_read_up_to(path, MAX_FILE_BYTES, content, error);
}

bool file_read_up_to(const char *path, size_t most, Text *content, Error *error) {
    text_resize(content, 0);
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return fail(error, "%s: cannot read: %s", path, strerror(errno));
    bool ok = read_all(fd, most, content, error);
    close(fd);
    return ok || fail_in(error, "%s", path);
}

// The name of the wide encoding that the first bytes give away, or NULL.
static const char *wide_encoding(const Text *content) {
    const char *bytes = content->data;
    if (content->length < 2)
        return NULL;
    if (content->length >= 4 &&
        (!memcmp(bytes, "\xFF\xFE\0\0", 4) || !memcmp(bytes, "\0\0\xFE\xFF", 4)))
        return "UTF-32";
    if (!memcmp(bytes, "\xFF\xFE", 2) || !memcmp(bytes, "\xFE\xFF", 2))
        return "UTF-16";
    if (content->length >= 4 && ((!bytes[0] && !bytes[2]) || (!bytes[1] && !bytes[3])))
        return "UTF-16";
    return NULL;
}

// A lone CR ends a line only in a file that has no LF; elsewhere it is content.
static void unify_line_ends(Text *content) {
    char *bytes = content->data;
    if (!memchr(bytes, '\r', content->length))
        return;
    bool has_lf = memchr(bytes, '\n', content->length) != NULL;
    size_t kept = 0;
    for (size_t i = 0; i < content->length; i++) {
        if (bytes[i] == '\n') {
            while (kept > 0 && bytes[kept - 1] == '\r')
                kept--;
        }
        if (bytes[i] == '\r' && !has_lf)
            bytes[i] = '\n';
        bytes[kept++] = bytes[i];
    }
    text_resize(content, kept);
}

bool text_decode(Text *content, const char *path, Error *error) {
    text_reserve(content, 0);
    const char *encoding = wide_encoding(content);
    if (encoding)
        return fail(error, "%s: the file is %s; save it as UTF-8", path, encoding);
    if (starts_with(content->data, "\xEF\xBB\xBF"))
        text_remove(content, 0, 3);
    unify_line_ends(content);

    const uint8_t *bad = u8_check((const uint8_t *)content->data, content->length);
    if (!bad)
        return true;
    size_t line = 1;
    for (const uint8_t *c = (const uint8_t *)content->data; c < bad; c++)
        line += *c == '\n';
    return fail(error,
                "%s:%zu: byte 0x%02X is not UTF-8; the file may be in a legacy code page such as "
                "Windows-1252 or Latin-1: save it as UTF-8",
                path, line, *bad);
}

bool file_read_text(const char *path, Text *content, Error *error) {
    return file_read(path, content, error) && text_decode(content, path, error);
}

static bool is_special(const char *path) {
    struct stat status;
    return starts_with(path, "/dev/std") || starts_with(path, "/dev/fd/") ||
           (stat(path, &status) == 0 && !S_ISREG(status.st_mode));
}

static bool open_beside(AtomicFile *file, Error *error) {
    char *folder = path_folder(file->path);
    bool ok = folder_make(folder, error);
    if (ok) {
        static unsigned serial;
        file->temporary = xformat("%s/.ncs-conform-%ld-%u.tmp", folder, (long)getpid(), serial++);
        file->stream = fopen(file->temporary, "we");
    }
    free(folder);
    return ok;
}

bool atomic_open(AtomicFile *file, const char *path, Error *error) {
    *file = (AtomicFile){0};
    bool ok = true;
    if (is_special(path)) {
        file->path = xstrdup(path);
        file->stream = fopen(path, "ae");
    } else {
        // Through a symbolic link, replace the file and not the link.
        char *target = realpath(path, NULL);
        file->path = target ? target : xstrdup(path);
        ok = open_beside(file, error);
    }
    if (ok && !file->stream)
        ok = fail(error, "%s: cannot write: %s", path, strerror(errno));
    if (!ok)
        atomic_discard(file);
    return ok;
}

// Gives 0, or the errno of what went wrong.
static int close_and_rename(AtomicFile *file) {
    FILE *stream = file->stream;
    file->stream = NULL;
    // Writing again brings back the cause of an earlier failure.
    errno = EIO;
    if (ferror(stream))
        fputc('\n', stream);
    int cause = fflush(stream) != 0 || ferror(stream) ? errno : 0;
    if (fclose(stream) != 0 && !cause)
        cause = errno;
    if (!cause && file->temporary && rename(file->temporary, file->path) != 0)
        cause = errno;
    return cause;
}

bool atomic_commit(AtomicFile *file, Error *error) {
    int cause = close_and_rename(file);
    if (cause) {
        fail(error, "%s: cannot write: %s", file->path, strerror(cause));
    } else {
        free(file->temporary);
        file->temporary = NULL;
    }
    atomic_discard(file);
    return !cause;
}

void atomic_discard(AtomicFile *file) {
    if (file->stream)
        fclose(file->stream);
    if (file->temporary)
        unlink(file->temporary);
    free(file->temporary);
    free(file->path);
    *file = (AtomicFile){0};
}

bool file_write(const char *path, const char *bytes, size_t length, Error *error) {
    AtomicFile file;
    if (!atomic_open(&file, path, error))
        return false;
    if (length > 0)
        fwrite(bytes, 1, length, file.stream);
    return atomic_commit(&file, error);
}

bool is_file(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && !S_ISDIR(status.st_mode);
}

bool is_same_file(const char *a, const char *b) {
    char *real_a = realpath(a, NULL);
    char *real_b = realpath(b, NULL);
    bool same = real_a && real_b && strcmp(real_a, real_b) == 0;
    free(real_a);
    free(real_b);
    return same;
}

bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool folder_make(const char *path, Error *error) {
    if (is_folder(path))
        return true;
    char *parent = path_folder(path);
    bool ok = strcmp(parent, path) == 0 || folder_make(parent, error);
    free(parent);
    if (!ok || mkdir(path, 0777) == 0)
        return ok;
    int cause = errno;
    return is_folder(path) || fail(error, "%s: cannot make the folder: %s", path, strerror(cause));
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
    (void)status, (void)type, (void)walk;
    remove(path);
    return 0;
}

void folder_remove(const char *path) {
    nftw(path, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

static bool has_extension(const char *name, const TextList *extensions) {
    for (size_t i = 0; i < extensions->count; i++) {
        if (ends_with(name, extensions->items[i].data))
            return true;
    }
    return false;
}

static bool walk(Text *path, int depth, const TextList *extensions, TextList *paths, Error *error) {
    if (depth > MAX_FOLDER_DEPTH)
        return fail(error, "%s: folders nest more than %d deep; is a link in a loop?", path->data,
                    MAX_FOLDER_DEPTH);
    DIR *folder = opendir(path->data);
    if (!folder)
        return fail(error, "%s: cannot read the folder: %s", path->data, strerror(errno));
    if (!ends_with(path->data, "/"))
        text_add_char(path, '/');
    size_t prefix = path->length;
    bool ok = true;
    const struct dirent *entry;
    while (ok && (entry = readdir(folder))) {
        if (entry->d_name[0] == '.')
            continue;
        text_resize(path, prefix);
        text_add(path, entry->d_name);
        if (entry->d_type != DT_REG && is_folder(path->data))
            ok = walk(path, depth + 1, extensions, paths, error);
        else if (has_extension(entry->d_name, extensions))
            list_push(paths, text_copy(path));
    }
    closedir(folder);
    return ok;
}

bool folder_walk(const char *folder, const TextList *extensions, TextList *paths, Error *error) {
    Text path = text_from(folder);
    bool ok = walk(&path, 0, extensions, paths, error);
    text_free(&path);
    return ok;
}

char *path_folder(const char *path) {
    const char *slash = strrchr(path, '/');
    if (!slash)
        return xstrdup(".");
    return xformat("%.*s", slash == path ? 1 : (int)(slash - path), path);
}

const char *path_inside(const char *folder, const char *path) {
    size_t length = strlen(folder);
    return strncmp(path, folder, length) == 0 && path[length] == '/' ? path + length + 1 : NULL;
}

const char *path_from_here(const char *path) {
    static char *here; // the program never changes its folder
    if (!here)
        here = getcwd(NULL, 0);
    if (here && strcmp(here, path) == 0)
        return ".";
    const char *inside = here ? path_inside(here, path) : NULL;
    return inside ? inside : path;
}
