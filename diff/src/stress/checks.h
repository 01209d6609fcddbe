// What a stress campaign checks from outside.
#ifndef STRESS_CHECKS_H
#define STRESS_CHECKS_H

typedef enum {
    CHECK_SURVIVAL,
    CHECK_TIME,
    CHECK_RESIDENT,
    CHECK_REPEAT,
    CHECK_BUDGET,
    CHECK_GRANT,
    CHECK_RELEASE,
    CHECK_RESULT,
    CHECK_COUNT, // also stands for no check
} Check;

typedef struct {
    const char *name;
    const char *about;
} CheckInfo;

extern const CheckInfo CHECKS[CHECK_COUNT];

#endif
