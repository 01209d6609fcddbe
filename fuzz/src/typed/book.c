// Reads the recipes, once, so that writing a program parses nothing.
#include "typed/book.h"

#include "kit/memory.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Made from fuzz/recipes/*.recipes by fuzz/build.mk.
extern const unsigned char embedded_recipes[];

enum {
    POOL_SIZE = 4 << 20,
    DEFAULT_WEIGHT = 10,
};

// The form being read.
typedef struct {
    Book *book;
    Form *form;
    const Piece **tail;
    Section section;
    Word slots[MAX_SLOTS];
    size_t slot_count;
} FormReader;

static void require(bool holds, const char *problem, Word where) {
    if (holds)
        return;
    fprintf(stderr, "ncs-gen: fault in fuzz/recipes: %s: %.*s\n", problem, (int)where.length,
            where.start);
    exit(2);
}

static void *allocate(Book *book, size_t size) {
    require(book->pool_used + size <= POOL_SIZE, "the pool is full", (Word){"", 0});
    book->pool_used += size;
    return book->pool + book->pool_used - size;
}

static bool same_word(Word a, Word b) {
    return a.length == b.length && memcmp(a.start, b.start, a.length) == 0;
}

bool word_is(Word word, const char *text) {
    return same_word(word, (Word){text, strlen(text)});
}

static Word take(Word *rest, size_t length) {
    Word taken = {rest->start, length};
    *rest = (Word){rest->start + length, rest->length - length};
    return taken;
}

static Word take_until(Word *rest, const char *stops) {
    size_t length = strcspn(rest->start, stops);
    return take(rest, length < rest->length ? length : rest->length);
}

static bool take_prefix(Word *rest, const char *prefix) {
    size_t length = strlen(prefix);
    bool found = rest->length >= length && memcmp(rest->start, prefix, length) == 0;
    take(rest, found ? length : 0);
    return found;
}

static Word take_letters(Word *rest) {
    size_t length = 0;
    while (length < rest->length &&
           (isalpha((unsigned char)rest->start[length]) || rest->start[length] == '_'))
        length++;
    return take(rest, length);
}

static Word trimmed(Word word) {
    while (word.length > 0 && isspace((unsigned char)word.start[0]))
        take(&word, 1);
    while (word.length > 0 && isspace((unsigned char)word.start[word.length - 1]))
        word.length--;
    return word;
}

static int number_at(Word word, int base) {
    return (int)strtol(word.start, NULL, base);
}

static size_t intern(Word *words, size_t *count, size_t limit, Word word) {
    for (size_t i = 0; i < *count; i++)
        if (same_word(words[i], word))
            return i;
    require(*count < limit, "too many names", word);
    words[*count] = word;
    return (*count)++;
}

int book_feature(const Book *book, Word name) {
    for (size_t i = 0; i < book->feature_count; i++)
        if (same_word(book->features[i].name, name))
            return (int)i;
    return NONE;
}

int book_shape(const Book *book, const char *name) {
    for (size_t i = 0; i < book->shape_count; i++)
        if (word_is(book->shapes[i], name))
            return (int)i;
    return NONE;
}

static size_t category_index(const Book *book, Word name) {
    size_t i = 0;
    while (i < book->category_count && !same_word(book->categories[i].name, name))
        i++;
    return i;
}

const Category *book_category(const Book *book, const char *name) {
    size_t index = category_index(book, (Word){name, strlen(name)});
    return index < book->category_count ? &book->categories[index] : NULL;
}

static Category *intern_category(Book *book, Word name) {
    size_t index = category_index(book, name);
    require(index < MAX_CATEGORIES, "too many categories", name);
    if (index == book->category_count)
        book->categories[book->category_count++] =
            (Category){.name = name, .index = index, .builtin = builtin_named(name)};
    return &book->categories[index];
}

static size_t intern_feature(Book *book, Word name) {
    int known = book_feature(book, name);
    if (known != NONE)
        return (size_t)known;
    require(book->feature_count < MAX_FEATURES, "too many features", name);
    Word rest = name;
    book->features[book->feature_count] =
        (Feature){.name = name, .open = take_prefix(&rest, "open.")};
    return book->feature_count++;
}

// type = VARIABLE | SHAPE ( "<" type ( "," type )? ">" )?
static const TypePattern *read_type(Book *book, Word *rest) {
    static const char variables[] = "TVWK";
    TypePattern *pattern = allocate(book, sizeof *pattern);
    Word name = take_letters(rest);
    require(name.length > 0, "expected a type", *rest);
    const char *variable = name.length == 1 ? strchr(variables, name.start[0]) : NULL;
    pattern->variable = variable ? (int)(variable - variables) : NONE;
    if (variable)
        return pattern;
    pattern->shape = (int)intern(book->shapes, &book->shape_count, MAX_SHAPES, name);
    if (take_prefix(rest, "<")) {
        pattern->arguments[0] = read_type(book, rest);
        if (take_prefix(rest, ","))
            pattern->arguments[1] = read_type(book, rest);
        require(take_prefix(rest, ">"), "expected >", name);
    }
    return pattern;
}

