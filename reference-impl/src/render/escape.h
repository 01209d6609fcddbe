// Text from a script, made safe for one line of a dump.
#pragma once

#include "base/buffer.h"

// Writes control characters as a string literal would, and a backslash before each of `special`.
void add_escaped(Buffer *out, NcsText text, const char *special);
