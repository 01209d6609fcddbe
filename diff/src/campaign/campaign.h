// A campaign: batches of programs go through the panel, and what differs ends in the store.
//
// Every script has a position. Listed ones (files, or a recording's entries) come first, then the
// generated ones, from the next batch boundary on.
#ifndef CAMPAIGN_CAMPAIGN_H
#define CAMPAIGN_CAMPAIGN_H

#include "campaign/examine.h"
#include "campaign/generator.h"
#include "campaign/recording.h"
#include "campaign/steering.h"
#include "findings/known.h"
#include "findings/store.h"

typedef struct {
    const char *folder;
    Panel panel;
    Store store;
    Known known;
    bool metamorphic;

    TextList files;
    Recording replayed;
    Recording recording; // being written

    Generator generator;
    int64_t seed;
    int64_t count;      // of programs to generate; MAX_COUNT when running by time
    TextList without;   // features that the user has ruled out
    Steering *steering; // NULL when it is off

    double seconds; // for the whole campaign; 0 for no limit
    double started; // by clock_seconds, as if the campaign had never been interrupted
    double last_save;
    double last_log;
    size_t window; // programs that are under way at once
} Campaign;

// Runs from where the store says, until the count or the time is reached or an interrupt comes.
bool campaign_run(Campaign *campaign, Error *error);

// triage.c:
// Runs the known findings in `paths`, to learn how they show today.
bool campaign_learn_known(Campaign *campaign, const TextList *paths, Error *error);
// Reduces the differences that `chosen` marks, by index, then tallies and records the program.
// If interrupted it returns false and leaves no trace.
bool campaign_triage(Campaign *campaign, const Examination *examination, const bool *chosen,
                     int64_t position);

#endif
