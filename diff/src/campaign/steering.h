// Keeps frequent bugs from hiding the others and from using up the time.
//
// It learns which generator features are to blame for which symptom, leaves those features out of
// most batches, and picks the differences that are worth reducing. It learns only from "scout"
// batches, which grow ever rarer and which every shard runs. So all shards steer alike without
// talking, and a resumed run gets its steering back by running the scouts again.
#ifndef CAMPAIGN_STEERING_H
#define CAMPAIGN_STEERING_H

#include "campaign/program.h"
#include "compare/difference.h"

typedef struct Steering Steering;

// `salt` makes its random choices differ between campaigns.
Steering *steering_new(uint64_t salt);
// Accepts NULL.
void steering_free(Steering *steering);

// Generated batches are numbered from 0.
bool is_scout(int64_t batch);

// The features that a batch should leave out, sorted.
TextList steering_avoid(const Steering *steering, int64_t batch);

// For each batch: begin, then `worth_reducing` for each difference in order, then end.
void steering_begin(Steering *steering, int64_t batch);
bool steering_worth_reducing(Steering *steering, const Program *program,
                             const Difference *difference);
void steering_end(Steering *steering, const Batch *batch, const TextList *avoided);

#endif
