#include "reduce/lexicon.h"

static const char *setting(const Suite *suite, const char *key, const char *fallback) {
    const char *value = suite_setting(suite, "reducer", key);
    return value ? value : fallback;
}

bool lexicon_load(Lexicon *lexicon, const Suite *suite, Error *error) {
    *lexicon = (Lexicon){.line_comment = suite->comment,
                         .value_kinds = &suite->value_kinds,
                         .quotes = setting(suite, "quotes", "\"")};
    list_add_split(&lexicon->block_comment, setting(suite, "block-comment", ""), " ");
    list_add_split(&lexicon->operators, setting(suite, "operators", "== != <= >= && ||"), " ");
    list_add_split(&lexicon->connectors, setting(suite, "connectors", "."), " ");
    list_add_split(&lexicon->keywords, setting(suite, "keywords", ""), " ");
    list_add_split(&lexicon->continuations, setting(suite, "continuations", "else"), " ");
    list_add_split(&lexicon->simplest, setting(suite, "simplest", "0 1 \"\""), " ");
    list_add_split(&lexicon->alike, setting(suite, "alike", ""), ",");

    const IniSection *section = ini_section(&suite->ini, "reducer");
    if (lexicon->block_comment.count != 0 && lexicon->block_comment.count != 2)
        return fail(error, "%s:%d: block-comment takes an opener and a closer, such as /* */",
                    suite->ini.path, ini_entry(section, "block-comment")->line);
    return !section || ini_check_keys(&suite->ini, section,
                                      "quotes block-comment operators connectors keywords "
                                      "continuations simplest alike",
                                      error);
}

void lexicon_free(Lexicon *lexicon) {
    list_free(&lexicon->block_comment);
    list_free(&lexicon->operators);
    list_free(&lexicon->connectors);
    list_free(&lexicon->keywords);
    list_free(&lexicon->continuations);
    list_free(&lexicon->simplest);
    list_free(&lexicon->alike);
}
