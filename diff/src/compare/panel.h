// The implementations that are compared, and who among them is the odd one out.
#ifndef COMPARE_PANEL_H
#define COMPARE_PANEL_H

#include "command/options.h"
#include "compare/compare.h"
#include "compare/memo.h"

enum {
    MAX_MEMBERS = 16
};

typedef struct {
    Text name; // unique in the panel
    Text version;
    Impl *impl; // NULL for a recording
    ImplChoice choice;
    Memo *memo;
} Member;

typedef struct {
    const Options *options;
    const Suite *suite;
    const char *profile;
    Lexicon lexicon;
    Limit limits[LIMIT_COUNT]; // budgets for scripts that have none of their own
    // The first `count` run every script. The reference is one of them or, if it only settles their
    // disputes, the next.
    Member members[MAX_MEMBERS + 2];
    size_t count;
    Member *reference; // NULL if the suite has none
    char *reference_name;
} Panel;

typedef enum {
    PANEL_COMPARES, // an implementation named alone is joined by the reference
    PANEL_AS_NAMED,
} PanelKind;

// Starts the implementations. `recorded` is one more member that is not started, or NULL.
// The profile is `profile` if that is not NULL, else the suite's first that all claim.
// Close the panel whether or not this succeeds.
bool panel_open(Panel *panel, const Options *options, PanelKind kind, const Member *recorded,
                const char *profile, Error *error);
void panel_close(Panel *panel);

// Whether every member has the features that the request needs.
bool panel_can_run(const Panel *panel, const Request *request);
// Gives the request the default budgets that it lacks.
void panel_add_limits(const Panel *panel, Request *request);

// As impl_submit and impl_run, but a budget that the member lacks is left out.
Job *member_submit(const Member *member, const Request *request);
bool member_run(const Member *member, const Request *request, Outcome *outcome);

// What the members' outcomes of one script come to.
typedef struct {
    Relation relation;         // the gravest of any member's
    const Member *baseline;    // whose outcome is taken to be right; NULL if all are faults
    const Outcome *expected;   // that outcome
    bool odd[MAX_MEMBERS + 2]; // by index in Panel.members
} Ruling;

// `outcomes` has one for each running member, and a zeroed one after them in which the reference's
// is put if it has to be asked. The majority is right; in a tie the reference, then the first.
// Returns false if interrupted.
bool panel_rule(const Panel *panel, const Request *request, Outcome *outcomes, Ruling *ruling);

#endif
