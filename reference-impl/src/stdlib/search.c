#include "stdlib/search.h"

// memmem cannot be interrupted, so it gets pieces of the text, which must overlap by the length
// of the pattern. Past this length that would be slow, and Knuth, Morris and Pratt take over.
#define MAX_SHORT_PATTERN 64

static uint32_t *borders_of(const Search *search) {
    return (uint32_t *)search->borders.bytes;
}

// How much of the pattern is matched after `c`, if `matched` bytes were before it.
static uint32_t extend(const Search *search, uint32_t matched, char c) {
    for (size_t turns = 1; matched > 0 && search->pattern.bytes[matched] != c; turns++) {
        if (turns % BYTES_PER_STEP == 0 && !spend(search->vm, 1))
            return 0;
        matched = borders_of(search)[matched - 1];
    }
    return matched + (search->pattern.bytes[matched] == c);
}

// For each prefix of the pattern, the longest shorter one that it ends with.
static void find_borders(Search *search) {
    size_t length = search->pattern.length;
    if (!buffer_grow(&search->borders, length * sizeof(uint32_t))) {
        fail_memory(search->vm);
        return;
    }
    uint32_t *borders = borders_of(search);
    borders[0] = 0;
    for (size_t i = 1; i < length && (i % BYTES_PER_STEP || spend(search->vm, 1)); i++)
        borders[i] = extend(search, borders[i - 1], search->pattern.bytes[i]);
}

Search start_search(Vm *vm, NcsText text, NcsText pattern) {
    Search search = {vm, text, pattern, 0, work_buffer(vm)};
    if (pattern.length > text.length)
        search.at = text.length + 1;
    else if (pattern.length > MAX_SHORT_PATTERN)
        find_borders(&search);
    return search;
}

static bool find_long(Search *search, size_t *start) {
    uint32_t matched = 0;
    for (size_t i = search->at; i < search->text.length; i++) {
        if (i % BYTES_PER_STEP == 0 && !spend(search->vm, 1))
            return false;
        matched = extend(search, matched, search->text.bytes[i]);
        if (matched == search->pattern.length) {
            *start = i + 1 - matched;
            return true;
        }
    }
    return false;
}

static bool find_short(Search *search, size_t *start) {
    NcsText text = search->text;
    NcsText pattern = search->pattern;
    for (size_t at = search->at; at < text.length; at += WORK_PIECE - MAX_SHORT_PATTERN) {
        size_t length = next_piece(text.length - at);
        const char *found = memmem(text.bytes + at, length, pattern.bytes, pattern.length);
        if (found)
            *start = (size_t)(found - text.bytes);
        if (!spend_bytes(search->vm, found ? *start - at : length) || found)
            return found;
    }
    return false;
}

bool next_match(Search *search, size_t *start) {
    if (search->at > search->text.length || !spend(search->vm, 1))
        return false;
    if (search->pattern.length == 0) {
        *start = search->at;
        if (search->at == search->text.length)
            search->at++;
        else
            next_char(search->text, &search->at);
        return true;
    }
    bool found = (search->borders.bytes ? find_long : find_short)(search, start);
    search->at = found ? *start + search->pattern.length : search->text.length + 1;
    return found && !has_failed(search->vm);
}

void end_search(Search *search) {
    buffer_free(&search->borders);
}
