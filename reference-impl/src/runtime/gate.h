// The capability gate (manual 24, 25): the only way from a script to the host's effects.
#pragma once

#include "runtime/vm.h"

// Calls the effect that `path` names, if the script has the authority.
Value call_effect(Vm *vm, const Path *path, const Value *arguments, size_t count);
