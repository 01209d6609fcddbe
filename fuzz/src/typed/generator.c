#include "typed/generator.h"

#include "kit/memory.h"
#include "typed/writer.h"

#include <stdlib.h>

enum {
    COMMON_PERCENT = 85,
    MISTAKE_PERCENT = 12,
    FUEL = 5000,
};

struct Generator {
    GeneratorSettings settings;
    const Category *start;
    MenuEntry offers[MAX_RECIPES]; // the recipes that the settings allow, category by category
    size_t offer_end[MAX_CATEGORIES];
    Writer writer;
    Parts parts;
};

static bool is_allowed(const Book *book, const GeneratorSettings *settings, const Recipe *recipe) {
    for (size_t i = 0; i < recipe->feature_count; i++) {
        size_t feature = recipe->features[i];
        if (feature_set_has(&settings->without, feature) ||
            (book->features[feature].open && !settings->open))
            return false;
    }
    unsigned barred = settings->compat ? ONLY_V1 : ONLY_COMPAT;
    return !(recipe->flags & (settings->annotated ? barred | UNTYPED : barred));
}

static void list_offers(Generator *generator, const Book *book) {
    size_t count = 0;
    for (size_t i = 0; i < book->category_count; i++) {
        for (const Recipe *recipe = book->categories[i].recipes; recipe; recipe = recipe->next) {
            const TypePattern *head = recipe->type;
            uint32_t shapes = head && head->variable == NONE ? 1u << head->shape : UINT32_MAX;
            if (is_allowed(book, &generator->settings, recipe))
                generator->offers[count++] =
                    (MenuEntry){recipe, shapes, (uint16_t)recipe->flags, (uint16_t)recipe->weight};
        }
        generator->offer_end[i] = count;
    }
}

Generator *generator_new(const Book *book, const GeneratorSettings *settings) {
    static const char *const scalars[] = {"Int", "Float", "Bool", "Char", "Unit", "Tag"};
    Generator *generator = memory_zeroed(1, sizeof *generator);
    Writer *writer = &generator->writer;
    generator->settings = *settings;
    generator->start = book_category(book, settings->json ? "json-program" : "program");
    list_offers(generator, book);
    writer->book = book;
    writer->landmarks = (Landmarks){
        .leaf = book_category(book, "leaf"),
        .compound = book_category(book, "compound"),
        .statement = book_category(book, "statement"),
        .mistake = book_category(book, "mistake"),
        .show = book_category(book, "show"),
        .declaration = book_category(book, "declaration"),
        .palette = book_category(book, "palette"),
    };
    for (size_t i = 0; i < COUNT(scalars); i++)
        writer->scalar_shapes |= (uint32_t)1 << book_shape(book, scalars[i]);
    for (size_t i = 0; i < book->sign_count; i++)
        if (feature_set_has(&settings->without, book->signs[i].feature))
            writer->barred_signs |= (uint64_t)1 << i;
    return generator;
}

void generator_free(Generator *generator) {
    if (!generator)
        return;
    draft_free(&generator->writer.out);
    draft_free(&generator->writer.kept);
    parts_free(&generator->parts);
    free(generator);
}

size_t annotation_feature(const Book *book) {
    return (size_t)book_feature(book, (Word){"annotation", sizeof "annotation" - 1});
}

// Swarm testing: a program with few features uses each heavily, and no bug in the others hides
// what it would find.
static FeatureSet choose_features(Writer *writer, const GeneratorSettings *settings) {
    static const int densities[] = {8, 15, 30, 50, 75};
    int density = settings->json ? 50 : PICK(&writer->dice, densities);
    FeatureSet chosen = {0};
    for (size_t i = 0; i < writer->book->feature_count; i++) {
        int percent = writer->book->features[i].common ? COMMON_PERCENT : density;
        chosen.words[i / 64] |= (uint64_t)dice_chance(&writer->dice, percent) << (i % 64);
    }
    if (settings->annotated)
        feature_set_add(&chosen, annotation_feature(writer->book));
    return chosen;
}

static void choose_menu(Generator *generator) {
    Writer *writer = &generator->writer;
    FeatureSet features = choose_features(writer, &generator->settings);
    size_t count = 0, offer = 0;
    for (size_t i = 0; i < writer->book->category_count; i++) {
        writer->menu_start[i] = count;
        for (; offer < generator->offer_end[i]; offer++) {
            const Recipe *recipe = generator->offers[offer].recipe;
            bool on = true;
            for (size_t j = 0; j < recipe->feature_count; j++)
                on &= feature_set_has(&features, recipe->features[j]);
            writer->menu[count] = generator->offers[offer];
            count += on;
        }
    }
    writer->menu_start[writer->book->category_count] = count;
}

Program generator_write(Generator *generator, uint64_t seed) {
    const GeneratorSettings *settings = &generator->settings;
    Writer *writer = &generator->writer;
    writer->dice = dice_from_seed(seed);
    writer->context = (Context){.allowed = MAKES_OUTPUT | JUMPS, .returns = NONE};
    writer->context.depth = dice_between(&writer->dice, 1, 3);
    writer->progress = (Progress){.permit = writer->context.allowed};
    writer->size_aim = 16 + dice_below(&writer->dice, 2 * settings->size);
    writer->fuel = FUEL + (int)writer->size_aim;
    writer->with_mistake = dice_chance(&writer->dice, MISTAKE_PERCENT) && !settings->annotated;
    draft_cut(&writer->out, 0);
    draft_cut(&writer->kept, 0);
    choose_menu(generator);
    choose_palette(writer);
    write_category(writer, generator->start, NONE);
    parts_sort(&generator->parts, &writer->out);
    for (size_t i = 0; i < writer->book->sign_count; i++)
        if (writer->progress.signs >> i & 1)
            feature_set_add(&writer->progress.used, writer->book->signs[i].feature);

    const Recipe *mistake = writer->progress.mistake;
    return (Program){
        .features = &writer->progress.used,
        .grants = generator->parts.sections[SECTION_GRANT].bytes,
        .host = generator->parts.sections[SECTION_HOST].bytes,
        .expected_error = mistake ? mistake->expected_error : (Word){"", 0},
        .loads = !mistake || !(mistake->flags & FAILS_TO_LOAD),
    };
}

void generator_render(Generator *generator, Transform transform, Draft *source) {
    parts_render(&generator->parts, transform, &generator->writer.dice, source);
}
