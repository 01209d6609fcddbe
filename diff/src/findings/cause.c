#include "findings/cause.h"

#include "compare/signature.h"
#include "findings/stored.h"
#include "reduce/tokens.h"
#include "util/escape.h"

#include <string.h>

enum {
    MAX_SHAPE = 12,
};

static char character_class(char c) {
    if ((unsigned char)c >= 0x80)
        return 'U';
    if (c >= '0' && c <= '9')
        return '0';
    if ((unsigned char)c < ' ')
        return '^';
    if (is_word_byte(c))
        return 'a';
    return c;
}

// Literals count by their shape: each run of digits or letters is one character.
static Text literal_shape(const Token *token) {
    Text shape = {0};
    for (size_t i = 0; i < token->length && shape.length < MAX_SHAPE; i++) {
        char class = character_class(token->text[i]);
        if (shape.length == 0 || shape.data[shape.length - 1] != class)
            text_add_char(&shape, class);
    }
    return shape;
}

// A bracket after an operand is a call or an index. Elsewhere it makes a value, or groups.
static void add_bracket(TextList *syntax, const Tokens *tokens, size_t index) {
    const Token *token = &tokens->items[index];
    bool applies = index > 0 && (token_ends_operand(token - 1) ||
                                 (token[-1].kind == TOKEN_KEYWORD && token->space == 0));
    bool is_empty = token->partner == index + 1;
    if (token_is(token, "["))
        list_add(syntax, applies ? "x[]" : "[]");
    else if (token_is(token, "{") && is_empty)
        list_add(syntax, "{}");
    else if (token_is(token, "(") && !applies)
        list_add(syntax, is_empty ? "()" : "(x)");
}

// A keyword that is needed twice is a second ingredient: two functions, say, for a call.
static void add_keyword(TextList *syntax, const Token *token) {
    Text keyword = text_from_bytes(token->text, token->length);
    if (list_has(syntax, keyword.data))
        text_add(&keyword, " again");
    list_push(syntax, keyword);
}

static void add_ingredient(Cause *cause, const Tokens *tokens, size_t index) {
    const Token *token = &tokens->items[index];
    if (token_in(token, &tokens->lexicon->simplest))
        return;
    if (token->kind == TOKEN_OPEN)
        add_bracket(&cause->syntax, tokens, index);
    else if (token->kind == TOKEN_COMMENT)
        list_push(&cause->syntax, text_from_bytes(token->text, token->length > 2 ? 2 : 1));
    else if (token->kind == TOKEN_NUMBER || token->kind == TOKEN_STRING)
        list_push(&cause->literals, literal_shape(token));
    else if (token->kind == TOKEN_NAME && token->length > 1)
        list_push(&cause->names, text_from_bytes(token->text, token->length));
    else if (token->kind == TOKEN_KEYWORD)
        add_keyword(&cause->syntax, token);
    else if (token->kind == TOKEN_OPERATOR ||
             (token->kind == TOKEN_CONNECTOR && token[1].length == 1))
        list_push(&cause->syntax, text_from_bytes(token->text, token->length));
}

// If the plainest arguments show the bug, and the expected message is about the function that is
// called, then that function is probably one of many: think of a missing check of the count.
static bool is_about_any_function(const Cause *cause, const Difference *difference) {
    if (difference->symptom.expected.length == 0 || cause->literals.count > 0)
        return false;
    for (size_t i = 0; i < cause->names.count; i++)
        if (strstr(text_string(&difference->expected.message), cause->names.items[i].data))
            return true;
    return false;
}

static Text key_of(const Difference *difference) {
    const Symptom *symptom = &difference->symptom;
    Text key = {0};
    Text words = symptom_describe(symptom);
    text_printf(&key, "%s: %s", text_string(&difference->odd->name), words.data);
    text_free(&words);
    // The reference's message tells the situation best.
    const Text *detail = symptom->reason.length > 0 ? &symptom->reason : &symptom->detail;
    if (detail->length > 0)
        text_printf(&key, " (%s)", detail->data);
    if (difference->transform)
        text_printf(&key, " after %s", difference->transform);
    if (difference->unrepeatable)
        text_add(&key, ", not repeatable");
    return key;
}

Cause cause_of(const Panel *panel, const Difference *difference) {
    Cause cause = {.key = key_of(difference)};
    cause.is_located = difference->actual.status == OUTCOME_CRASH &&
                       signature_has_place(&difference->symptom.detail);
    // Only a fully reduced script says anything by its contents.
    if (difference->transform || difference->unrepeatable)
        return cause;

    Tokens tokens = tokens_read(&panel->lexicon, &difference->request.source);
    for (size_t i = 0; i < tokens.count; i++)
        add_ingredient(&cause, &tokens, i);
    tokens_free(&tokens);
    if (difference->symptom.gap.form == GAP_PUNCTUATION)
        list_add(&cause.syntax, "wrong punctuation");
    cause.any_name = is_about_any_function(&cause, difference);
    list_sort_unique(&cause.names);
    list_sort_unique(&cause.literals);
    list_sort_unique(&cause.syntax);
    return cause;
}

static bool is_subset(const TextList *list, const TextList *other) {
    for (size_t i = 0; i < list->count; i++)
        if (!list_has(other, text_string(&list->items[i])))
            return false;
    return true;
}

static bool shares_words(const Cause *cause, const Cause *other) {
    return is_subset(&cause->names, &other->names) && is_subset(&cause->literals, &other->literals);
}

bool cause_covers(const Cause *cause, const Cause *other) {
    if (!text_equal(&cause->key, &other->key))
        return false;
    if (cause->is_located)
        return true;
    if (cause->any_name)
        return is_subset(&cause->syntax, &other->syntax);
    // Where a library name is involved, the syntax around it is only the way to reach it.
    return cause->names.count > 0 ? shares_words(cause, other) : cause_is_within(cause, other);
}

bool cause_is_within(const Cause *cause, const Cause *other) {
    return shares_words(cause, other) && is_subset(&cause->syntax, &other->syntax);
}

size_t cause_weight(const Cause *cause) {
    size_t names = cause->any_name ? 0 : cause->names.count;
    return (names + cause->literals.count) * 100 + cause->syntax.count;
}

Cause cause_copy(const Cause *cause) {
    return (Cause){text_copy(&cause->key),    list_copy(&cause->names), list_copy(&cause->literals),
                   list_copy(&cause->syntax), cause->is_located,        cause->any_name};
}

void cause_free(Cause *cause) {
    text_free(&cause->key);
    list_free(&cause->names);
    list_free(&cause->literals);
    list_free(&cause->syntax);
}

json_t *cause_to_json(const Cause *cause) {
    return json_pack("{so sb sb so so so}", "key", json_from_text(&cause->key), "located",
                     cause->is_located, "any_name", cause->any_name, "names",
                     json_from_list(&cause->names), "literals", json_from_list(&cause->literals),
                     "syntax", json_from_list(&cause->syntax));
}

bool cause_from_json(const json_t *object, Cause *cause) {
    cause->key = text_from_json(json_object_get(object, "key"));
    cause->is_located = json_is_true(json_object_get(object, "located"));
    cause->any_name = json_is_true(json_object_get(object, "any_name"));
    return cause->key.length > 0 &&
           list_from_json(json_object_get(object, "names"), &cause->names) &&
           list_from_json(json_object_get(object, "literals"), &cause->literals) &&
           list_from_json(json_object_get(object, "syntax"), &cause->syntax);
}
