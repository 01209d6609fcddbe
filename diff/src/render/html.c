// The HTML page: the files of page/, with the material as JSON inside. All text reaches the
// document from that JSON, as text nodes. page/model.js reads what this file packs.
#include "record/record.h"
#include "render/render.h"
#include "util/escape.h"
#include "util/memory.h"

#include <string.h>

// Defines `name` as the content of a file of page/, with a NUL after it.
#define EMBED(name, file)                                                                          \
    __asm__(".pushsection .rodata\n" #name ": .incbin \"diff/src/render/page/" file "\"\n"         \
            ".byte 0\n.popsection");                                                               \
    extern const char(name)[] __attribute__((visibility("hidden")))

EMBED(PAGE_HTML, "page.html");
EMBED(PAGE_CSS, "page.css");
EMBED(DOM_JS, "dom.js");
EMBED(MODEL_JS, "model.js");
EMBED(OVERVIEW_JS, "overview.js");
EMBED(CASE_JS, "case.js");
EMBED(MATRIX_JS, "matrix.js");
EMBED(CAMPAIGNS_JS, "campaigns.js");
EMBED(MAIN_JS, "main.js");

static const char *const SCRIPTS[] = {DOM_JS,    MODEL_JS,     OVERVIEW_JS, CASE_JS,
                                      MATRIX_JS, CAMPAIGNS_JS, MAIN_JS};

// A packed result is a list of places in the pool, one for each of these. "runner" is "repeat"
// without the case's name at its end, which leaves it the same for a whole profile.
static const char *const FIELDS[] = {
    "case",     "profile",  "level",    "rules",       "about",     "source",
    "expected", "verdict",  "outcome",  "runner",      "failure",   "mismatches",
    "blocking", "security", "baseline", "skip_reason", "unchecked", "repeat",
};

// Each distinct value once. Most are the same in every profile and every implementation.
typedef struct {
    Text values;    // their JSON, between commas; the first is null and stands for "absent"
    json_t *places; // by JSON text
    Text scratch;
} Pool;

static size_t pool_place(Pool *pool, const json_t *value) {
    if (!value)
        return 0;
    text_resize(&pool->scratch, 0);
    text_add_json_value(&pool->scratch, value);
    const json_t *known = json_object_get(pool->places, pool->scratch.data);
    if (known)
        return (size_t)json_integer_value(known);
    size_t place = json_object_size(pool->places) + 1;
    json_put(pool->places, pool->scratch.data, json_integer((json_int_t)place));
    text_add(&pool->values, ",\n");
    text_append(&pool->values, pool->scratch.data, pool->scratch.length);
    return place;
}

// A copy of the result in the form that packs best.
static json_t *slim_result(json_t *result) {
    json_t *slim = json_copy(result);
    const char *repeat = json_field(result, "repeat");
    const char *name = json_field(result, "case");
    if (*name && ends_with(repeat, name)) {
        json_put(slim, "runner", json_from_bytes(repeat, strlen(repeat) - strlen(name)));
        json_object_del(slim, "repeat");
    }
    json_t *outcome = json_copy(json_object_get(result, "outcome"));
    if (outcome) {
        json_object_del(outcome, "steps");
        json_object_del(outcome, "live_bytes");
        json_put(slim, "outcome", outcome);
    }
    return slim;
}

static void add_result(Text *data, Pool *pool, json_t *result) {
    json_t *slim = slim_result(result);
    size_t count = COUNT_OF(FIELDS);
    while (count > 1 && !json_object_get(slim, FIELDS[count - 1]))
        count--;
    for (size_t i = 0; i < count; i++)
        text_printf(data, "%c%zu", i == 0 ? '[' : ',',
                    pool_place(pool, json_object_get(slim, FIELDS[i])));
    text_add_char(data, ']');
    json_decref(slim);
}

static void add_run(Text *data, Pool *pool, const json_t *record) {
    static const char *const PARTS[] = {"harness", "implementation", "suite",  "profiles",
                                        "strict",  "rules",          "summary"};
    text_add_char(data, '{');
    for (size_t i = 0; i < COUNT_OF(PARTS); i++)
        text_printf(data, "\"%s\":%zu,", PARTS[i],
                    pool_place(pool, json_object_get(record, PARTS[i])));
    text_add(data, "\"results\":[");
    const json_t *results = json_object_get(record, "results");
    for (size_t i = 0; i < json_array_size(results); i++) {
        text_add(data, i > 0 ? ",\n" : "\n");
        add_result(data, pool, json_array_get(results, i));
    }
    text_add(data, "]}");
}

static Text pack(const Material *material) {
    Pool pool = {.values = text_from("null"), .places = json_object()};
    Text data = text_from("{\"fields\":");
    for (size_t i = 0; i < COUNT_OF(FIELDS); i++)
        text_printf(&data, "%c\"%s\"", i == 0 ? '[' : ',', FIELDS[i]);
    text_add(&data, "],\n\"runs\":[");
    for (size_t i = 0; i < json_array_size(material->records); i++) {
        text_add(&data, i > 0 ? ",\n" : "");
        add_run(&data, &pool, json_array_get(material->records, i));
    }
    text_add(&data, "],\n\"stresses\":");
    text_add_json_value(&data, material->stresses);
    text_add(&data, ",\n\"diffs\":");
    text_add_json_value(&data, material->diffs);
    text_printf(&data, ",\n\"pool\":[%s]}", pool.values.data);
    text_free(&pool.values);
    text_free(&pool.scratch);
    json_decref(pool.places);
    return data;
}

// Inside a script element only "<" means anything, and in JSON it can only be in a string.
static void add_data(Text *text, const Material *material) {
    Text data = pack(material);
    const char *at = data.data;
    for (const char *angle; (angle = strchr(at, '<')); at = angle + 1) {
        text_append(text, at, (size_t)(angle - at));
        text_add(text, "\\u003c");
    }
    text_add(text, at);
    text_free(&data);
}

// Copies the template up to a placeholder, and gives what follows that.
static const char *copy_until(Text *text, const char *template, const char *placeholder) {
    const char *place = strstr(template, placeholder);
    text_append(text, template, (size_t)(place - template));
    return place + strlen(placeholder);
}

void render_html(const Material *material, Text *text) {
    const char *rest = copy_until(text, PAGE_HTML, "/* STYLE */");
    text_add(text, PAGE_CSS);
    rest = copy_until(text, rest, "/* DATA */");
    add_data(text, material);
    rest = copy_until(text, rest, "/* SCRIPTS */");
    for (size_t i = 0; i < COUNT_OF(SCRIPTS); i++)
        text_add(text, SCRIPTS[i]);
    text_add(text, rest);
}
