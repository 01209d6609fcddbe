// Finding each occurrence of a text in another, in linear time and within the budgets.
#pragma once

#include "runtime/vm.h"

typedef struct {
    Vm *vm;
    NcsText text, pattern;
    size_t at;      // where the search goes on; past the text's end when it is over
    Buffer borders; // for a long pattern
} Search;

Search start_search(Vm *vm, NcsText text, NcsText pattern);
// Finds the start of the next occurrence that overlaps no earlier one. As in Rust, an empty
// pattern occurs before and after every character. False at the end, or if the run has failed.
bool next_match(Search *search, size_t *start);
void end_search(Search *search);
