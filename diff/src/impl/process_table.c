#include "impl/process_table.h"

#include "util/files.h"
#include "util/memory.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

// Fields of /proc/PID/stat, numbered as in proc(5).
enum {
    STAT_PARENT = 4,
    STAT_GROUP = 5,
    STAT_START_TIME = 22,
    STAT_RESIDENT_PAGES = 24,
};

static bool read_proc_file(pid_t pid, const char *name, Text *content) {
    char *path = xformat("/proc/%ld/%s", (long)pid, name);
    Error ignored; // the process may just have ended
    bool ok = file_read(path, content, &ignored);
    free(path);
    return ok;
}

static bool parse_stat(char *line, ProcessInfo *info) {
    // The name, in parentheses, may hold anything. One letter for the state follows it.
    char *at = strrchr(line, ')');
    if (!at || strlen(at) < 4)
        return false;
    at += 3;
    long long fields[STAT_RESIDENT_PAGES + 1];
    for (int i = STAT_PARENT; i <= STAT_RESIDENT_PAGES; i++)
        fields[i] = strtoll(at, &at, 10);
    info->parent = (pid_t)fields[STAT_PARENT];
    info->group = (pid_t)fields[STAT_GROUP];
    info->start_time = fields[STAT_START_TIME];
    info->resident_bytes = (size_t)(fields[STAT_RESIDENT_PAGES] * sysconf(_SC_PAGESIZE));
    return true;
}

ProcessTable process_table_read(void) {
    ProcessTable table = {0};
    DIR *folder = opendir("/proc");
    if (!folder)
        return table;
    Text line = {0};
    for (const struct dirent *entry; (entry = readdir(folder));) {
        int64_t pid;
        if (!parse_count(entry->d_name, &pid))
            continue;
        ProcessInfo info = {.pid = (pid_t)pid};
        if (read_proc_file(info.pid, "stat", &line) && parse_stat(line.data, &info))
            *ARRAY_PUSH(table.items, table.count) = info;
    }
    text_free(&line);
    closedir(folder);
    return table;
}

bool process_table_add_childless(ProcessTable *table, pid_t pid) {
    char *name = xformat("task/%ld/children", (long)pid);
    Text line = {0};
    ProcessInfo info = {.pid = pid};
    bool ok = read_proc_file(pid, name, &line) && line.length == 0 &&
              read_proc_file(pid, "stat", &line) && parse_stat(line.data, &info);
    if (ok)
        *ARRAY_PUSH(table->items, table->count) = info;
    text_free(&line);
    free(name);
    return ok;
}

size_t process_table_group_bytes(const ProcessTable *table, pid_t group) {
    size_t bytes = 0;
    for (size_t i = 0; i < table->count; i++) {
        if (table->items[i].group == group)
            bytes += table->items[i].resident_bytes;
    }
    return bytes;
}

void process_table_reap_orphans(const ProcessTable *table) {
    pid_t self = getpid();
    for (size_t i = 0; i < table->count; i++) {
        const ProcessInfo *process = &table->items[i];
        if (process->parent == self && process->group != process->pid &&
            process->group != getpgrp())
            waitpid(process->pid, NULL, WNOHANG);
    }
}

size_t process_peak_bytes(pid_t pid) {
    static const char KEY[] = "\nVmHWM:";
    Text status = {0};
    const char *line = read_proc_file(pid, "status", &status) ? strstr(status.data, KEY) : NULL;
    size_t kib = line ? strtoull(line + strlen(KEY), NULL, 10) : 0;
    text_free(&status);
    return kib << 10;
}

void process_reset_peak(pid_t pid) {
    char *path = xformat("/proc/%ld/clear_refs", (long)pid);
    FILE *file = fopen(path, "we");
    free(path);
    if (!file)
        return;
    fputs("5", file);
    fclose(file);
}
