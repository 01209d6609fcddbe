// One implementation's outcomes, kept for comparing where it is not installed.
//
// A file of JSON lines: a header, then an entry for each script. An entry holds the whole request,
// so a recording does not depend on the generator. It holds no message texts.
#ifndef CAMPAIGN_RECORDING_H
#define CAMPAIGN_RECORDING_H

#include "campaign/program.h"
#include "compare/panel.h"

#include <stdio.h>

// Open for writing or for reading. A zeroed one is closed.
typedef struct {
    const char *path;
    FILE *stream;
    // When reading:
    json_t *header;
    Member member;
    int64_t count;      // of entries
    int64_t next_entry; // the number of the one that the stream is at
    int64_t line;
} Recording;

// With `kept_bytes` more than 0, goes on after that much of an existing recording.
bool recording_create(Recording *recording, const char *path, const Panel *panel,
                      const Member *member, int64_t kept_bytes, Error *error);
json_t *recording_entry(const Request *request, const Outcome *outcome);
// Releases the entry.
void recording_append(Recording *recording, json_t *entry);
// Makes sure that all is written, and gives its size.
bool recording_flush(Recording *recording, int64_t *bytes, Error *error);

// Close it whether or not this succeeds.
bool recording_open(Recording *recording, const char *path, const Suite *suite, Error *error);
// Batches must be asked for in rising order.
bool recording_read(Recording *recording, int64_t number, const char *profile, Batch *batch,
                    Error *error);
// Reads an entry into a zeroed program. The program's outcome is sure to be readable then.
bool program_from_entry(Program *program, json_t *entry, const char *profile, Error *error);
bool recorded_outcome(const Program *program, Outcome *outcome);

void recording_close(Recording *recording);

#endif
