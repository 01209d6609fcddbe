// Sorts findings into groups, one for each probable cause.
#ifndef FINDINGS_GROUPS_H
#define FINDINGS_GROUPS_H

#include "findings/finding.h"

enum {
    MAX_SIMILAR = 3
};

typedef struct {
    const Finding *leader; // the one to show
    // Other members that are least like it and each other, in case the group hides a second cause.
    const Finding *similar[MAX_SIMILAR];
    size_t similar_count;
    int64_t count; // reduced differences that ended here
    bool known;
} Group;

typedef struct {
    Group *items;
    size_t count;
} Groups;

// Plainer findings come first. No two findings are equal in this order.
int finding_order(const Finding *a, const Finding *b);

// New groups come first, then the frequent. They point into `findings`. Free `items`.
Groups groups_make(const Finding *findings, size_t count);

#endif
