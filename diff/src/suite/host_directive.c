#include "suite/host_directive.h"

#include "util/escape.h"
#include "util/memory.h"

#include <stdlib.h>
#include <string.h>

static bool is_integer(const char *text) {
    text += *text == '-';
    return *text && !text[strspn(text, "0123456789")];
}

static json_t *parse_scope(const char *text, Error *error) {
    if (is_integer(text)) {
        int64_t number;
        if (parse_count(text + (*text == '-'), &number))
            return json_integer(*text == '-' ? -number : number);
        fail(error, "the scope %s is too large for an integer; put it in double quotes", text);
        return NULL;
    }
    if (*text != '"')
        return json_from_string(text);
    json_error_t cause;
    json_t *scope = json_loads(text, JSON_DECODE_ANY | JSON_ALLOW_NUL, &cause);
    if (!scope)
        fail(error, "a quoted scope must be a JSON string: %s", cause.text);
    return scope;
}

static bool fill_grant(json_t *grant, char *text, Error *error) {
    const char *name = trim(strsep(&text, "="));
    if (!*name || strpbrk(name, " \t"))
        return fail(error, "expected one grant, as NAME or NAME=SCOPE");
    json_put(grant, "name", json_from_string(name));
    if (!text)
        return true;
    json_t *scope = parse_scope(trim(text), error);
    json_put(grant, "scope", scope);
    return scope != NULL;
}

// Cuts the first word off `*rest`; "" at the end.
static const char *next_word(char **rest) {
    char *word = *rest + strspn(*rest, " \t");
    *rest = word + strcspn(word, " \t");
    if (**rest)
        *(*rest)++ = '\0';
    return word;
}

static bool fill_host_entry(json_t *entry, char *text, Error *error) {
    if (*text == '{')
        return fail(error, "expected CALL needs CAPABILITY returns VALUE, not a JSON object");
    json_put(entry, "call", json_from_string(next_word(&text)));
    const char *word = next_word(&text);
    if (strcmp(word, "needs") == 0) {
        const char *capability = next_word(&text);
        if (!*capability)
            return fail(error, "expected a capability after 'needs'");
        json_put(entry, "needs", json_from_string(capability));
        word = next_word(&text);
    }
    if (!*word)
        return true;
    bool fails = strcmp(word, "fails") == 0;
    if (!fails && strcmp(word, "returns") != 0)
        return fail(error, "expected 'needs', 'returns' or 'fails', not '%s'", word);

    json_t *value = json_loads(text, JSON_DECODE_ANY | JSON_ALLOW_NUL, NULL);
    json_put(entry, word, value);
    if (fails)
        return json_is_string(value) || fail(error, "expected a JSON string after 'fails'");
    return json_is_string(value) || json_is_integer(value) || json_is_boolean(value) ||
           fail(error, "expected a JSON string, integer or boolean after 'returns'");
}

static bool fill_file_entry(json_t *entry, char *text, Error *error) {
    // The harness writes this file, so the path must not lead out of the script's folder.
    const char *path = next_word(&text);
    if (*path == '/' || *path == '.' || strstr(path, "/.") || ends_with(path, "/"))
        return fail(error, "a file's path is relative, and no part of it starts with a dot");
    json_put(entry, "path", json_from_string(path));
    json_t *content = json_loads(text, JSON_DECODE_ANY | JSON_ALLOW_NUL, NULL);
    json_put(entry, "text", content);
    return json_is_string(content) || fail(error, "expected a JSON string after the file's path");
}

static json_t *parse_with(bool (*fill)(json_t *, char *, Error *), const char *text, Error *error) {
    json_t *object = json_object();
    char *copy = xstrdup(text);
    bool ok = fill(object, copy, error);
    free(copy);
    if (ok)
        return object;
    json_decref(object);
    return NULL;
}

json_t *grant_parse(const char *text, Error *error) {
    return parse_with(fill_grant, text, error);
}

json_t *host_entry_parse(const char *text, Error *error) {
    return parse_with(fill_host_entry, text, error);
}

json_t *file_entry_parse(const char *text, Error *error) {
    return parse_with(fill_file_entry, text, error);
}

void file_entry_format(const json_t *entry, Text *text) {
    text_printf(text, "%s ", json_field(entry, "path"));
    text_add_json_value(text, json_object_get(entry, "text"));
}

// Whether a scope reads back the same without quotes.
static bool is_bare_scope(const json_t *scope) {
    const char *text = json_string_value(scope);
    return text && *text && is_plain_text(text, json_string_length(scope)) &&
           !strpbrk(text, " \"") && !is_integer(text);
}

void grant_format(const json_t *grant, Text *text) {
    text_add(text, json_field(grant, "name"));
    const json_t *scope = json_object_get(grant, "scope");
    if (!scope || json_is_null(scope))
        return;
    text_add_char(text, '=');
    if (is_bare_scope(scope))
        text_add(text, json_string_value(scope));
    else
        text_add_json_value(text, scope);
}

void host_entry_format(const json_t *entry, Text *text) {
    text_add(text, json_field(entry, "call"));
    if (*json_field(entry, "needs"))
        text_printf(text, " needs %s", json_field(entry, "needs"));
    const char *verb = json_object_get(entry, "fails") ? "fails" : "returns";
    const json_t *result = json_object_get(entry, verb);
    if (result && !json_is_null(result)) {
        text_printf(text, " %s ", verb);
        text_add_json_value(text, result);
    }
}