static Piece *add_piece(FormReader *reader, PieceKind kind, Word text) {
    Piece *piece = allocate(reader->book, sizeof *piece);
    *piece = (Piece){.kind = kind, .text = text, .slot = NONE};
    *reader->tail = piece;
    reader->tail = &piece->next;
    reader->form->has_text |=
        reader->section == SECTION_BODY && kind != PIECE_HOLE && kind != PIECE_SECTION;
    return piece;
}

static int slot_named(FormReader *reader, Word name) {
    return (int)intern(reader->slots, &reader->slot_count, MAX_SLOTS, name);
}

// hole = ( SLOT ( "=" | ":=" ) )? ( CATEGORY | CATEGORY " " type | type ) ( ":" LEVEL )?
static void read_category_hole(FormReader *reader, Word text) {
    Piece *hole = add_piece(reader, PIECE_HOLE, text);
    if (memchr(text.start, '=', text.length)) {
        hole->slot = slot_named(reader, take_letters(&text));
        hole->silent = take_prefix(&text, ":");
        take_prefix(&text, "=");
    }
    bool bare_type = isupper((unsigned char)text.start[0]);
    Word name = bare_type ? (Word){"expression", strlen("expression")} : take_until(&text, " :");
    hole->category = intern_category(reader->book, name);
    if (bare_type || take_prefix(&text, " "))
        hole->type = read_type(reader->book, &text);
    if (take_prefix(&text, ":"))
        hole->level = number_at(take(&text, 1), 10);
    const Builtin *builtin = hole->category->builtin;
    require(text.length == 0 && (!builtin || !builtin->typed == !hole->type), "malformed hole",
            hole->text);
}

static void read_hole(FormReader *reader, Word text) {
    if (take_prefix(&text, "U+")) {
        add_piece(reader, PIECE_CODE_POINT, text)->low = number_at(text, 16);
    } else if (text.start[0] == '-' || isdigit((unsigned char)text.start[0])) {
        Piece *range = add_piece(reader, PIECE_NUMBER, text);
        range->low = number_at(take_until(&text, "."), 10);
        require(take_prefix(&text, ".."), "malformed range", range->text);
        range->high = number_at(text, 10);
    } else {
        read_category_hole(reader, text);
    }
}

static uint64_t signs_in(const Book *book, Word text) {
    uint64_t found = 0;
    for (bool in_word = false; text.length > 0; take(&text, 1)) {
        unsigned char initial = (unsigned char)text.start[0];
        uint64_t possible = in_word && isalpha(initial) ? 0 : book->signs_by_initial[initial];
        for (; possible; possible &= possible - 1) {
            int index = __builtin_ctzll(possible);
            Word sign = book->signs[index].text;
            if (sign.length <= text.length && memcmp(sign.start, text.start, sign.length) == 0)
                found |= (uint64_t)1 << index;
        }
        in_word = isalpha(initial);
    }
    return found;
}

static void read_pieces(FormReader *reader, Word line) {
    while (line.length > 0) {
        if (take_prefix(&line, "`")) {
            Word text = take_until(&line, "`");
            require(take_prefix(&line, "`"), "unclosed hole", text);
            read_hole(reader, text);
        } else if (take_prefix(&line, "$")) {
            Word name = take_letters(&line);
            add_piece(reader, PIECE_NAME, name)->slot = slot_named(reader, name);
        } else {
            Word text = take_until(&line, "`$");
            add_piece(reader, PIECE_TEXT, text);
            reader->form->signs |= signs_in(reader->book, text);
        }
    }
}

static Section read_section(Word *line) {
    static const char *const prefixes[SECTION_COUNT] = {
        [SECTION_ITEM] = "^ ",         [SECTION_PROLOGUE] = "^prologue ",
        [SECTION_HEADER] = "^header ", [SECTION_EPILOGUE] = "^epilogue ",
        [SECTION_GRANT] = "^grant ",   [SECTION_HOST] = "^host ",
        [SECTION_ENCODE] = "^encode "};
    for (Section section = SECTION_ITEM; section < SECTION_COUNT; section++)
        if (take_prefix(line, prefixes[section]))
            return section;
    require(line->length == 0 || line->start[0] != '^', "unknown section", *line);
    return SECTION_BODY;
}

static void enter_section(FormReader *reader, Section section) {
    add_piece(reader, PIECE_SECTION, (Word){0})->low = (int)section;
    reader->section = section;
}

static Form *read_form(Book *book, Word text) {
    Form *form = allocate(book, sizeof *form);
    FormReader reader = {.book = book, .form = form, .tail = &form->pieces};
    bool body_started = false;
    do {
        Word line = trimmed(take_until(&text, "\n"));
        Section section = read_section(&line);
        // The lines of an item stay together; any other section takes one line at a time.
        bool continues = section == SECTION_ITEM && reader.section == SECTION_ITEM;
        if (!continues && (section != SECTION_BODY || reader.section != SECTION_BODY))
            enter_section(&reader, section);
        if (continues || (section == SECTION_BODY && body_started))
            add_piece(&reader, PIECE_TEXT, (Word){"\n", 1});
        body_started |= section == SECTION_BODY;
        read_pieces(&reader, trimmed(line));
    } while (take_prefix(&text, "\n"));
    if (reader.section != SECTION_BODY)
        enter_section(&reader, SECTION_BODY);
    return form;
}

