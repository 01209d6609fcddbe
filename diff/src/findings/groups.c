#include "findings/groups.h"

#include "util/memory.h"

#include <stdlib.h>
#include <string.h>

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

int finding_order(const Finding *a, const Finding *b) {
    int order = COMPARE(cause_weight(&a->cause), cause_weight(&b->cause));
    order = order ? order : COMPARE(a->indirect, b->indirect);
    order = order ? order : COMPARE(a->source.length, b->source.length);
    return order ? order : strcmp(a->name.data, b->name.data);
}

static int by_plainness(const void *a, const void *b) {
    return finding_order(*(const Finding *const *)a, *(const Finding *const *)b);
}

static int by_interest(const void *first, const void *second) {
    const Group *a = first;
    const Group *b = second;
    int order = COMPARE(a->leader->known, b->leader->known);
    order = order ? order : COMPARE(b->count, a->count);
    return order ? order : finding_order(a->leader, b->leader);
}

static bool is_more_of(const Finding *finding, const Finding *shown) {
    return text_equal(&shown->symptom, &finding->symptom) &&
           cause_is_within(&shown->cause, &finding->cause);
}

static bool adds_news(const Group *group, const Finding *finding) {
    for (size_t i = 0; i < group->similar_count; i++)
        if (is_more_of(finding, group->similar[i]))
            return false;
    return !is_more_of(group->leader, finding);
}

// Of the groups that could take the finding, the most specific one does.
static Group *group_for(Groups *groups, const Finding *finding) {
    for (size_t i = groups->count; i-- > 0;)
        if (cause_covers(&groups->items[i].leader->cause, &finding->cause))
            return &groups->items[i];
    Group *group = ARRAY_PUSH(groups->items, groups->count);
    group->leader = finding;
    return group;
}

Groups groups_make(const Finding *findings, size_t count) {
    Groups groups = {0};
    if (count == 0)
        return groups;
    const Finding **sorted = xalloc(count * sizeof *sorted);
    for (size_t i = 0; i < count; i++)
        sorted[i] = &findings[i];
    qsort(sorted, count, sizeof *sorted, by_plainness);

    for (size_t i = 0; i < count; i++) {
        Group *group = group_for(&groups, sorted[i]);
        // An indirect finding is counted through the one that it reduces to.
        group->count += sorted[i]->indirect ? 0 : sorted[i]->count;
        if (group->similar_count < MAX_SIMILAR && adds_news(group, sorted[i]))
            group->similar[group->similar_count++] = sorted[i];
    }
    free(sorted);
    qsort(groups.items, groups.count, sizeof *groups.items, by_interest);
    return groups;
}
