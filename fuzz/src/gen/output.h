// The two ways in which ncs-gen writes a program. Each adds to `out`.
#pragma once

#include "typed/generator.h"

// The source, then its grants and host as case directives.
void output_plain(Draft *out, const Program *program, const Draft *source);

// A JSON object is written in steps: its start, perhaps variants, then the caller's "}".
// `book` and `program` are NULL for a text of a grammar.
void output_json_start(Draft *out, uint64_t seed, const Draft *source, const Book *book,
                       const Program *program);
// `source` is scratch space.
void output_json_variants(Draft *out, Generator *generator, const Program *program, Draft *source);
