// The custom mutator of AFL++, which runs it as a stage beside its own byte-level ones.
#include "kit/dice.h"
#include "kit/memory.h"
#include "mutator/environment.h"

#include <stdlib.h>

enum {
    MUTATIONS_PER_ENTRY = 512,
    SPLICE_PERCENT = 25,
    MAX_STACKED = 3,
    // AFL++ allows a megabyte, at which a target crawls.
    MAX_GROWTH = 4096,
};

typedef struct {
    NcsMutator *mutator; // NULL when switched off
    Dice dice;
    uint8_t *out;
    size_t capacity;
} Session;

#pragma GCC visibility push(default)

void *afl_custom_init(void *afl, unsigned seed) {
    (void)afl;
    Session *session = memory_zeroed(1, sizeof *session);
    session->mutator = mutator_from_environment("ncscript");
    session->dice = dice_from_seed(seed);
    return session;
}

unsigned afl_custom_fuzz_count(void *state, const uint8_t *data, size_t size) {
    const Session *session = state;
    (void)data;
    (void)size;
    return session->mutator ? MUTATIONS_PER_ENTRY : 0;
}

size_t afl_custom_fuzz(void *state, uint8_t *data, size_t size, uint8_t **out, uint8_t *donor,
                       size_t donor_size, size_t max_size) {
    Session *session = state;
    *out = data;
    if (!session->mutator)
        return 0;
    size_t room = size + MAX_GROWTH < max_size ? size + MAX_GROWTH : max_size;
    session->out = memory_reserve(session->out, &session->capacity, room, 1);
    for (int left = dice_between(&session->dice, 1, MAX_STACKED); left > 0; left--) {
        uint64_t seed = dice_next(&session->dice);
        size_t written =
            donor && dice_chance(&session->dice, SPLICE_PERCENT)
                ? ncs_mutator_splice(session->mutator, seed, *out, size, donor, donor_size,
                                     session->out, room)
                : ncs_mutator_mutate(session->mutator, seed, *out, size, session->out, room);
        if (written > 0) {
            *out = session->out;
            size = written;
        }
    }
    return *out == data ? 0 : size;
}

const char *afl_custom_describe(void *state, size_t max_length) {
    (void)state;
    return max_length >= sizeof "grammar" ? "grammar" : "";
}

void afl_custom_deinit(void *state) {
    Session *session = state;
    ncs_mutator_free(session->mutator);
    free(session->out);
    free(session);
}

#pragma GCC visibility pop
