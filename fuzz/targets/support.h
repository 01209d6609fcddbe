// Small helpers for the targets that link libncs.
#pragma once

#include "base/buffer.h"
#include "base/text.h"

// An empty buffer on the C library's heap, with no limit that a target could reach.
Buffer new_buffer(void);
void add_text(Buffer *buffer, NcsText text);
bool buffers_equal(const Buffer *a, const Buffer *b);

// Takes the text before the first `separator` off `rest`, and the separator too. Taking the last
// piece sets `rest->bytes` to NULL.
NcsText take_piece(NcsText *rest, char separator);

// Reads an integer that is spelled as ncScript displays it: no `+`, no leading zero.
bool read_plain_integer(NcsText text, int64_t *integer);

const char *profile_name(NcsProfile profile);
