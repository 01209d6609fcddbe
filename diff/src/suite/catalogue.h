// Loads a suite's rules/*.ini.
#ifndef SUITE_CATALOGUE_H
#define SUITE_CATALOGUE_H

#include "suite/suite.h"

// The suite's folder and profiles must be set.
bool catalogue_load(Suite *suite, Error *error);
void catalogue_free(Suite *suite);

#endif
