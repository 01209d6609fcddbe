// Checked reading of the JSON that campaigns and recordings store.
#ifndef FINDINGS_STORED_H
#define FINDINGS_STORED_H

#include "util/error.h"
#include "util/text.h"

#include <jansson.h>

// Small enough that sums and products of counts cannot overflow.
#define MAX_COUNT (INT64_C(1) << 44)

// Checks the members "kind" and "format" of a stored file's top object.
bool check_stored_kind(const json_t *object, const char *kind, Error *error);

bool count_from_json(const json_t *object, const char *key, int64_t *count);
// Adds the strings of an array.
bool list_from_json(const json_t *array, TextList *list);
// Whether a name that was read from a file can only mean a file directly inside a folder.
bool is_plain_file_name(const Text *name);

#endif
