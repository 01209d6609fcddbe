// Refuses a file that is of a newer version, damaged, or at odds with itself.
#ifndef RENDER_VALIDATE_H
#define RENDER_VALIDATE_H

#include "util/error.h"

#include <jansson.h>

bool validate_record(const json_t *record, Error *error);
bool validate_stress(const json_t *summary, Error *error);
bool validate_diff(const json_t *summary, Error *error);

#endif
