// The custom mutator of libFuzzer. The engine gives it no handle, hence the static.
#include "kit/dice.h"
#include "mutator/environment.h"

#pragma weak ncs_mutator_default_grammar

// Byte-level changes reach the lexer's error paths, which a grammar never does.
enum {
    BYTE_LEVEL_PERCENT = 35,
    FRESH_PERCENT = 2,
};

#pragma GCC visibility push(default)

// Weak, so that a target still links when another engine or a replay driver takes the place.
__attribute__((weak)) size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);

static NcsMutator *shared_mutator(void) {
    static NcsMutator *mutator;
    static bool ready;
    if (!ready) {
        ready = true;
        mutator = mutator_from_environment(
            ncs_mutator_default_grammar ? ncs_mutator_default_grammar() : "ncscript");
    }
    return mutator;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed) {
    NcsMutator *mutator = shared_mutator();
    Dice dice = {seed};
    size_t written = 0;
    if (mutator && dice_chance(&dice, FRESH_PERCENT))
        written = ncs_mutator_generate(mutator, seed, data, max_size);
    else if (mutator && !dice_chance(&dice, BYTE_LEVEL_PERCENT))
        written = ncs_mutator_mutate(mutator, seed, data, size, data, max_size);
    return written || !LLVMFuzzerMutate ? written : LLVMFuzzerMutate(data, size, max_size);
}

size_t LLVMFuzzerCustomCrossOver(const uint8_t *data, size_t size, const uint8_t *donor,
                                 size_t donor_size, uint8_t *out, size_t max_size, unsigned seed) {
    NcsMutator *mutator = shared_mutator();
    if (!mutator)
        return 0;
    return ncs_mutator_splice(mutator, seed, data, size, donor, donor_size, out, max_size);
}

#pragma GCC visibility pop
