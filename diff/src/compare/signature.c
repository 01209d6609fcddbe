#include "compare/signature.h"

#include "reduce/tokens.h"

#include <string.h>
#include <strings.h>

enum {
    TELLING_LINES = 2, // of standard error
    MAX_SIGNATURE = 300,
};

static const char DIGITS[] = "0123456789";

static void add_word(Text *signature, const char *word, size_t length) {
    if (signature->length + length >= MAX_SIGNATURE)
        return;
    if (signature->length > 0)
        text_add_char(signature, ' ');
    text_append(signature, word, length);
}

static size_t word_length(const char *at) {
    size_t length = 0;
    while (is_word_byte(at[length]))
        length++;
    return length;
}

// The length of a `name.ext:line` at this place, or 0.
static size_t place_length(const char *at) {
    size_t length = word_length(at);
    if (at[length] != '.' || word_length(at + length + 1) == 0)
        return 0;
    length += 1 + word_length(at + length + 1);
    size_t digits = at[length] == ':' ? strspn(at + length + 1, DIGITS) : 0;
    return digits ? length + 1 + digits : 0;
}

static bool is_plain_word(const char *word, size_t length) {
    for (size_t i = 0; i < length; i++)
        if (word[i] == '_' || strchr(DIGITS, word[i]) || (unsigned char)word[i] >= 0x80)
            return false;
    return length > 1;
}

static bool is_value_kind(const Lexicon *lexicon, const char *word, size_t length) {
    for (size_t i = 0; i < lexicon->value_kinds->count; i++) {
        const Text *kind = &lexicon->value_kinds->items[i];
        if (kind->length == length && strncasecmp(kind->data, word, length) == 0)
            return true;
    }
    return false;
}

// Takes in one word with the path that it may start, and returns what follows.
static const char *take_word(const Lexicon *lexicon, Text *signature, const char *at) {
    size_t length = word_length(at);
    size_t place = place_length(at);
    bool in_path =
        at[length] == '/' || at[length] == '-' || (at[length] == '.' && at[length + 1] > ' ');
    if (place > 0)
        add_word(signature, at, place);
    else if (!in_path && is_plain_word(at, length) && !is_value_kind(lexicon, at, length))
        add_word(signature, at, length);
    return at + (place ? place : length);
}

// NULL unless a quotation starts here. An apostrophe starts none.
static const char *closing_quote(const char *message, const char *at) {
    bool opens = strchr("`'\"", *at) && (at == message || !is_word_byte(at[-1]));
    return opens ? strchr(at + 1, *at) : NULL;
}

Text message_subject(const char *message) {
    for (const char *at = message; *at; at++) {
        const char *close = closing_quote(message, at);
        if (close)
            return text_from_bytes(at + 1, (size_t)(close - at - 1));
    }
    return (Text){0};
}

Text message_signature(const Lexicon *lexicon, const char *message) {
    Text signature = {0};
    for (const char *at = message; *at;) {
        const char *close = closing_quote(message, at);
        if (close) {
            Token quoted = {.text = at + 1, .length = (size_t)(close - at - 1)};
            if (token_in(&quoted, &lexicon->keywords))
                add_word(&signature, quoted.text, quoted.length);
            at = close + 1;
        } else {
            at = is_word_byte(*at) ? take_word(lexicon, &signature, at) : at + 1;
        }
    }
    return signature;
}

bool signature_has_place(const Text *signature) {
    return strchr(text_string(signature), ':') != NULL;
}

static bool names_a_place(const char *line) {
    for (const char *at = line; *at; at += word_length(at) + !is_word_byte(*at))
        if (is_word_byte(*at) && place_length(at) > 0)
            return true;
    return false;
}

// A sanitizer sums its report up in one line. A panic or an assertion names its place, with its
// message beside it and perhaps a stack trace after. Elsewhere the last lines are the best guess.
static Text last_words(const Text *stderr_tail) {
    const char *summary = strstr(text_string(stderr_tail), "SUMMARY: ");
    if (summary)
        return text_from_bytes(summary, strcspn(summary, "\n"));
    TextList lines = {0};
    list_add_split(&lines, text_string(stderr_tail), "\n");
    size_t first = 0;
    while (first < lines.count && !names_a_place(lines.items[first].data))
        first++;
    if (first == lines.count)
        first = lines.count > TELLING_LINES ? lines.count - TELLING_LINES : 0;
    Text words = {0};
    for (size_t i = first; i < lines.count && i < first + TELLING_LINES; i++)
        text_printf(&words, "%s\n", lines.items[i].data);
    list_free(&lines);
    return words;
}

Text crash_signature(const Lexicon *lexicon, const Outcome *crash) {
    // Where an implementation file picks the message out, the fault already says it.
    Text words = crash->message.length > 0 ? (Text){0} : last_words(&crash->stderr_tail);
    Text all = {0};
    text_printf(&all, "%s\n%s", text_string(&crash->fault), text_string(&words));
    Text signature = message_signature(lexicon, all.data);
    text_free(&all);
    text_free(&words);
    return signature;
}
