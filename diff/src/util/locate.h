// Finds what ships with the program, from the executable's own place: in a checkout or installed.
#ifndef UTIL_LOCATE_H
#define UTIL_LOCATE_H

// Each string lives as long as the program.
const char *locate_programs(void); // the folder of ncs-conform, ncs and ncs-gen
const char *locate_suites(void);   // spec-tests/
const char *locate_adapters(void); // the implementation files

#endif
