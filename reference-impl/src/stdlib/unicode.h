// Case and white space, as Rust's `str` has them, within the budgets.
#pragma once

#include "runtime/vm.h"

// Full case mapping: one character may become several.
Value to_upper(Vm *vm, NcsText text);
Value to_lower(Vm *vm, NcsText text);

// Without White_Space at either end. Ask has_failed after.
NcsText trim_text(Vm *vm, NcsText text);
