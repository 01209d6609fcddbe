// What /proc says about processes.
#ifndef IMPL_PROCESS_TABLE_H
#define IMPL_PROCESS_TABLE_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

typedef struct {
    pid_t pid;
    pid_t parent;
    pid_t group;
    long long start_time;
    size_t resident_bytes;
} ProcessInfo;

typedef struct {
    ProcessInfo *items; // for the caller to free
    size_t count;
} ProcessTable;

ProcessTable process_table_read(void);

// Adds one process, which is far cheaper than reading all. Fails if it may have children.
bool process_table_add_childless(ProcessTable *table, pid_t pid);

// The resident size of a whole process group.
size_t process_table_group_bytes(const ProcessTable *table, pid_t group);

// Reaps the dead orphans that we have adopted. What we start ourselves leads a group, and is left.
void process_table_reap_orphans(const ProcessTable *table);

// The peak resident size of one process since process_reset_peak, or 0 if it is unknown.
size_t process_peak_bytes(pid_t pid);
void process_reset_peak(pid_t pid);

#endif
