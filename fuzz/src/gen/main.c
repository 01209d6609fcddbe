#include "gen/options.h"

#include <stdio.h>

int main(int argc, char **argv) {
    Options options = options_parse(argc, argv);
    GrammarError error;
    Grammar *grammar = grammar_load(options.grammar, &error);
    if (!grammar)
        give_up("%s", error.message);
    Draft source = {0}, line = {0};
    for (uint64_t k = 0; (k < options.count || !options.count) && !ferror(stdout); k++) {
        Dice dice = dice_from_seed(options.seed + k);
        draft_cut(&source, 0);
        draft_cut(&line, 0);
        grammar_derive(grammar, grammar->rules[0]->body, options.limits, &dice, &source);
        if (options.jsonl) {
            draft_add(&line, "{\"seed\":");
            draft_add_int(&line, (int64_t)(options.seed + k));
            draft_add(&line, ",\"source\":");
            draft_add_json(&line, source.bytes, source.length);
            draft_add(&line, ",\"features\":[],\"grants\":[],\"host\":[]}");
        }
        const Draft *shown = options.jsonl ? &line : &source;
        fwrite(shown->bytes, 1, shown->length, stdout);
        putchar('\n');
    }
    draft_free(&source);
    draft_free(&line);
    grammar_free(grammar);
    return 0;
}