static unsigned read_flag(Word word) {
    static const struct {
        const char *name;
        RecipeFlag flag;
    } flags[] = {{"v1", ONLY_V1},           {"compat", ONLY_COMPAT}, {"untyped", UNTYPED},
                 {"scope", OPENS_SCOPE},    {"nests", NESTS},        {"output", MAKES_OUTPUT},
                 {"static", FAILS_TO_LOAD}, {"jumps", JUMPS}};
    for (size_t i = 0; i < COUNT(flags); i++)
        if (word_is(word, flags[i].name))
            return flags[i].flag;
    require(false, "unknown flag", word);
    return 0;
}

static void read_attribute(Book *book, Recipe *recipe, Word word) {
    if (take_prefix(&word, "+")) {
        recipe->flags |= read_flag(word);
    } else if (take_prefix(&word, "weight=")) {
        recipe->weight = (size_t)number_at(word, 10);
    } else if (take_prefix(&word, "level=")) {
        recipe->level = number_at(word, 10);
    } else if (take_prefix(&word, "fails=")) {
        recipe->expected_error = word;
    } else {
        require(recipe->feature_count < MAX_RECIPE_FEATURES, "too many features", word);
        recipe->features[recipe->feature_count++] = intern_feature(book, word);
    }
}

static bool next_word(Word *rest, Word *word) {
    *rest = trimmed(*rest);
    *word = take_until(rest, " \n");
    return word->length > 0;
}

// recipe = CATEGORY type? ":" attribute* ( "~" form )+
static void read_recipe(Book *book, Word text) {
    Recipe *recipe = allocate(book, sizeof *recipe);
    Category *category = intern_category(book, take_until(&text, " :"));
    require(++book->recipe_count <= MAX_RECIPES && !category->builtin, "cannot add", text);
    *recipe = (Recipe){.weight = DEFAULT_WEIGHT, .level = NONE, .next = category->recipes};
    category->recipes = recipe;
    if (take_prefix(&text, " "))
        recipe->type = read_type(book, &text);
    require(take_prefix(&text, ":"), "expected a colon", text);
    for (Word attributes = take_until(&text, "~"), word; next_word(&attributes, &word);)
        read_attribute(book, recipe, word);
    for (size_t i = 0; i < recipe->feature_count; i++) {
        book->features[recipe->features[i]].in_v1 |= !(recipe->flags & ONLY_COMPAT);
        book->features[recipe->features[i]].in_compat |= !(recipe->flags & ONLY_V1);
    }
    for (; take_prefix(&text, "~"); recipe->form_count++) {
        Form *form = read_form(book, trimmed(take_until(&text, "~")));
        form->next = recipe->forms;
        recipe->forms = form;
    }
    require(recipe->forms != NULL, "a recipe has no form", category->name);
}

// signs = "signs:" ( FEATURE "=" "`" TEXT "`" )*
static void read_signs(Book *book, Word text) {
    require(book->recipe_count == 0, "signs must come before all recipes", text);
    while ((text = trimmed(text)).length > 0) {
        size_t feature = intern_feature(book, take_until(&text, "="));
        require(take_prefix(&text, "=`") && book->sign_count < MAX_SIGNS, "bad sign", text);
        book->signs_by_initial[(unsigned char)text.start[0]] |= (uint64_t)1 << book->sign_count;
        book->signs[book->sign_count++] = (Sign){take_until(&text, "`"), feature};
        take_prefix(&text, "`");
    }
}

// An entry is a line and the indented lines after it.
static Word take_entry(Word *rest) {
    const char *end = rest->start;
    do
        end = strchrnul(end + 1, '\n');
    while (end[0] && end[1] == ' ');
    return take(rest, (size_t)(end - rest->start));
}

Book *book_open(void) {
    Book *book = memory_zeroed(1, sizeof *book);
    book->pool = memory_zeroed(POOL_SIZE, 1);
    Word rest = {(const char *)embedded_recipes, strlen((const char *)embedded_recipes)};
    while ((rest = trimmed(rest)).length > 0) {
        Word entry = take_entry(&rest), word;
        if (take_prefix(&entry, "common:")) {
            while (next_word(&entry, &word))
                book->features[intern_feature(book, word)].common = true;
        } else if (take_prefix(&entry, "signs:")) {
            read_signs(book, entry);
        } else if (entry.start[0] != '#') {
            read_recipe(book, entry);
        }
    }
    for (size_t i = 0; i < book->category_count; i++) {
        const Category *category = &book->categories[i];
        require(category->builtin || category->recipes, "unknown category", category->name);
    }
    for (size_t i = 0; i < book->feature_count; i++) {
        const Feature *feature = &book->features[i];
        require(feature->in_v1 || feature->in_compat, "unused feature", feature->name);
    }
    return book;
}

void book_close(Book *book) {
    if (book)
        free(book->pool);
    free(book);
}
