#include "stress/family.h"

#include "stress/template.h"
#include "util/files.h"
#include "util/memory.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_FAMILIES = 10000,
    MAX_NAME_BYTES = 48,
};

static const char EXTENSION[] = ".families";

// One of the texts that a letter stands for.
typedef struct {
    char letter;
    Family part; // its name, text and traits; a trait of 0 is not stated
} Variant;

typedef struct {
    const Suite *suite;
    Families *families;
    const char *path;
    int line;
    bool has_format;
    Family stem; // the family being read, before its variants multiply it
    Variant *variants;
    size_t variant_count;
    Error *error;
} Reader;

static void family_free(Family *family) {
    text_free(&family->name);
    text_free(&family->group);
    text_free(&family->place);
    text_free(&family->template);
}

void families_free(Families *families) {
    for (size_t i = 0; i < families->count; i++)
        family_free(&families->items[i]);
    free(families->items);
    *families = (Families){0};
}

Case *family_member(const Suite *suite, const Family *family, int64_t size, Error *error) {
    Text script = {0};
    Case *member = NULL;
    if (template_expand(&family->template, size, &script, error))
        member = case_parse(suite, "script", script.data, script.length, CASE_SCRIPT, error);
    if (!member)
        fail_in(error, "%s: in the family %s", family->place.data, family->name.data);
    text_free(&script);
    return member;
}

static bool read_size(const char *word, int64_t *size, Error *error) {
    return (parse_count(strchr(word, '=') + 1, size) && *size >= 1 && *size <= MAX_FAMILY_SIZE) ||
           fail(error, "'%s': a size goes from 1 to %d", word, MAX_FAMILY_SIZE);
}

static bool read_trait(Reader *reader, const char *word, Traits *traits) {
    if (starts_with(word, "size="))
        return read_size(word, &traits->size, reader->error);
    if (starts_with(word, "holds="))
        return read_size(word, &traits->holds, reader->error);
    int profile = list_find(&reader->suite->profiles, word);
    if (profile >= 0)
        traits->profiles |= 1U << profile;
    else if (strcmp(word, "endless") == 0)
        traits->is_endless = true;
    else
        return fail(reader->error, "expected size=N, holds=N, endless or a profile, not '%s'",
                    word);
    return true;
}

// NAME [TRAIT...]
static bool read_heading(Reader *reader, const char *text, Family *family) {
    TextList words = {0};
    list_add_split(&words, text, " \t");
    const char *name = words.count > 0 ? words.items[0].data : "";
    family->name = text_from(name);
    size_t length = strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789-");
    bool ok =
        (length > 0 && length <= MAX_NAME_BYTES && !name[length]) ||
        fail(reader->error, "a name is 1 to %d lower-case letters, digits and dashes, not '%s'",
             MAX_NAME_BYTES, name);
    for (size_t i = 1; ok && i < words.count; i++)
        ok = read_trait(reader, words.items[i].data, &family->traits);
    list_free(&words);
    return ok;
}

static Family with_variant(const Family *stem, const Variant *variant) {
    const Traits *own = &variant->part.traits;
    Family family = {text_copy(&stem->name), text_copy(&stem->group), text_copy(&stem->place),
                     template_fill(&stem->template, variant->letter, &variant->part.template),
                     stem->traits};
    text_printf(&family.name, "-%s", variant->part.name.data);
    family.traits.size = own->size ? own->size : family.traits.size;
    family.traits.holds = own->holds ? own->holds : family.traits.holds;
    family.traits.is_endless |= own->is_endless;
    family.traits.profiles &= own->profiles ? own->profiles : ~0U;
    return family;
}

// Takes what the family owns. Its smallest member is read, so that a mistake shows at once.
static bool add_family(Reader *reader, Family *family) {
    Families *families = reader->families;
    if (families->count == MAX_FAMILIES)
        return fail(reader->error, "%s: more than %d families", family->place.data, MAX_FAMILIES);
    for (size_t i = 0; i < families->count; i++) {
        if (text_equal(&families->items[i].name, &family->name))
            return fail(reader->error, "%s: the family %s stands at %s too", family->place.data,
                        family->name.data, families->items[i].place.data);
    }
    Case *member = family_member(reader->suite, family, 1, reader->error);
    if (!member)
        return false;
    for (size_t i = 0; i < member->run_count; i++) {
        if (member->runs[i].level == LEVEL_ABSENT)
            family->traits.profiles &= ~(1U << i);
    }
    case_free(member);
    *ARRAY_PUSH(families->items, families->count) = *family;
    *family = (Family){0};
    return true;
}

