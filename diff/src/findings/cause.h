// A guess at the cause of a reduced difference: its symptom, and the ingredients of its script.
//
// Everything in a reduced script is needed to show the bug. So a script that has all the
// ingredients of a smaller one, with the same symptom, most likely shows the same bug.
#ifndef FINDINGS_CAUSE_H
#define FINDINGS_CAUSE_H

#include "compare/difference.h"

// The lists are sorted.
typedef struct {
    Text key;          // the implementation and the symptom; only equal keys can be one cause
    TextList names;    // that could not be renamed: the library's
    TextList literals; // the shapes of those that could not be simplified
    TextList syntax;   // keywords, operators and kinds of brackets
    bool is_located;   // a crash whose key names a place in the implementation: evidence enough
    bool any_name;     // other library names would probably do as well
} Cause;

Cause cause_of(const Panel *panel, const Difference *difference);
// Whether `other` is probably a more roundabout way to show `cause`.
bool cause_covers(const Cause *cause, const Cause *other);
// Whether `other` has every ingredient of `cause`, also those that `cause_covers` passes over.
bool cause_is_within(const Cause *cause, const Cause *other);
// How much a script needs to show it. Grouping starts from the lightest.
size_t cause_weight(const Cause *cause);

Cause cause_copy(const Cause *cause);
void cause_free(Cause *cause);
json_t *cause_to_json(const Cause *cause);
bool cause_from_json(const json_t *object, Cause *cause);

#endif
