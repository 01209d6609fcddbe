// A model of the capability gate, written from manual 25.3 and docs/rulings.md. It shares no code
// with the gate, and compares paths by their segments where the gate compares bytes.
#pragma once

#include "ncs.h"

#define MAX_RIGHTS 16

// Grants, or the entries of a header.
typedef struct {
    NcsCapability items[MAX_RIGHTS];
    size_t count;
} Rights;

// What matters of a call.
typedef struct {
    const char *capability;
    NcsText string; // the first String argument; `bytes` is NULL for none
    bool has_integer;
    int64_t integer; // the first Int argument
} Attempt;

// The effects of the targets' host.
typedef struct {
    const char *module, *function, *capability;
    NcsReplyKind reply;
} HostCall;

// NULL if the host does not provide the call.
const HostCall *find_host_call(NcsText module, NcsText function);
// An NcsRequirer for that host.
const char *host_requires(void *user, const char *module, const char *function);

// A word of an input is an Int, `true` or a String. A leading `"` makes it a String, and is
// dropped.
NcsKind read_word(NcsText *word, int64_t *integer);

// Adds a right, unless there is no room or no host call needs a capability of that name. `scope` is
// a word, which is borrowed; its `bytes` is NULL for none.
void add_right(Rights *rights, NcsText name, NcsText scope);
// False when out of memory.
bool install_grants(NcsVm *vm, const Rights *grants);

bool right_covers(NcsProfile profile, const NcsCapability *right, const Attempt *attempt);
bool rights_cover(NcsProfile profile, const Rights *rights, const Attempt *attempt);

Attempt attempt_of(const NcsEffect *effect);
