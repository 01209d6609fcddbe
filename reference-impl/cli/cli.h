// What the files of the `ncs` command share. It uses libncs through ncs.h alone.
#pragma once

#include <stdio.h>
#include <string.h>

#include "ncs.h"

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MIB ((size_t)1 << 20)
#define BUDGET_COUNT (NCS_DEADLINE_MICROS + 1)

enum {
    EXIT_FINE,
    EXIT_SCRIPT_FAILED,
    EXIT_TROUBLE, // the command could not do its job
};

typedef enum {
    VALUE_TO_STDOUT,
    VALUE_TO_STDERR,
    VALUE_NOWHERE,
} ValueOutput;

typedef struct {
    const char *path; // `-` is standard input
    NcsProfile profile;
    uint64_t limits[BUDGET_COUNT];
    char **grants; // NAME or NAME=SCOPE
    size_t grant_count;
    ValueOutput value;
    bool times, json, check, write;
} Options;

typedef struct {
    const char *name;
    const char *flags; // the letters of the flags that it takes; see options.c
    const char *summary;
    const char *example;
    // `source` is the file's content. NULL for the one command that takes no file.
    int (*run)(const Options *options, NcsVm *vm, NcsText source);
} Command;

// ---- options.c ----

// Exits on --help and on a bad command line. The caller frees `grants`.
Options read_options(const Command *command, int argc, char **argv);
bool profile_named(const char *name, NcsProfile *profile);
// Whether `name` is close to `word`, up to any `=`, and closer than `*best`, which it then lowers.
bool is_nearer(const char *word, const char *name, size_t *best);
// The command whose name is close to `word`, or NULL.
const Command *nearest_command(const Command *commands, size_t count, const char *word);

// ---- commands.c ----

int run_command(const Options *options, NcsVm *vm, NcsText source);
int check_command(const Options *options, NcsVm *vm, NcsText source);
int tokens_command(const Options *options, NcsVm *vm, NcsText source);
int ast_command(const Options *options, NcsVm *vm, NcsText source);
int caps_command(const Options *options, NcsVm *vm, NcsText source);
int fmt_command(const Options *options, NcsVm *vm, NcsText source);

// ---- serve.c ----

int serve(void);

// ---- show.c ----

// Says why on standard error, and gives EXIT_TROUBLE.
int trouble(const char *format, ...) __attribute__((format(printf, 1, 2)));
// Writes text so that it cannot steer a terminal. Line ends stay only if `keep_lines`.
void show_text(FILE *out, NcsText text, bool keep_lines);
// A script's own output: as it is, unless it goes to a terminal.
void show_line(FILE *out, NcsText line, bool is_terminal);
// The diagnostics from `first` on, each with its source line and a caret.
void show_diagnostics(const NcsVm *vm, const char *path, size_t first);

// ---- files.c ----

// Reads up to `limit` bytes and one more, so that the caller can tell if there were too many. The
// caller frees `bytes`, which is NULL on failure, with errno set.
NcsText read_all(int fd, size_t limit);
bool write_all(int fd, NcsText text);
// Leaves either the old content or the new. False with errno set.
bool replace_file(const char *path, NcsText text);

uint64_t monotonic_micros(void *unused);

static inline NcsText text_of(const char *string) {
    return (NcsText){string, strlen(string)};
}

static inline uint64_t micros_of(uint64_t milliseconds) {
    return milliseconds > NCS_UNLIMITED / 1000 ? NCS_UNLIMITED : milliseconds * 1000;
}
