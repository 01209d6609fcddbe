// An interpreter whose allocator, clock and host are the fuzzer's, and the outcomes of its runs.
// What must hold of every single run is checked here; eval.c compares runs with each other.
#pragma once

#include "gate_model.h"
#include "support.h"

#define BUDGET_COUNT 4
#define NEVER UINT64_MAX

typedef struct {
    NcsProfile profile;
    NcsText source;
    Rights grants;
    uint64_t budgets[BUDGET_COUNT]; // by NcsBudget
} Script;

typedef struct {
    const Script *script;
    NcsVm *vm; // NULL if it could not be made
    // Allocations are counted from 0, and those from `first_failure` to `last_failure` fail.
    uint64_t allocations, first_failure, last_failure;
    size_t held_bytes;
    uint64_t ticks;      // the clock, which moves on whenever it is read
    uint64_t peak_bytes; // the most live bytes seen in the last run; the true peak may be higher
    Buffer effects;
} Sandbox;

typedef struct {
    bool failed;
    NcsCode code;  // if it failed
    Buffer ending; // the value with its kind, or the error with its place, and the steps taken
    Buffer output, effects;
} Outcome;

// The sandbox must stay where it is until it is closed.
void sandbox_open(Sandbox *sandbox, const Script *script, uint64_t first_failure,
                  uint64_t last_failure);
void sandbox_close(Sandbox *sandbox);

// Loads the script, for sandbox_run.
bool sandbox_load(Sandbox *sandbox);
// After a failed load, the outcome is that failure. The caller frees it.
Outcome sandbox_run(Sandbox *sandbox);
void outcome_free(Outcome *outcome);
