// The typed generator: well-typed, terminating ncScript programs, each from one seed.
#pragma once

#include "typed/render.h"

typedef struct {
    bool json;      // programs that only feed documents to json::parse
    bool compat;    // the profile; v1 otherwise
    bool open;      // also use behaviour that the texts leave open
    bool annotated; // annotate everything, and make no Any and no deliberate error
    size_t size;    // bytes to aim at, on average
    FeatureSet without;
} GeneratorSettings;

// Good until the generator's next program.
typedef struct {
    const FeatureSet *features; // those that it uses
    const char *grants, *host;  // the texts of `grant:` and `host:` directives, one a line
    Word expected_error;        // of its deliberate error, if it has one
    bool loads;                 // false if that error stops it from loading
} Program;

typedef struct Generator Generator;

// The feature that `annotated` cannot do without.
size_t annotation_feature(const Book *book);

// The book must outlive the generator.
Generator *generator_new(const Book *book, const GeneratorSettings *settings);
void generator_free(Generator *generator);

Program generator_write(Generator *generator, uint64_t seed);
// Replaces `source` with the text of the last program.
void generator_render(Generator *generator, Transform transform, Draft *source);
