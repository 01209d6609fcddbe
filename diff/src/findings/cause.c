#include "findings/cause.h"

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
    return is_word_byte(c) ? 'a' : c;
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

static void add_ingredient(TextList *ingredients, const Tokens *tokens, const Token *token) {
    if (token_in(token, &tokens->lexicon->simplest))
        return;
    switch (token->kind) {
    case TOKEN_NAME:
        if (token->length > 1)
            list_push(ingredients, text_from_bytes(token->text, token->length));
        break;
    case TOKEN_NUMBER:
    case TOKEN_STRING:
        list_push(ingredients, literal_shape(token));
        break;
    case TOKEN_COMMENT:
        list_push(ingredients, text_from_bytes(token->text, 2 < token->length ? 2 : 1));
        break;
    case TOKEN_CLOSE:
    case TOKEN_SEPARATOR:
        break;
    default:
        list_push(ingredients, text_from_bytes(token->text, token->length));
    }
}

Cause cause_of(const Panel *panel, const Difference *difference) {
    Cause cause = {0};
    Text symptom = symptom_describe(&difference->symptom);
    text_printf(&cause.key, "%s: %s", text_string(&difference->odd->name), symptom.data);
    text_free(&symptom);
    if (difference->symptom.detail.length > 0)
        text_printf(&cause.key, " (%s)", difference->symptom.detail.data);
    if (difference->transform)
        text_printf(&cause.key, " after %s", difference->transform);
    if (difference->unrepeatable)
        text_add(&cause.key, ", not repeatable");
    // Only a fully reduced script says anything by its contents, and a crash that names its place
    // in the implementation needs no more evidence.
    bool has_place = difference->actual.status == OUTCOME_CRASH &&
                     strchr(text_string(&difference->symptom.detail), ':');
    if (difference->transform || difference->unrepeatable || has_place)
        return cause;

    Tokens tokens = tokens_read(&panel->lexicon, &difference->request.source);
    for (size_t i = 0; i < tokens.count; i++)
        add_ingredient(&cause.ingredients, &tokens, &tokens.items[i]);
    tokens_free(&tokens);
    list_sort_unique(&cause.ingredients);
    return cause;
}

bool cause_covers(const Cause *cause, const Cause *other) {
    if (!text_equal(&cause->key, &other->key))
        return false;
    for (size_t i = 0; i < cause->ingredients.count; i++)
        if (!list_has(&other->ingredients, cause->ingredients.items[i].data))
            return false;
    return true;
}

size_t cause_weight(const Cause *cause) {
    return cause->ingredients.count;
}

Cause cause_copy(const Cause *cause) {
    return (Cause){text_copy(&cause->key), list_copy(&cause->ingredients)};
}

void cause_free(Cause *cause) {
    text_free(&cause->key);
    list_free(&cause->ingredients);
}

json_t *cause_to_json(const Cause *cause) {
    return json_pack("{so so}", "key", json_from_text(&cause->key), "ingredients",
                     json_from_list(&cause->ingredients));
}

bool cause_from_json(const json_t *object, Cause *cause) {
    cause->key = text_from_json(json_object_get(object, "key"));
    return list_from_json(json_object_get(object, "ingredients"), &cause->ingredients) &&
           cause->key.length > 0;
}
