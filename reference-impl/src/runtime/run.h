// One run of a prepared unit.
#pragma once

#include "runtime/vm.h"

// Sets Vm.result and Vm.result_text, or Vm.error.
void run_program(Vm *vm);
