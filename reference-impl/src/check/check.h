// The check phase of v1 (manual 31, NCIP-030 S10).
#pragma once

#include "syntax/unit.h"

// Reports every diagnostic of a resolved unit and sets the tree's "checked" fields. False if the
// unit has an error.
bool check_unit(Unit *unit);
