#include "host.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define MAX_FILE_BYTES (64 * MIB)

static NcsReply failure(const char *why) {
    return (NcsReply){NCS_REPLY_FAILED, .text = text_of(why)};
}

// ELOOP is a link that was not followed: it leads out of the scope, or nowhere.
static NcsReply system_failure(void) {
    return errno == ELOOP ? (NcsReply){.kind = NCS_REPLY_DENIED} : failure(strerror(errno));
}

static NcsReply int_reply(int64_t number) {
    return (NcsReply){NCS_REPLY_INT, .number = number};
}

static int64_t int_at(const NcsEffect *effect, size_t index) {
    return ncs_value_int(effect->arguments[index]);
}

typedef NcsReply (*FileWork)(Host *host, const NcsEffect *effect, int fd);

// Only regular files: reading a pipe or a device could wait past the deadline.
static NcsReply with_file(Host *host, const NcsEffect *effect, int flags, FileWork work) {
    char name[PATH_MAX];
    int folder = open_confined(effect, name);
    if (folder < 0)
        return system_failure();
    int fd = openat(folder, name, flags | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY, 0666);
    struct stat status;
    NcsReply reply = fd < 0 || fstat(fd, &status) != 0 ? system_failure()
                     : S_ISREG(status.st_mode)         ? work(host, effect, fd)
                                                       : failure("not a regular file");
    if (fd >= 0 && close(fd) != 0)
        reply = system_failure();
    close(folder);
    return reply;
}

static NcsReply read_file(Host *host, const NcsEffect *effect, int fd) {
    (void)effect;
    NcsText text = read_all(fd, host->max_file_bytes);
    host->text = (char *)text.bytes;
    if (!text.bytes)
        return system_failure();
    return (NcsReply){text.length > host->max_file_bytes ? NCS_REPLY_EXHAUSTED : NCS_REPLY_STRING,
                      .text = text};
}

static NcsReply write_file(Host *host, const NcsEffect *effect, int fd) {
    (void)host;
    return write_all(fd, ncs_value_string(effect->arguments[1])) ? (NcsReply){0} : system_failure();
}

static NcsReply fs_read(Host *host, const NcsEffect *effect) {
    return with_file(host, effect, O_RDONLY, read_file);
}

static NcsReply fs_write(Host *host, const NcsEffect *effect) {
    return with_file(host, effect, O_WRONLY | O_CREAT | O_TRUNC, write_file);
}

static NcsReply fs_append(Host *host, const NcsEffect *effect) {
    return with_file(host, effect, O_WRONLY | O_CREAT | O_APPEND, write_file);
}

static NcsReply fs_exists(Host *host, const NcsEffect *effect) {
    (void)host;
    char name[PATH_MAX];
    int folder = open_confined(effect, name);
    if (folder < 0)
        return errno == ENOENT || errno == ENOTDIR ? (NcsReply){.kind = NCS_REPLY_BOOL}
                                                   : system_failure();
    struct stat status;
    bool exists = fstatat(folder, name, &status, AT_SYMLINK_NOFOLLOW) == 0;
    close(folder);
    // A link that is still unresolved leads nowhere, which must look like one that leads out.
    if (exists && S_ISLNK(status.st_mode))
        return (NcsReply){.kind = NCS_REPLY_DENIED};
    return (NcsReply){NCS_REPLY_BOOL, .number = exists};
}

static NcsReply time_now_ms(Host *host, const NcsEffect *effect) {
    (void)host;
    (void)effect;
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return int_reply((int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000);
}

static NcsReply time_now(Host *host, const NcsEffect *effect) {
    return int_reply(time_now_ms(host, effect).number / 1000);
}

static NcsReply time_sleep(Host *host, const NcsEffect *effect) {
    if (int_at(effect, 0) < 0)
        return failure("the time to sleep is negative");
    uint64_t micros = micros_of((uint64_t)int_at(effect, 0));
    uint64_t left = ncs_time_left(host->vm);
    if (micros > left)
        micros = left;
    fflush(stdout);
    nanosleep(&(struct timespec){(time_t)(micros / 1000000), (long)(micros % 1000000) * 1000},
              NULL);
    return (NcsReply){0};
}

// Draws again from the uneven top of the range, which would favour small results.
static NcsReply draw(int64_t least, uint64_t span) {
    uint64_t bits;
    do {
        if (getrandom(&bits, sizeof bits, 0) != sizeof bits)
            return system_failure();
    } while (bits >= UINT64_MAX - UINT64_MAX % span);
    return int_reply((int64_t)((uint64_t)least + bits % span));
}

static NcsReply rand_int(Host *host, const NcsEffect *effect) {
    (void)host;
    (void)effect;
    return draw(0, (uint64_t)INT64_MAX + 1);
}

static NcsReply rand_range(Host *host, const NcsEffect *effect) {
    (void)host;
    if (int_at(effect, 0) >= int_at(effect, 1))
        return failure("the range is empty");
    return draw(int_at(effect, 0), (uint64_t)int_at(effect, 1) - (uint64_t)int_at(effect, 0));
}

typedef struct {
    const char *module, *function, *capability;
    size_t count;
    NcsKind kind; // of every argument
    NcsReply (*perform)(Host *host, const NcsEffect *effect);
} Binding;

static const Binding bindings[] = {
    {"fs", "read", "fs.read", 1, NCS_STRING, fs_read},
    {"fs", "read_to_string", "fs.read", 1, NCS_STRING, fs_read},
    {"fs", "exists", "fs.read", 1, NCS_STRING, fs_exists},
    {"fs", "write", "fs.write", 2, NCS_STRING, fs_write},
    {"fs", "append", "fs.write", 2, NCS_STRING, fs_append},
    {"time", "now", "time", 0, NCS_UNIT, time_now},
    {"time", "now_ms", "time", 0, NCS_UNIT, time_now_ms},
    {"time", "sleep", "time", 1, NCS_INT, time_sleep},
    {"rand", "int", "rand", 0, NCS_UNIT, rand_int},
    {"rand", "range", "rand", 2, NCS_INT, rand_range},
};

static const Binding *find_binding(const char *module, const char *function) {
    for (size_t i = 0; i < COUNT_OF(bindings); i++)
        if (strcmp(module, bindings[i].module) == 0 && strcmp(function, bindings[i].function) == 0)
            return &bindings[i];
    return NULL;
}

static const char *require(void *host, const char *module, const char *function) {
    (void)host;
    const Binding *binding = find_binding(module, function);
    return binding ? binding->capability : NULL;
}

static NcsReply perform(void *host, const NcsEffect *effect) {
    const Binding *binding = find_binding(effect->module, effect->function);
    if (effect->count != binding->count)
        return failure("wrong number of arguments");
    for (size_t i = 0; i < effect->count; i++)
        if (ncs_value_kind(effect->arguments[i]) != binding->kind)
            return failure("wrong kind of argument");
    free_host(host);
    return binding->perform(host, effect);
}

void install_host(Host *host, NcsVm *vm, uint64_t memory_budget) {
    *host = (Host){vm, memory_budget < MAX_FILE_BYTES ? memory_budget : MAX_FILE_BYTES, NULL};
    ncs_set_effects(vm, require, perform, host);
}

void free_host(Host *host) {
    free(host->text);
    host->text = NULL;
}
