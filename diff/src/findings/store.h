// All that a campaign has found and how far it has got: the file campaign.json in its folder.
// The tallies and findings do not depend on the order in which they were added, which is why
// merged shards, and a run that was interrupted, come to the same as one run.
#ifndef FINDINGS_STORE_H
#define FINDINGS_STORE_H

#include "findings/finding.h"

typedef enum {
    TALLY_PROGRAMS, // the sum of the next four
    TALLY_SAME,
    TALLY_DIFFERENT,
    TALLY_INCONCLUSIVE,
    TALLY_SKIPPED,
    TALLY_REDUCED,  // of the different ones
    TALLY_VARIANTS, // rewritings that were run besides the programs
    TALLY_COUNT,
} Tally;

typedef struct {
    int64_t index; // from 1
    int64_t count;
} Shard;

// Reads the I/N of --shard.
bool shard_parse(const char *text, Shard *shard, Error *error);

enum {
    MAX_RUNAWAYS = 10
};

// A program that hung or ate memory, where nothing shows that it should have ended.
typedef struct {
    int64_t position;
    Text origin;
} Runaway;

typedef struct {
    json_t *settings; // all that decides the results; equal in the shards of one campaign
    Shard shard;
    int64_t tallies[TALLY_COUNT];
    Finding *findings;
    size_t finding_count;
    Runaway runaways[MAX_RUNAWAYS]; // the first ones, in order
    size_t runaway_count;

    int64_t next;           // the position of the first script that is still to do
    int64_t goal;           // how many programs it was to generate; 0 if it ran by time
    bool complete;          // it reached its count or time
    double seconds;         // spent so far
    int64_t recorded_bytes; // how much of the recording belongs to what is tallied
    TextList published;     // names of the case files that were last written
} Store;

// Takes ownership of the finding.
void store_add(Store *store, Finding finding);
void store_add_runaway(Store *store, int64_t position, const char *origin);
bool store_has_key(const Store *store, const Text *key);
// Adds the tallies and findings of `part`, which is left without findings.
void store_absorb(Store *store, Store *part);
json_t *store_tallies(const Store *store);
json_t *store_runaways(const Store *store);

bool store_exists(const char *folder);
// Free the store whether or not this succeeds.
bool store_load(Store *store, const char *folder, Error *error);
bool store_save(const Store *store, const char *folder, Error *error);
void store_free(Store *store);

// The name of a setting in which two campaigns differ, or NULL.
const char *differing_setting(const json_t *a, const json_t *b);

// Writes indented JSON, whole or not at all, and releases the value.
bool json_save(json_t *value, const char *path, Error *error);

#endif
