// The real effects of `ncs run`: files, the clock and randomness. docs/scripts.md lists them.
#pragma once

#include "cli.h"

typedef struct {
    NcsVm *vm;
    size_t max_file_bytes;
    char *text; // of the last reply
} Host;

void install_host(Host *host, NcsVm *vm, uint64_t memory_budget);
void free_host(Host *host);

// ---- confine.c ----

// Opens the folder that holds the effect's path, with every link resolved, and sets `name`, which
// has PATH_MAX bytes, to the file's name in it. Open that with O_NOFOLLOW. Gives -1 with errno
// set, to ELOOP if the path leads out of the effect's scopes.
int open_confined(const NcsEffect *effect, char *name);
