// Runs one program on the panel, and lists the ways in which someone is the odd one out.
#ifndef CAMPAIGN_EXAMINE_H
#define CAMPAIGN_EXAMINE_H

#include "campaign/program.h"
#include "compare/difference.h"

typedef struct {
    const Program *program;
    size_t width; // outcomes in a row: one for each member, and one for the reference
    size_t rows;  // the program, then each of its variants
    Job **jobs;
    Outcome *outcomes;

    Relation relation;
    Difference *differences;
    size_t difference_count;
} Examination;

// Sends the program and its variants off. Many examinations can be under way at once.
Examination examination_start(const Panel *panel, const Program *program);
// Waits for the outcomes. These three return false if interrupted.
bool examination_wait(Examination *examination);
// Compares the members with each other.
bool examination_compare(Examination *examination, const Panel *panel);
// Compares each member's outcomes of the variants with its own outcome of the program.
bool examination_compare_variants(Examination *examination, const Panel *panel);
// Starts, waits and compares. Free the examination whether or not this succeeds.
bool examine(Examination *examination, const Panel *panel, const Program *program);
void examination_free(Examination *examination);

#endif
