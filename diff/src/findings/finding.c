#include "findings/finding.h"

#include "findings/stored.h"
#include "reduce/tokens.h"
#include "suite/case_write.h"
#include "util/escape.h"
#include "util/hash.h"
#include "util/memory.h"

#include <ctype.h>
#include <stddef.h>
#include <string.h>

enum {
    MAX_NAME_WORDS = 3,
    MAX_SHOWN = 120, // bytes of one output line or effect
    SHOWN_LINES = 3,
};

static const struct {
    const char *key;
    size_t offset;
} TEXT_FIELDS[] = {
    {"name", offsetof(Finding, name)},       {"implementation", offsetof(Finding, implementation)},
    {"symptom", offsetof(Finding, symptom)}, {"expected", offsetof(Finding, expected)},
    {"actual", offsetof(Finding, actual)},   {"source", offsetof(Finding, source)},
    {"command", offsetof(Finding, command)}, {"case", offsetof(Finding, case_text)},
};

static Text *text_field(const Finding *finding, size_t index) {
    return (Text *)((char *)finding + TEXT_FIELDS[index].offset);
}

// Shows the lines from the first in which the two sides part.
static void add_lines(Text *text, const char *what, const TextList *lines, const TextList *others) {
    size_t first = 0;
    while (first + SHOWN_LINES < lines->count && first < others->count &&
           text_equal(&lines->items[first], &others->items[first]))
        first++;
    for (size_t i = first; i < lines->count && i < first + SHOWN_LINES; i++) {
        const Text *line = &lines->items[i];
        text_printf(text, "%s%s", i > first ? "" : what, i == first && i > 0 ? " ... " : " ");
        text_add_json(text, text_string(line), line->length < MAX_SHOWN ? line->length : MAX_SHOWN);
    }
    if (lines->count > 0)
        text_add(text, lines->count > first + SHOWN_LINES ? " ..., then " : ", then ");
}

static Text describe_side(const Member *member, const Outcome *outcome, const Outcome *other) {
    Text text = {0};
    text_add_visible(&text, text_string(&member->name), member->name.length);
    text_add(&text, ": ");
    add_lines(&text, "prints", &outcome->output, &other->output);
    add_lines(&text, "performs", &outcome->effects, &other->effects);
    Text ending = outcome_describe(outcome);
    text_add(&text, text_string(&ending));
    text_free(&ending);
    if (outcome->status == OUTCOME_VALUE && other->status == OUTCOME_VALUE &&
        !text_equal(&outcome->value_kind, &other->value_kind)) {
        text_add(&text, " of kind ");
        text_add_visible(&text, text_string(&outcome->value_kind), outcome->value_kind.length);
    }
    return text;
}

static void add_slug(Text *name, const char *words) {
    for (const char *at = words; *at && name->length < 80; at++) {
        if (isalnum((unsigned char)*at))
            text_add_char(name, (char)tolower((unsigned char)*at));
        else if (name->length > 0 && name->data[name->length - 1] != '-')
            text_add_char(name, '-');
    }
}

// The symptom, a few of the script's library names, and a hash of the whole.
static Text name_for(const Panel *panel, const Difference *difference, const Finding *finding) {
    Text name = {0};
    add_slug(&name, finding->symptom.data);
    for (size_t i = 0; i < finding->cause.names.count && i < MAX_NAME_WORDS; i++) {
        add_slug(&name, " ");
        add_slug(&name, finding->cause.names.items[i].data);
    }
    add_slug(&name, " ");

    Text identity = text_copy(&finding->cause.key);
    request_encode(&difference->request, 0, &identity);
    text_printf(&name, "%08x%s", (unsigned)(hash_text(&identity) >> 32),
                panel->suite->extensions.items[0].data);
    text_free(&identity);
    return name;
}

// A recorded implementation is not at hand, so its command has a placeholder.
static Text command_for(const Panel *panel, const Member *odd) {
    ImplChoice choice = odd->impl ? odd->choice : (ImplChoice){.adapter = "ITS-ADAPTER"};
    Options options = *panel->options;
    options.impls = &choice;
    options.impl_count = 1;
    Text command = options_repeat(&options, "run");
    text_add(&command, " --profile ");
    text_add_shell_word(&command, panel->profile);
    return command;
}

