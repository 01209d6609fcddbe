#include "gen/output.h"

#include <string.h>

static void add_directives(Draft *out, const char *prefix, const char *lines) {
    for (size_t length; (length = strcspn(lines, "\n")) > 0; lines += length + 1) {
        draft_add(out, prefix);
        draft_add_bytes(out, lines, length + 1);
    }
}

// The directives come last, because a shebang or a byte-order mark must come first.
void output_plain(Draft *out, const Program *program, const Draft *source) {
    draft_add_bytes(out, source->bytes, source->length);
    if ((program->grants[0] || program->host[0]) && source->bytes[source->length - 1] != '\n')
        draft_add_char(out, '\n');
    add_directives(out, "//@ grant: ", program->grants);
    add_directives(out, "//@ host: ", program->host);
}

// Adds the text up to one of `stops` as a JSON string, and returns where it stopped.
static const char *add_string(Draft *out, const char *key, const char *text, const char *stops) {
    size_t length = strcspn(text, stops);
    draft_add(out, key);
    draft_add_json(out, text, length);
    return text + length;
}

// NAME, or NAME=SCOPE.
static void add_grant(Draft *out, const char *line) {
    const char *scope = add_string(out, "{\"name\":", line, "=\n");
    if (*scope++ != '=')
        return;
    size_t digits = strspn(scope, "0123456789");
    if (scope[digits] == '\n') {
        draft_add(out, ",\"scope\":");
        draft_add_bytes(out, scope, digits);
    } else {
        add_string(out, ",\"scope\":", scope, "\n");
    }
}

// CALL needs CAPABILITY, then perhaps `returns JSON` or `fails JSON`.
static void add_host_entry(Draft *out, const char *line) {
    line = add_string(out, "{\"call\":", line, " ");
    line = add_string(out, ",\"needs\":", line + strlen(" needs "), " \n");
    if (*line == '\n')
        return;
    line = add_string(out, ",", line + 1, " ");
    draft_add_char(out, ':');
    draft_add_bytes(out, line + 1, strcspn(line + 1, "\n"));
}

static void add_objects(Draft *out, const char *lines, void (*add)(Draft *, const char *)) {
    while (*lines) {
        add(out, lines);
        lines += strcspn(lines, "\n") + 1;
        draft_add(out, *lines ? "}," : "}");
    }
}

static void add_features(Draft *out, const Book *book, const FeatureSet *features) {
    const char *separator = "";
    for (size_t i = 0; i < book->feature_count; i++) {
        if (!feature_set_has(features, i))
            continue;
        draft_add(out, separator);
        draft_add_json(out, book->features[i].name.start, book->features[i].name.length);
        separator = ",";
    }
}

void output_json_start(Draft *out, uint64_t seed, const Draft *source, const Book *book,
                       const Program *program) {
    draft_add(out, "{\"seed\":");
    draft_add_int(out, (int64_t)seed);
    draft_add(out, ",\"source\":");
    draft_add_json(out, source->bytes, source->length);
    draft_add(out, ",\"features\":[");
    if (program)
        add_features(out, book, program->features);
    draft_add(out, "],\"grants\":[");
    if (program)
        add_objects(out, program->grants, add_grant);
    draft_add(out, "],\"host\":[");
    if (program)
        add_objects(out, program->host, add_host_entry);
    draft_add(out, "]");
    if (program && program->expected_error.length > 0) {
        draft_add(out, ",\"mistake\":");
        draft_add_json(out, program->expected_error.start, program->expected_error.length);
    }
}

void output_json_variants(Draft *out, Generator *generator, const Program *program, Draft *source) {
    draft_add(out, ",\"variants\":[");
    // Rewriting a text that does not load could move, hide or mend its error.
    for (Transform each = TRANSFORM_RENAME; program && program->loads && each < TRANSFORM_COUNT;
         each++) {
        generator_render(generator, each, source);
        draft_add(out, each == TRANSFORM_RENAME ? "" : ",");
        add_string(out, "{\"transform\":", transform_name(each), "");
        draft_add(out, ",\"source\":");
        draft_add_json(out, source->bytes, source->length);
        draft_add(out, "}");
    }
    draft_add(out, "]");
}
