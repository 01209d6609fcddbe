#include "base/profile.h"

static const Profile compat = {0};

static const Profile v1 = {
    .chars = true,
    .struct_equality = true,
    .tuples = true,
    .maps = true,
    .place_assignment = true,
    .checked_negation = true,
    .methods = true,
    .labels_on_any_loop = true,
    .nominal_types = true,
    .standard_errors = true,
    .checked = true,
    .concurrency = true,
    .effect_results = true,
    .binding_header = true,
    .integer_scopes = true,
};

const Profile *profile_for(NcsProfile profile) {
    return profile == NCS_COMPAT ? &compat : &v1;
}