// Adds a family for each choice of variants, from `letter` on.
static bool multiply(Reader *reader, Family *stem, char letter) {
    if (!is_variant_letter(letter))
        return add_family(reader, stem);
    bool has_variants = false;
    bool ok = true;
    for (size_t i = 0; ok && i < reader->variant_count; i++) {
        if (reader->variants[i].letter != letter)
            continue;
        has_variants = true;
        Family family = with_variant(stem, &reader->variants[i]);
        ok = family.template.length <= MAX_SCRIPT_BYTES
                 ? multiply(reader, &family, (char)(letter + 1))
                 : fail(reader->error, "%s: the variants make too long a text", stem->place.data);
        family_free(&family);
    }
    return has_variants ? ok : multiply(reader, stem, (char)(letter + 1));
}

static void drop_stem(Reader *reader) {
    for (size_t i = 0; i < reader->variant_count; i++)
        family_free(&reader->variants[i].part);
    free(reader->variants);
    reader->variants = NULL;
    reader->variant_count = 0;
    family_free(&reader->stem);
    reader->stem = (Family){0};
}

static bool end_family(Reader *reader) {
    bool ok = !reader->stem.place.data || multiply(reader, &reader->stem, 'A');
    drop_stem(reader);
    return ok;
}

static bool begin_family(Reader *reader, const char *heading) {
    Family *stem = &reader->stem;
    const char *file = strrchr(reader->path, '/') + 1;
    stem->group = text_from_bytes(file, strlen(file) - strlen(EXTENSION));
    text_printf(&stem->place, "%s:%d", reader->path, reader->line);
    stem->traits.size = 1;
    bool ok = read_heading(reader, heading, stem);
    if (!stem->traits.profiles)
        stem->traits.profiles = ~0U;
    return ok;
}

// $LETTER NAME [TRAIT...]: TEXT
static bool read_variant(Reader *reader, char *line) {
    Variant *variant = ARRAY_PUSH(reader->variants, reader->variant_count);
    variant->letter = line[1];
    char *text = line + 2;
    const char *heading = strsep(&text, ":");
    if (!text)
        return fail(reader->error, "expected '$%c name: text'; indent a line of the script",
                    variant->letter);
    variant->part.template = text_from(trim(text));
    return read_heading(reader, heading, &variant->part);
}

static bool read_preamble(Reader *reader, char *line) {
    static const char KEY[] = "format:";
    line = trim(line);
    if (starts_with(line, KEY)) {
        reader->has_format = true;
        return check_format_version(trim(line + strlen(KEY)), reader->error);
    }
    return !*line || fail(reader->error, "expected 'format: 1', or '== NAME' to start a family");
}

static bool read_line(Reader *reader, char *line) {
    Family *stem = &reader->stem;
    if (starts_with(line, "$#"))
        return true;
    if (starts_with(line, "== "))
        return reader->has_format ? begin_family(reader, line + 2)
                                  : fail(reader->error, "the file must start with 'format: 1'");
    if (!stem->place.data)
        return read_preamble(reader, line);
    if (line[0] == '$' && is_variant_letter(line[1]) && line[2] == ' ')
        return read_variant(reader, line);
    text_printf(&stem->template, "%s\n", line);
    return true;
}

static bool read_file(Reader *reader) {
    Text content = {0};
    bool ok = file_read_text(reader->path, &content, reader->error);
    if (ok && strlen(text_string(&content)) < content.length)
        ok = fail(reader->error, "%s: a NUL byte cannot stand in this file", reader->path);
    for (char *rest = content.data; ok && rest;) {
        char *line = strsep(&rest, "\n");
        reader->line++;
        ok = (!starts_with(line, "== ") || end_family(reader)) &&
             (read_line(reader, line) ||
              fail_in(reader->error, "%s:%d", reader->path, reader->line));
    }
    ok = ok && end_family(reader);
    drop_stem(reader);
    text_free(&content);
    return ok;
}

bool families_load(const Suite *suite, const char *folder, Families *families, Error *error) {
    TextList extensions = {0};
    TextList paths = {0};
    list_add(&extensions, EXTENSION);
    bool ok = folder_walk(folder, &extensions, &paths, error);
    list_sort_unique(&paths);
    for (size_t i = 0; ok && i < paths.count; i++) {
        Reader reader = {
            .suite = suite, .families = families, .path = paths.items[i].data, .error = error};
        ok = read_file(&reader);
    }
    list_free(&paths);
    list_free(&extensions);
    return ok;
}
