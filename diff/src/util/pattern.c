#include "util/pattern.h"

#include "util/memory.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>
#include <stdlib.h>

struct Pattern {
    pcre2_code *code;
    pcre2_match_data *match;
};

Pattern *pattern_compile(const char *source, PatternMode mode, Error *error) {
    uint32_t options = PCRE2_UTF | PCRE2_MATCH_INVALID_UTF | PCRE2_MULTILINE | PCRE2_DUPNAMES;
    if (mode == PATTERN_WHOLE)
        options |= PCRE2_ANCHORED | PCRE2_ENDANCHORED;
    int cause;
    PCRE2_SIZE offset;
    pcre2_code *code =
        pcre2_compile((PCRE2_SPTR)source, PCRE2_ZERO_TERMINATED, options, &cause, &offset, NULL);
    if (!code) {
        PCRE2_UCHAR message[256];
        pcre2_get_error_message(cause, message, sizeof message);
        fail(error, "bad pattern '%s': %s at offset %zu", source, (char *)message, offset);
        return NULL;
    }
    Pattern *pattern = xalloc(sizeof *pattern);
    pattern->code = code;
    pattern->match = pcre2_match_data_create_from_pattern(code, NULL);
    return pattern;
}

void pattern_free(Pattern *pattern) {
    if (!pattern)
        return;
    pcre2_match_data_free(pattern->match);
    pcre2_code_free(pattern->code);
    free(pattern);
}

static bool match_from(Pattern *pattern, const char *subject, size_t length, size_t offset) {
    return pcre2_match(pattern->code, (PCRE2_SPTR)(subject ? subject : ""), length, offset, 0,
                       pattern->match, NULL) > 0;
}

bool pattern_matches(Pattern *pattern, const char *subject, size_t length) {
    return match_from(pattern, subject, length, 0);
}

bool pattern_find(Pattern *pattern, const Text *subject, size_t *start, size_t *end) {
    if (*end > subject->length || !match_from(pattern, subject->data, subject->length, *end))
        return false;
    const PCRE2_SIZE *bounds = pcre2_get_ovector_pointer(pattern->match);
    *start = bounds[0];
    *end = bounds[1];
    return true;
}

bool pattern_has_group(const Pattern *pattern, const char *name) {
    return pcre2_substring_number_from_name(pattern->code, (PCRE2_SPTR)name) !=
           PCRE2_ERROR_NOSUBSTRING;
}

bool pattern_group(const Pattern *pattern, const char *name, Text *capture) {
    PCRE2_UCHAR *bytes;
    PCRE2_SIZE length;
    if (pcre2_substring_get_byname(pattern->match, (PCRE2_SPTR)name, &bytes, &length) != 0)
        return false;
    text_append(capture, (const char *)bytes, length);
    pcre2_substring_free(bytes);
    return true;
}
