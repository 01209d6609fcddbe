#include "findings/summary.h"

#include "util/escape.h"
#include "util/memory.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    SHOWN_LINES = 12,
    SHOWN_BYTES = 240, // of one line
};

static void add_clipped(Text *text, const char *indent, const Text *line) {
    size_t length = line->length < SHOWN_BYTES ? line->length : SHOWN_BYTES;
    text_add(text, indent);
    text_add_visible(text, text_string(line), length);
    text_add(text, length < line->length ? " ...\n" : "\n");
}

static void add_source(Text *text, const Text *source) {
    TextList lines = {0};
    size_t length = source->length - ends_with(text_string(source), "\n");
    list_add_lines(&lines, text_string(source), length);
    for (size_t i = 0; i < lines.count && i < SHOWN_LINES; i++)
        add_clipped(text, "    | ", &lines.items[i]);
    if (lines.count > SHOWN_LINES)
        text_printf(text, "    | ... %zu lines in all\n", lines.count);
    list_free(&lines);
}

static void add_string(Text *text, const char *string) {
    text_add_visible(text, string, strlen(string));
}

static void add_group(Text *text, const Group *group, size_t number, const char *folder,
                      const Colors *colors) {
    const Finding *leader = group->leader;
    text_printf(text, "%s%zu. ", group->known ? colors->dim : colors->red, number);
    add_string(text, text_string(&leader->implementation));
    text_add(text, ": ");
    add_string(text, text_string(&leader->symptom));
    text_printf(text, "%s (%s%" PRId64 " reduced)\n", colors->reset, group->known ? "known, " : "",
                group->count);
    if (group->known)
        return;
    add_source(text, &leader->source);
    if (leader->expected.length > 0)
        add_clipped(text, "    ", &leader->expected);
    add_clipped(text, "    ", &leader->actual);

    Text command = text_copy(&leader->command);
    char *path = xformat("%s%s%s/%s", folder ? folder : "", folder ? "/" : "", FINDINGS_FOLDER,
                         leader->name.data);
    text_add_char(&command, ' ');
    text_add_shell_word(&command, path);
    text_printf(text, "    %srepeat: ", colors->dim);
    add_string(text, command.data);
    text_printf(text, "%s\n\n", colors->reset);
    free(path);
    text_free(&command);
}

static void add_heading(Text *text, const Store *store) {
    const json_t *members = json_object_get(store->settings, "implementations");
    add_string(text, json_field(store->settings, "method"));
    text_add(text, ", profile ");
    add_string(text, json_field(store->settings, "profile"));
    for (size_t i = 0; i < json_array_size(members); i++) {
        const json_t *member = json_array_get(members, i);
        text_add(text, i == 0 ? ": " : ", ");
        add_string(text, json_field(member, "name"));
        text_add(text, *json_field(member, "version") ? " " : "");
        add_string(text, json_field(member, "version"));
    }
    if (store->shard.count > 1)
        text_printf(text, "; shard %" PRId64 " of %" PRId64, store->shard.index,
                    store->shard.count);
    text_add_char(text, '\n');
}

static void add_tallies(Text *text, const int64_t *tallies) {
    text_printf(text, "%" PRId64 " programs", tallies[TALLY_PROGRAMS]);
    if (tallies[TALLY_VARIANTS] > 0)
        text_printf(text, " and %" PRId64 " variants", tallies[TALLY_VARIANTS]);
    text_printf(text,
                ": %" PRId64 " same, %" PRId64 " different, %" PRId64 " inconclusive, %" PRId64
                " skipped\n",
                tallies[TALLY_SAME], tallies[TALLY_DIFFERENT], tallies[TALLY_INCONCLUSIVE],
                tallies[TALLY_SKIPPED]);
    if (tallies[TALLY_REDUCED] < tallies[TALLY_DIFFERENT])
        text_printf(text, "%" PRId64 " differences were reduced; the others looked like repeats\n",
                    tallies[TALLY_REDUCED]);
}

Text summary_text(const Store *store, const Groups *groups, const char *folder,
                  const Colors *colors) {
    Text text = {0};
    size_t known = 0;
    for (size_t i = 0; i < groups->count; i++) {
        add_group(&text, &groups->items[i], i + 1, folder, colors);
        known += groups->items[i].known;
    }
    text_add(&text, known > 0 ? "\n" : "");
    for (size_t i = 0; i < store->runaway_count; i++)
        add_clipped(&text, "hung or ate memory, but may be endless: ", &store->runaways[i].origin);
    add_heading(&text, store);
    add_tallies(&text, store->tallies);
    text_printf(&text, "%s%zu %s: %zu new, %zu known%s\n",
                known < groups->count ? colors->red : colors->green, groups->count,
                groups->count == 1 ? "finding" : "findings", groups->count - known, known,
                colors->reset);
    return text;
}

static json_t *group_to_json(const Group *group) {
    const Finding *leader = group->leader;
    json_t *similar = json_array();
    for (size_t i = 0; i < group->similar_count; i++)
        json_array_append_new(similar,
                              json_sprintf("%s/%s", SIMILAR_FOLDER, group->similar[i]->name.data));
    return json_pack("{so so so sb sI so so so so so}", "file",
                     json_sprintf("%s/%s", FINDINGS_FOLDER, leader->name.data), "implementation",
                     json_from_text(&leader->implementation), "symptom",
                     json_from_text(&leader->symptom), "known", group->known, "reduced",
                     (json_int_t)group->count, "source", json_from_text(&leader->source),
                     "expected", json_from_text(&leader->expected), "actual",
                     json_from_text(&leader->actual), "command", json_from_text(&leader->command),
                     "similar", similar);
}

json_t *summary_json(const Store *store, const Groups *groups) {
    json_t *findings = json_array();
    for (size_t i = 0; i < groups->count; i++)
        json_array_append_new(findings, group_to_json(&groups->items[i]));
    return json_pack("{ss si sO sb so so so}", "kind", "diff-summary", "format", 1, "settings",
                     store->settings, "complete", store->complete, "tallies", store_tallies(store),
                     "runaways", store_runaways(store), "findings", findings);
}
