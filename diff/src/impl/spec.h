// How to start an implementation, from --adapter or from its INI file.
#ifndef IMPL_SPEC_H
#define IMPL_SPEC_H

#include "impl/endings.h"
#include "impl/impl.h"

typedef struct {
    IniFile ini; // empty for --adapter
    bool is_adapter;
    bool source_on_stdin;
    TextList words; // a command's hold {flags}, and {file} unless the source goes on stdin
    Hello claims;   // a command's; an adapter makes its own
    Endings endings;
} ImplSpec;

// Free the spec whether or not this succeeds.
bool spec_load(ImplSpec *spec, const Suite *suite, const ImplChoice *choice, Error *error);
void spec_free(ImplSpec *spec);

// The suite that an implementation's file names, to be freed; NULL if there is none.
char *spec_suite(const char *name_or_file);

// Adds the words that a command's [flags] give for a request.
void spec_add_flags(const ImplSpec *spec, const Request *request, TextList *words);

#endif
