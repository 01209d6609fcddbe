// Circular lists whose links lie inside their members.
#pragma once

#include <stdbool.h>
#include <stddef.h>

// A list's head, or a member's place in one. A link in no list points to itself.
typedef struct Link {
    struct Link *previous, *next;
} Link;

#define OWNER_OF(link, Kind, member) ((Kind *)((char *)(link)-offsetof(Kind, member)))

static inline void link_init(Link *link) {
    link->previous = link->next = link;
}

static inline bool is_alone(const Link *link) {
    return link->next == link;
}

static inline void link_remove(Link *link) {
    link->previous->next = link->next;
    link->next->previous = link->previous;
    link_init(link);
}

// Moves `link` from wherever it is to just before `list`, which for a head is the list's end.
static inline void link_append(Link *list, Link *link) {
    link_remove(link);
    link->previous = list->previous;
    link->next = list;
    list->previous->next = link;
    list->previous = link;
}

static inline void link_prepend(Link *list, Link *link) {
    link_remove(link);
    link_append(list->next, link);
}
