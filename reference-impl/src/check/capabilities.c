// The header against the effects that the unit mentions (NCIP-030 S6 and S7, manual 26). Only
// names are compared here; the gate checks scopes at each call.
#include "check/checker.h"

// Checker.capabilities maps a declared name to a flag: whether any effect needs it.
static bool *use_of(const Checker *checker, const Name *capability) {
    return table_get(&checker->capabilities, capability, NULL);
}

void read_capabilities(Checker *checker) {
    Unit *unit = checker->unit;
    for (const Declaration *entry = unit->header; entry; entry = entry->next) {
        bool *is_used = NEW(unit, bool);
        *table_at(unit, &checker->capabilities, entry->name, NULL) = is_used;
    }
}

void check_effect(Checker *checker, const Expr *path) {
    const Name *capability = path->path.capability;
    bool *is_used = use_of(checker, capability);
    if (is_used)
        *is_used = true;
    else
        complain(checker, NCS_E_CAP_UNDECLARED, path->span,
                 "`%s::%s` needs the capability `%s`, which the header does not declare",
                 path->path.module->text, path->path.name->text, capability->text);
}

void report_unused_capabilities(Checker *checker) {
    for (const Declaration *entry = checker->unit->header; entry; entry = entry->next)
        if (!*use_of(checker, entry->name))
            report(checker->unit, NCS_W_CAP_UNUSED, entry->span,
                   "the capability `%s` is declared but never used", entry->name->text);
}
