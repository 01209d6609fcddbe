// Families of hostile scripts, read from a suite's *.families files.
#ifndef STRESS_FAMILY_H
#define STRESS_FAMILY_H

#include "suite/case.h"

enum {
    MAX_FAMILY_SIZE = 1000000000
};

typedef struct {
    int64_t size;      // the largest
    int64_t holds;     // up to this size the script may not be refused as too large
    bool is_endless;   // only a budget on steps or time is sure to end it
    unsigned profiles; // a bit for each of the suite's
} Traits;

typedef struct {
    Text name;
    Text group; // its file's name
    Text place; // file:line
    Text template;
    Traits traits;
} Family;

typedef struct {
    Family *items;
    size_t count;
} Families;

// Reads every file under `folder`. Free the families whether or not this succeeds.
bool families_load(const Suite *suite, const char *folder, Families *families, Error *error);
void families_free(Families *families);

// The member of that size, which may have directives as any case.
Case *family_member(const Suite *suite, const Family *family, int64_t size, Error *error);

#endif
