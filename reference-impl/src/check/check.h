// The check phase of v1 (manual 31, NCIP-030 S10).
#pragma once

#include "syntax/unit.h"

// Reports every diagnostic of a resolved unit and sets the tree's "checked" fields. False if the
// unit has an error.
bool check_unit(Unit *unit);

// The same. `is_static` becomes true if no operation of the unit is left for the run time to
// check, so that a run must never end in Type, NotBool, NotCallable, NoField, NoMethod or Arity.
bool check_unit_statically(Unit *unit, bool *is_static);
