#include "render/escape.h"

#include <stdio.h>

#include "base/text.h"

static bool is_control(uint32_t code) {
    return code < 0x20 || (code >= 0x7F && code < 0xA0) || code == 0x2028 || code == 0x2029;
}

void add_escaped(Buffer *out, NcsText text, const char *special) {
    for (size_t at = 0; at < text.length;) {
        size_t start = at;
        uint32_t code = next_char(text, &at);
        char escape[sizeof "\\u{ffffffff}"];
        if (code == '\n' || code == '\r' || code == '\t') {
            buffer_add_string(out, code == '\n' ? "\\n" : code == '\r' ? "\\r" : "\\t");
        } else if (is_control(code)) {
            snprintf(escape, sizeof escape, "\\u{%x}", code);
            buffer_add_string(out, escape);
        } else {
            if (code < 0x80 && strchr(special, (int)code))
                buffer_add_char(out, '\\');
            buffer_add(out, text.bytes + start, at - start);
        }
    }
}
