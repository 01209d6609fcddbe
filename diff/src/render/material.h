// What reports are made from: records of runs (docs/json-record.md) and summaries of campaigns.
#ifndef RENDER_MATERIAL_H
#define RENDER_MATERIAL_H

#include "util/error.h"

#include <jansson.h>

// Each of the three lists is a JSON array of whole files. All are of one suite.
typedef struct {
    json_t *records;  // a report of a single run shows the first
    json_t *stresses; // from `stress`; each violation's "run" gains the real folder
    json_t *diffs;    // from `diff`; each finding gains "repeat"
    json_t *earlier;  // the record to compare the first with, or NULL
} Material;

Material material_new(void);
void material_free(Material *material);

// Adds a record, a campaign's folder, or the summary in such a folder.
bool material_add(Material *material, const char *path, Error *error);
bool material_set_earlier(Material *material, const char *path, Error *error);

const json_t *material_subject(const Material *material);

#endif
