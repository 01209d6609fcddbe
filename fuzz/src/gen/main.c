// ncs-gen: writes random programs to standard output.
#include "gen/options.h"
#include "gen/output.h"
#include "grammar/grammar.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum {
    TYPED_DEFAULT_SIZE = 650,
    TYPED_MAX_SIZE = 20000,
};

// Has either a grammar, or a book and a generator.
typedef struct {
    Options options;
    Grammar *grammar;
    Book *book;
    Generator *generator;
    Draft source, out;
} Run;

static bool is_compat(const Options *options) {
    return options->profile && strcmp(options->profile, "compat") == 0;
}

static void list_features(const Run *run) {
    for (size_t i = 0; run->book && i < run->book->feature_count; i++) {
        const Feature *feature = &run->book->features[i];
        bool in_profile = is_compat(&run->options) ? feature->in_compat : feature->in_v1;
        if (in_profile || !run->options.profile)
            printf("%.*s\n", (int)feature->name.length, feature->name.start);
    }
}

static void switch_off(const Book *book, const char *name, FeatureSet *without) {
    size_t length = strlen(name), stem = name[length - 1] == '*' ? length - 1 : length;
    bool found = false;
    for (size_t i = 0; i < book->feature_count; i++) {
        Word known = book->features[i].name;
        bool long_enough = stem < length ? known.length >= stem : known.length == stem;
        if (long_enough && memcmp(known.start, name, stem) == 0) {
            feature_set_add(without, i);
            found = true;
        }
    }
    if (found)
        return;
    Suggestion suggestion = {.typed = name};
    for (size_t i = 0; i < book->feature_count; i++)
        suggest(&suggestion, book->features[i].name.start, book->features[i].name.length);
    give_up("unknown feature `%s`%s", name,
            suggestion.hint[0] ? suggestion.hint : "; see --list-features");
}

static void prepare_typed(Run *run) {
    const Options *options = &run->options;
    GeneratorSettings settings = {.json = options->mode == MODE_JSON,
                                  .compat = is_compat(options),
                                  .open = options->open,
                                  .annotated = options->annotated,
                                  .size = options->size ? options->size : TYPED_DEFAULT_SIZE};
    if (settings.size > TYPED_MAX_SIZE)
        give_up("--size is at most %d in this mode", TYPED_MAX_SIZE);
    run->book = book_open();
    for (char *rest = options->without.bytes, *name; (name = strsep(&rest, ", "));)
        if (*name)
            switch_off(run->book, name, &settings.without);
    if (settings.annotated && feature_set_has(&settings.without, annotation_feature(run->book)))
        give_up("--annotated cannot do without the feature `annotation`");
    run->generator = generator_new(run->book, &settings);
}

static void prepare_grammar(Run *run) {
    const Options *options = &run->options;
    if (options->without.bytes && options->without.bytes[strspn(options->without.bytes, ", ")])
        give_up("--mode grammar has no features to switch off");
    GrammarError error;
    run->grammar = grammar_load(options->grammar ? options->grammar : "ncscript", &error);
    if (run->grammar)
        return;
    Suggestion suggestion = {.typed = options->grammar};
    if (options->grammar && access(options->grammar, F_OK) != 0) {
        suggest(&suggestion, "ncscript", strlen("ncscript"));
        suggest(&suggestion, "json", strlen("json"));
    }
    give_up("%s%s", error.message, suggestion.hint);
}

static void write_json(Run *run, uint64_t seed, const Program *program) {
    output_json_start(&run->out, seed, &run->source, run->book, program);
    if (run->options.variants)
        output_json_variants(&run->out, run->generator, program, &run->source);
    draft_add(&run->out, "}\n");
}

static void write_from_grammar(Run *run, uint64_t seed) {
    const Options *options = &run->options;
    DeriveLimits limits = {options->size ? options->size : DERIVE_DEFAULT_SIZE,
                           options->max_depth ? options->max_depth : DERIVE_DEFAULT_DEPTH};
    Dice dice = dice_from_seed(seed);
    draft_cut(&run->source, 0);
    grammar_derive(run->grammar, run->grammar->rules[0]->body, limits, &dice, &run->source);
    if (options->jsonl) {
        write_json(run, seed, NULL);
    } else {
        draft_add_bytes(&run->out, run->source.bytes, run->source.length);
        draft_add_char(&run->out, '\n');
    }
}

static void write_typed(Run *run, uint64_t seed) {
    Program program = generator_write(run->generator, seed);
    generator_render(run->generator, TRANSFORM_NONE, &run->source);
    if (run->options.jsonl) {
        write_json(run, seed, &program);
        return;
    }
    if (run->options.count != 1) {
        draft_add(&run->out, seed == run->options.seed ? "// seed " : "\n// seed ");
        draft_add_int(&run->out, (int64_t)seed);
        draft_add_char(&run->out, '\n');
    }
    output_plain(&run->out, &program, &run->source);
}

static void write_programs(Run *run) {
    const Options *options = &run->options;
    uint64_t last = options->count ? options->seed + options->count - 1 : INT64_MAX;
    for (uint64_t seed = options->seed; seed <= last && !ferror(stdout); seed++) {
        draft_cut(&run->out, 0);
        if (run->grammar)
            write_from_grammar(run, seed);
        else
            write_typed(run, seed);
        fwrite(run->out.bytes, 1, run->out.length, stdout);
    }
}

int main(int argc, char **argv) {
    Run run = {.options = options_parse(argc, argv)};
    if (run.options.mode == MODE_GRAMMAR)
        prepare_grammar(&run);
    else
        prepare_typed(&run);
    if (run.options.list_features)
        list_features(&run);
    else
        write_programs(&run);
    // A reader that has had enough is no failure.
    if ((ferror(stdout) || fflush(stdout) != 0) && errno != EPIPE)
        give_up("cannot write the output: %s", strerror(errno));

    generator_free(run.generator);
    book_close(run.book);
    grammar_free(run.grammar);
    draft_free(&run.options.without);
    draft_free(&run.source);
    draft_free(&run.out);
    return 0;
}
