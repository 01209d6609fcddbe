// Reading files as people save them, and writing files whole or not at all.
#ifndef UTIL_FILES_H
#define UTIL_FILES_H

#include "util/error.h"
#include "util/text.h"

#include <stdio.h>

enum {
    MAX_FILE_BYTES = 32 << 20
};

// Replaces `content` with the file's bytes. Refuses a file over MAX_FILE_BYTES.
bool file_read(const char *path, Text *content, Error *error);
// The same with another limit, which is a whole number of MiB.
bool file_read_up_to(const char *path, size_t most, Text *content, Error *error);

// Drops a byte-order mark and turns line ends into \n. Refuses what is not UTF-8, naming the cause.
bool text_decode(Text *content, const char *path, Error *error);

// file_read, then text_decode.
bool file_read_text(const char *path, Text *content, Error *error);

// A file that appears under its name only once it is complete. Missing folders are made. A path
// that is no regular file, such as a pipe or /dev/stdout, is written directly.
typedef struct {
    FILE *stream;
    char *path;
    char *temporary;
} AtomicFile;

bool atomic_open(AtomicFile *file, const char *path, Error *error);
// Closes the file. Fails, keeping the old file, if any write failed.
bool atomic_commit(AtomicFile *file, Error *error);
// Closes the file and keeps the old one. Does nothing to a zeroed or committed file.
void atomic_discard(AtomicFile *file);
bool file_write(const char *path, const char *bytes, size_t length, Error *error);

bool is_file(const char *path);
bool is_folder(const char *path);
// Whether both paths exist and lead to one file or folder.
bool is_same_file(const char *a, const char *b);
// Makes a folder and its parents.
bool folder_make(const char *path, Error *error);
// Removes a folder and all that it holds, following no link.
void folder_remove(const char *path);
// Adds the files at any depth under `folder` that end in one of `extensions`, in no fixed order.
// Names that start with a dot are left out.
bool folder_walk(const char *folder, const TextList *extensions, TextList *paths, Error *error);
// The folder part of a path, to be freed.
char *path_folder(const char *path);
// The part of `path` inside `folder`, or NULL if it is not there.
const char *path_inside(const char *folder, const char *path);
// An absolute path as seen from the current folder, if it is that or lies inside it.
const char *path_from_here(const char *path);

#endif
