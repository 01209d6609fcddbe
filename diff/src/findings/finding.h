// A reduced difference as the user gets it: a case file, and a few lines about it.
#ifndef FINDINGS_FINDING_H
#define FINDINGS_FINDING_H

#include "findings/cause.h"

typedef struct {
    Text name; // of its file; the same difference always gets the same name
    Text implementation;
    Text symptom;
    Text expected; // each outcome on one line, after the name of who gave it
    Text actual;
    Text source;
    Text command;   // repeats it, when followed by the path of the file
    Text case_text; // the file
    Cause cause;
    bool indirect; // its cause is that of a plainer difference which it reduces to
    bool known;    // it matches a finding that the user has listed
    int64_t first; // the position in the campaign of the first script that led to it
    int64_t count; // of such scripts
} Finding;

// `origin` says where the script came from. `path` is where the case will be, or NULL for its name.
Finding finding_make(const Panel *panel, const Difference *difference, const char *origin,
                     const char *path);
void finding_free(Finding *finding);

json_t *finding_to_json(const Finding *finding);
// Free the finding whether or not this succeeds.
bool finding_from_json(const json_t *object, Finding *finding);

// The script without comments and with no blank space at its ends.
Text bare_source(const Lexicon *lexicon, const Text *source);

#endif
