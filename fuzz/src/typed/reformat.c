// The `reformat` transform. It knows just enough of the lexer's job to stay out of tokens.
#include "typed/render.h"

#include <string.h>

static size_t string_length(const char *text) {
    size_t length = 1;
    while (text[length] && text[length] != '"')
        length += text[length] == '\\' && text[length + 1] ? 2 : 1;
    return length + (text[length] != '\0');
}

static size_t block_comment_length(const char *text) {
    size_t length = 0;
    int depth = 0;
    do {
        int change = !strncmp(text + length, "/*", 2) - !strncmp(text + length, "*/", 2);
        depth += change;
        length += change ? 2 : 1;
    } while (depth > 0 && text[length]);
    return length;
}

// The length of what must be copied as it is.
static size_t unbreakable_length(const char *text) {
    if (text[0] == '"')
        return string_length(text);
    // After a quote, even a space or a bracket belongs to a Char.
    if (text[0] == '\'' && text[1] == '\\' && text[2])
        return 3 + strcspn(text + 3, "'") + 1;
    if (text[0] == '\'' && text[1])
        return text[2] == '\'' ? 3 : 2;
    if (strncmp(text, "//", 2) == 0)
        return strcspn(text, "\n") + 1;
    return strncmp(text, "/*", 2) == 0 ? block_comment_length(text) : 1;
}

void reformat(const char *text, Dice *dice, Draft *out) {
    static const char *const gaps[] = {"\n", "\t", "  ", "\n\n  ", " /* gap */ ", " // gap\n"};
    static const int percents[] = {0, 10, 50, 100};
    int percent = PICK(dice, percents);
    while (*text) {
        size_t blanks = strspn(text, " \n"), length = blanks ? 0 : unbreakable_length(text);
        bool may_break = blanks > 0 || (length == 1 && strchr("([{,;", *text));
        length = strnlen(text, length);
        draft_add_bytes(out, text, length);
        text += length + blanks;
        if (may_break && dice_chance(dice, percent))
            draft_add(out, PICK(dice, gaps));
        else if (blanks > 0 && !strchr(",;{", out->length ? out->bytes[out->length - 1] : ','))
            draft_add_char(out, ' ');
    }
}
