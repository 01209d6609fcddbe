// Everything in which the profiles differ. Each switch is off in compat because of the
// implementation note in the manual chapter that it cites.
#pragma once

#include "ncs.h"

typedef struct {
    bool chars;              // 3.6, 3.7: Char literals, and the escapes \' and \u{...}
    bool struct_equality;    // 4.2
    bool tuples;             // 5.2: tuples are not lists
    bool maps;               // 5.2
    bool place_assignment;   // 7
    bool checked_negation;   // 8.2
    bool methods;            // 9.3: `impl` functions and nested functions can be called
    bool labels_on_any_loop; // 10.3
    bool nominal_types;      // 13: only declared structs and variants can be built
    bool standard_errors;    // 14.3: the error enums, `From`, `panic` and their helper methods
    bool checked;            // 16, 31: the check phase, and annotations bind at run time
    bool concurrency;        // 17
    bool effect_results;     // 24, 31: an effect gives a Result, and the lattice is always there
    bool binding_header;     // 25.3: authority is what is both declared and granted
    bool integer_scopes;     // 25.3: a scope may be compared with an Int argument
} Profile;

const Profile *profile_for(NcsProfile profile);
