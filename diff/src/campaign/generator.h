// Gets batches of programs from the suite's generator, which is started anew for each.
#ifndef CAMPAIGN_GENERATOR_H
#define CAMPAIGN_GENERATOR_H

#include "campaign/program.h"
#include "impl/process.h"

typedef struct {
    TextList command; // with the options that are the same for all batches
    const char *profile;
    bool variants;

    Process process; // working on the batch below, if its pid is not 0
    int64_t seed;
    int64_t count;
    Text without;
} Generator;

// Starts on a batch, which is made in the background. `without` lists the features to leave out.
bool generator_start(Generator *generator, int64_t seed, int64_t count, const TextList *without,
                     Error *error);
// Waits for that batch. Fails if the program is interrupted meanwhile.
bool generator_finish(Generator *generator, Batch *batch, Error *error);
// The command, without the folders that differ from machine to machine.
Text generator_describe(const Generator *generator);
void generator_free(Generator *generator);

#endif
