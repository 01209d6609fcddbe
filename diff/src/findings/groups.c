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
    int order = COMPARE(a->known, b->known);
    order = order ? order : COMPARE(b->count, a->count);
    return order ? order : finding_order(a->leader, b->leader);
}

static bool is_more_of(const Finding *finding, const Finding *shown) {
    return text_equal(&shown->symptom, &finding->symptom) &&
           cause_is_within(&shown->cause, &finding->cause);
}

static void offer_similar(Group *group, const Finding *finding) {
    for (size_t i = 0; i < group->similar_count; i++)
        if (is_more_of(finding, group->similar[i]))
            return;
    if (group->similar_count < MAX_SIMILAR && !is_more_of(finding, group->leader))
        group->similar[group->similar_count++] = finding;
}

// Gives each finding the number of its group. Of the groups whose plainest member covers it, the
// most specific one takes it.
static size_t assign_groups(const Finding **sorted, size_t count, size_t *numbers) {
    const Finding **founders = xalloc(count * sizeof *founders);
    size_t groups = 0;
    for (size_t i = 0; i < count; i++) {
        size_t after = groups;
        while (after > 0 && !cause_covers(&founders[after - 1]->cause, &sorted[i]->cause))
            after--;
        if (after == 0) {
            founders[groups++] = sorted[i];
            after = groups;
        }
        numbers[i] = after - 1;
    }
    free(founders);
    return groups;
}

// The very plainest member can be a freak. The script that most reductions ended in is not.
static void add_member(Group *group, const Finding *finding) {
    if (!group->leader)
        group->known = finding->known;
    if (!group->leader || (!finding->indirect && finding->count > group->leader->count))
        group->leader = finding;
    // An indirect finding is counted through the one that it reduces to.
    group->count += finding->indirect ? 0 : finding->count;
}

Groups groups_make(const Finding *findings, size_t count) {
    if (count == 0)
        return (Groups){0};
    const Finding **sorted = xalloc(count * sizeof *sorted);
    for (size_t i = 0; i < count; i++)
        sorted[i] = &findings[i];
    qsort(sorted, count, sizeof *sorted, by_plainness);

    size_t *numbers = xalloc(count * sizeof *numbers);
    Groups groups = {.count = assign_groups(sorted, count, numbers)};
    groups.items = xalloc(groups.count * sizeof *groups.items);
    for (size_t i = 0; i < count; i++)
        add_member(&groups.items[numbers[i]], sorted[i]);
    for (size_t i = 0; i < groups.count; i++)
        groups.items[i].known |= groups.items[i].leader->known;
    for (int indirect = 0; indirect <= 1; indirect++)
        for (size_t i = 0; i < count; i++)
            if (sorted[i]->indirect == indirect)
                offer_similar(&groups.items[numbers[i]], sorted[i]);
    free(numbers);
    free(sorted);
    qsort(groups.items, groups.count, sizeof *groups.items, by_interest);
    return groups;
}
