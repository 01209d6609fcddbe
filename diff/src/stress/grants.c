#include "stress/grants.h"

#include "util/escape.h"
#include "util/memory.h"

#include <ctype.h>
#include <string.h>

typedef enum {
    DROP_ALL,
    DROP,
    LENGTHEN, // a.b -> a.bx
    SHORTEN,  // a.b -> a
    CAPITALISE,
    MOVE_SCOPE,
    CHANGE_COUNT,
} Change;

static Text misspell(const char *capability, Change change) {
    Text name = text_from(capability);
    const char *dot = strrchr(capability, '.');
    if (change == LENGTHEN)
        text_add_char(&name, 'x');
    if (change == SHORTEN)
        text_resize(&name,
                    clipped_length(&name, dot ? (size_t)(dot - capability) : name.length - 1));
    for (size_t i = 0; change == CAPITALISE && i < name.length; i++)
        name.data[i] = (char)toupper((unsigned char)name.data[i]);
    return name;
}

// The grant, changed so that it covers nothing; or NULL if this change cannot do that.
static json_t *spoil(const json_t *grant, Change change, const char *elsewhere) {
    const char *capability = json_field(grant, "name");
    Text name = misspell(capability, change);
    bool moves =
        change == MOVE_SCOPE && elsewhere && json_is_string(json_object_get(grant, "scope"));
    json_t *spoilt = NULL;
    if (moves || (name.length > 0 && !text_is(&name, capability))) {
        spoilt = json_deep_copy(grant);
        json_put(spoilt, "name", json_from_text(&name));
        if (moves)
            json_put(spoilt, "scope", json_from_string(elsewhere));
    }
    text_free(&name);
    return spoilt;
}

static void add_denial(Denials *denials, const Request *request, const char *capability,
                       Change change, const char *elsewhere) {
    json_t *grants = json_array();
    bool is_changed = change == DROP_ALL || change == DROP;
    for (size_t i = 0; change != DROP_ALL && i < json_array_size(request->grants); i++) {
        json_t *grant = json_array_get(request->grants, i);
        if (strcmp(json_field(grant, "name"), capability) != 0)
            json_array_append(grants, grant);
        else
            is_changed |= json_array_append_new(grants, spoil(grant, change, elsewhere)) == 0;
    }
    if (!is_changed || (change == DROP && json_array_size(grants) == 0)) {
        json_decref(grants);
        return;
    }
    Denial *denial = ARRAY_PUSH(denials->items, denials->count);
    *denial = (Denial){request_copy(request), change == MOVE_SCOPE};
    json_decref(denial->request.grants);
    denial->request.grants = grants;
    json_t *host = denial->request.host;
    for (size_t i = json_array_size(host); i-- > 0;) {
        if (strcmp(json_field(json_array_get(host, i), "needs"), capability) != 0)
            json_array_remove(host, i);
    }
}

Denials denials_of(const Request *request, const char *elsewhere) {
    TextList capabilities = {0};
    for (size_t i = 0; i < json_array_size(request->host); i++) {
        const char *needs = json_field(json_array_get(request->host, i), "needs");
        if (*needs)
            list_add(&capabilities, needs);
    }
    list_sort_unique(&capabilities);
    Denials denials = {0};
    for (size_t i = 0; i < capabilities.count; i++) {
        for (Change change = 0; change < CHANGE_COUNT; change++)
            add_denial(&denials, request, capabilities.items[i].data, change, elsewhere);
    }
    list_free(&capabilities);
    return denials;
}