static Text notes_for(const Difference *difference, const Finding *finding, const char *origin,
                      const char *path) {
    Text notes = {0};
    if (difference->baseline)
        text_printf(&notes, "%s\n", finding->expected.data);
    text_printf(&notes, "%s\n", finding->actual.data);
    if (difference->actual.status == OUTCOME_CRASH && difference->symptom.detail.length > 0)
        text_printf(&notes, "signature: %s\n", difference->symptom.detail.data);
    if (difference->unrepeatable)
        text_add(&notes,
                 "It did not happen again: it may depend on earlier requests, or on chance.\n");
    if (difference->cut_short)
        text_add(&notes, "The time ran out before it was fully reduced.\n");
    if (difference->transform)
        text_printf(&notes, "Expected is the outcome of this script, before %s:\n%s\n",
                    difference->transform, text_string(&difference->original));
    text_printf(&notes, "from: %s\nrepeat: %s ", origin, finding->command.data);
    text_add_shell_word(&notes, path ? path : finding->name.data);
    return notes;
}

Finding finding_make(const Panel *panel, const Difference *difference, const char *origin,
                     const char *path) {
    Finding finding = {
        .implementation = text_copy(&difference->odd->name),
        .symptom = symptom_describe(&difference->symptom),
        .actual = describe_side(difference->odd, &difference->actual, &difference->expected),
        .source = text_copy(&difference->request.source),
        .command = command_for(panel, difference->odd),
        .cause = cause_of(panel, difference),
        .count = 1,
    };
    if (difference->baseline)
        finding.expected =
            describe_side(difference->baseline, &difference->expected, &difference->actual);
    if (difference->transform)
        text_printf(&finding.symptom, " after %s", difference->transform);
    finding.name = name_for(panel, difference, &finding);

    Text notes = notes_for(difference, &finding, origin, path);
    Text about = {0};
    text_printf(&about, "%s in %s", finding.symptom.data, text_string(&finding.implementation));
    CaseHeading heading = {.about = about.data, .notes = notes.data};
    bool has_expectation = difference->baseline && !hit_budget(panel->suite, &difference->expected);
    finding.case_text = case_write(panel->suite, &heading, &difference->request,
                                   has_expectation ? &difference->expected : NULL);
    text_free(&about);
    text_free(&notes);
    return finding;
}

void finding_free(Finding *finding) {
    for (size_t i = 0; i < COUNT_OF(TEXT_FIELDS); i++)
        text_free(text_field(finding, i));
    cause_free(&finding->cause);
}

json_t *finding_to_json(const Finding *finding) {
    json_t *object = json_pack("{so sb sb sI sI}", "cause", cause_to_json(&finding->cause), "known",
                               finding->known, "indirect", finding->indirect, "first",
                               (json_int_t)finding->first, "count", (json_int_t)finding->count);
    for (size_t i = 0; i < COUNT_OF(TEXT_FIELDS); i++)
        json_object_set_new(object, TEXT_FIELDS[i].key, json_from_text(text_field(finding, i)));
    return object;
}

bool finding_from_json(const json_t *object, Finding *finding) {
    for (size_t i = 0; i < COUNT_OF(TEXT_FIELDS); i++) {
        const json_t *field = json_object_get(object, TEXT_FIELDS[i].key);
        if (!json_is_string(field))
            return false;
        *text_field(finding, i) = text_from_json(field);
    }
    finding->indirect = json_is_true(json_object_get(object, "indirect"));
    finding->known = json_is_true(json_object_get(object, "known"));
    finding->first = json_integer_value(json_object_get(object, "first"));
    return is_plain_file_name(&finding->name) &&
           count_from_json(object, "count", &finding->count) &&
           cause_from_json(json_object_get(object, "cause"), &finding->cause);
}

Text bare_source(const Lexicon *lexicon, const Text *source) {
    Tokens tokens = tokens_read(lexicon, source);
    Text bare = {0};
    for (const Token *token = tokens.items; token->kind != TOKEN_END; token++) {
        size_t space = bare.length > 0 ? token->space : 0;
        if (token->kind != TOKEN_COMMENT)
            text_append(&bare, token->text - space, space + token->length);
    }
    tokens_free(&tokens);
    return bare;
}
