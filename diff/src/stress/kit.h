// All that a suite brings to a stress campaign: its stress.ini and its families.
#ifndef STRESS_KIT_H
#define STRESS_KIT_H

#include "stress/checks.h"
#include "stress/family.h"

// A named setting of the four budgets.
typedef struct {
    const char *name;
    Limit limits[LIMIT_COUNT];
    const Rule *rule; // under which a fault is judged, in place of the check's own; or NULL
    bool is_default;
} Budgets;

typedef struct {
    IniFile ini; // the strings here point into it
    Families families;
    Budgets *budgets;
    size_t budgets_count;
    Budgets sweep; // the loosest that a sweep uses
    const Rule *rules[CHECK_COUNT];
    const Rule *unbudgeted; // for a fault where the implementation lacks a budget; or NULL
    TextList refusals;      // error kinds for a script that is too large to load
    const char *elsewhere;  // a scope that covers nothing in any case
    Case *witness;          // runs after each hostile script, in the same process
} Kit;

// The suite must outlive the kit. Free it whether or not this succeeds.
bool kit_load(Kit *kit, const Suite *suite, Error *error);
void kit_free(Kit *kit);

// Each suggests the nearest name when it fails.
const Family *kit_family(const Kit *kit, const char *name, Error *error);
const Budgets *kit_budgets(const Kit *kit, const char *name, Error *error);

#endif
