// The front end: source text to a resolved tree. Each stage is false if the unit has an error.
#pragma once

#include "base/buffer.h"
#include "syntax/unit.h"

// Copies the source into the unit, less its byte-order mark, and refuses all but UTF-8 (S9).
bool read_source(Unit *unit, NcsText source);

bool parse_header(Unit *unit);
bool parse_unit(Unit *unit);

// Binds every path and jump. `require` tells which calls are the host's; it may be NULL.
bool resolve_unit(Unit *unit, NcsRequirer require, void *user);

// ---- Look-ups in a resolved unit. Each gives NULL if there is no such thing. ----

Variant *find_variant(const Unit *unit, const Item *item, const Name *name);
Member *find_field(const Unit *unit, const Variant *variant, const Name *name);
// A method or associated function of a struct or enum. Only these can have an `impl`; one for any
// other type is resolved and checked, but nothing can call it.
Function *find_method(const Unit *unit, const Item *item, const Name *name);
// The struct or enum that `type` names.
Item *type_item(const Type *type);
// The error enum of a failed effect of `module` (manual 24).
Item *effect_error(const Unit *unit, const Name *module);

// ---- Renderings, appended to `out`. A failure of `out` is for the caller to report. ----

// Needs only read_source.
bool render_tokens(Unit *unit, Buffer *out);
// These need parse_unit, and no resolving.
bool render_ast(Unit *unit, Buffer *out);
bool render_formatted(Unit *unit, Buffer *out);
