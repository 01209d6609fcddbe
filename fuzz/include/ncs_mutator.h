// A grammar-aware mutator for coverage-guided fuzzers.
//
// It works on plain text: it finds the subtrees of a grammar in any input, well-formed or not, and
// generates, replaces, removes, nests or splices them. So a corpus stays a folder of ordinary
// source files. It needs only libc. If memory runs out it ends the process with status 2.
//
// To use it with libFuzzer or AFL++ you need none of these functions: link
// ncs-mutator-libfuzzer.o, or load ncs-mutator-afl.so. Both read two environment variables:
//
//     NCS_MUTATOR_GRAMMAR   "ncscript", "json", or the path of a grammar file
//     NCS_MUTATOR           "off" leaves all mutation to the engine, for comparison; or "on"
#ifndef NCS_MUTATOR_H
#define NCS_MUTATOR_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

// A grammar and working memory. One thread at a time may use it.
typedef struct NcsMutator NcsMutator;

// `grammar` is "ncscript" or "json", which are built in, or the path of a grammar file. The caller
// frees the result. On failure, returns NULL and writes "FILE:LINE:COLUMN: cause" to `error`.
NcsMutator *ncs_mutator_new(const char *grammar, char *error, size_t error_size);

// Accepts NULL.
void ncs_mutator_free(NcsMutator *mutator);

// The three functions below write at most `max_size` bytes to `out`, which the caller owns and
// which may be the same buffer as an input. They return the number written, or 0, with `out`
// untouched, if nothing fitted. The result depends on the arguments and the grammar alone.
// Subtrees are looked for in the first 64 KiB of an input; the rest is copied.

// Writes a fresh text of the grammar.
size_t ncs_mutator_generate(NcsMutator *mutator, uint64_t seed, uint8_t *out, size_t max_size);

// Writes `data` with one subtree changed.
size_t ncs_mutator_mutate(NcsMutator *mutator, uint64_t seed, const uint8_t *data, size_t size,
                          uint8_t *out, size_t max_size);

// Writes `data` with a subtree of `donor` put where the grammar allows it.
size_t ncs_mutator_splice(NcsMutator *mutator, uint64_t seed, const uint8_t *data, size_t size,
                          const uint8_t *donor, size_t donor_size, uint8_t *out, size_t max_size);

// Optional, and yours to define: a libFuzzer target returns here the grammar to use when
// NCS_MUTATOR_GRAMMAR is not set, or NULL for no grammar at all. Without it, that is "ncscript".
const char *ncs_mutator_default_grammar(void);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif
