// Which case files a command works on.
#ifndef SUITE_SELECTION_H
#define SUITE_SELECTION_H

#include "suite/suite.h"

// Lists the case files that `paths` name (files, or folders at any depth; none: the whole suite),
// sorted and once each. A path that does not exist is tried inside the suite. `filter`, a PCRE2
// pattern or NULL, keeps the cases whose name it matches. Finding none is an error.
bool select_cases(const Suite *suite, const TextList *paths, const char *filter, TextList *files,
                  Error *error);

// The name of a selected file: its path inside the suite if it is there, else the path itself.
const char *case_name(const Suite *suite, const char *file);

// The area of a selected file: its first folder inside the suite, else the folder that holds it.
Text case_area(const Suite *suite, const char *file);

#endif
