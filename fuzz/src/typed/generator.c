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
    Writer writer;
    Parts parts;
};

Generator *generator_new(const Book *book, const GeneratorSettings *settings) {
    static const char *const scalars[] = {"Int", "Float", "Bool", "Char", "Unit", "Tag"};
    Generator *generator = memory_zeroed(1, sizeof *generator);
    Writer *writer = &generator->writer;
    generator->settings = *settings;
    generator->start = book_category(book, settings->json ? "json-program" : "program");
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

// Swarm testing: a program with few features uses each heavily, and no bug in the others hides
// what it would find.
static FeatureSet choose_features(Writer *writer, const GeneratorSettings *settings) {
    static const int densities[] = {8, 15, 30, 50, 75};
    int density = settings->json ? 50 : PICK(&writer->dice, densities);
    FeatureSet chosen = {0};
    for (size_t i = 0; i < writer->book->feature_count; i++) {
        const Feature *feature = &writer->book->features[i];
        bool wanted = dice_chance(&writer->dice, feature->common ? COMMON_PERCENT : density);
        wanted |= settings->annotated && word_is(feature->name, "annotation");
        if (wanted && !feature_set_has(&settings->without, i) && (settings->open || !feature->open))
            feature_set_add(&chosen, i);
    }
    return chosen;
}

static bool is_on(const Recipe *recipe, const FeatureSet *features, unsigned barred) {
    for (size_t i = 0; i < recipe->feature_count; i++)
        if (!feature_set_has(features, recipe->features[i]))
            return false;
    return !(recipe->flags & barred);
}

static void choose_menu(Writer *writer, const GeneratorSettings *settings) {
    const Book *book = writer->book;
    FeatureSet features = choose_features(writer, settings);
    unsigned barred = settings->compat ? ONLY_V1 : ONLY_COMPAT;
    barred |= settings->annotated ? UNTYPED : 0;
    size_t count = 0;
    for (size_t i = 0; i < book->category_count; i++) {
        writer->menu_start[i] = count;
        for (const Recipe *recipe = book->categories[i].recipes; recipe; recipe = recipe->next)
            if (is_on(recipe, &features, barred))
                writer->menu[count++] = recipe;
    }
    writer->menu_start[book->category_count] = count;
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
    choose_menu(writer, settings);
    choose_palette(writer);
    write_category(writer, generator->start, NONE);
    parts_sort(&generator->parts, &writer->out);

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
