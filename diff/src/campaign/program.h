// The scripts that a campaign compares, in batches.
#ifndef CAMPAIGN_PROGRAM_H
#define CAMPAIGN_PROGRAM_H

#include "model/request.h"
#include "suite/suite.h"

// Shards and steering work by whole batches, so changing this changes every campaign's results.
enum {
    BATCH_SIZE = 50
};

typedef struct {
    Request request;
    Text origin;       // its file, or the command that generates it
    bool unfit;        // unreadable, or not meant for the profile
    TextList features; // as the generator names them
    TextList mistake;  // error kinds that are all right for its deliberate error; * for any
    TextList variants; // rewritings of the source
    TextList transforms;
    json_t *recorded; // its entry, if it comes from a recording
} Program;

typedef struct {
    Program items[BATCH_SIZE];
    size_t count;
} Batch;

// Reads the fields of a protocol request, "features", "mistake" and "variants" into a zeroed
// program.
bool program_from_json(Program *program, const json_t *object, const char *profile, Error *error);
// Reads a script or a case into a zeroed program.
bool program_load(Program *program, const Suite *suite, const char *profile, const char *path,
                  Error *error);
void program_free(Program *program);
void batch_clear(Batch *batch);

// Adds the scripts that `paths` name, sorted. A folder in which no file has the language's
// extension is taken for a fuzzer's corpus, and gives all its files.
bool list_scripts(const Suite *suite, const TextList *paths, TextList *files, Error *error);
bool has_script_extension(const Suite *suite, const char *path);

#endif
