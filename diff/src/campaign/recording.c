#include "campaign/recording.h"

#include "findings/stored.h"
#include "util/escape.h"
#include "util/files.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool fail_with_errno(const Recording *recording, Error *error) {
    return fail(error, "%s: %s", recording->path, strerror(errno));
}

static bool reopen(Recording *recording, int64_t kept_bytes, Error *error) {
    FILE *stream = recording->stream = fopen(recording->path, "r+e");
    if (!stream || fseeko(stream, 0, SEEK_END) != 0)
        return fail_with_errno(recording, error);
    if (ftello(stream) < kept_bytes)
        return fail(error, "%s: it is shorter than the campaign left it; add --restart",
                    recording->path);
    return (ftruncate(fileno(stream), kept_bytes) == 0 && fseeko(stream, 0, SEEK_END) == 0) ||
           fail_with_errno(recording, error);
}

bool recording_create(Recording *recording, const char *path, const Panel *panel,
                      const Member *member, int64_t kept_bytes, Error *error) {
    *recording = (Recording){.path = path};
    if (kept_bytes > 0)
        return reopen(recording, kept_bytes, error);
    char *folder = path_folder(path);
    bool ok = folder_make(folder, error);
    free(folder);
    if (!ok)
        return false;
    recording->stream = fopen(path, "we");
    if (!recording->stream)
        return fail_with_errno(recording, error);
    const Hello *hello = impl_hello(member->impl);
    recording_append(recording, json_pack("{ss si ss ss so so}", "kind", "recording", "format", 1,
                                          "suite", panel->suite->name, "profile", panel->profile,
                                          "name", json_from_text(&hello->name), "version",
                                          json_from_text(&hello->version)));
    return true;
}

// Only what is compared: messages and standard error are the implementation's own text.
static json_t *bare_outcome(const Outcome *outcome) {
    Outcome bare = *outcome;
    bare.reported &= PART_VALUE | PART_VALUE_KIND | PART_EFFECTS | PART_PHASE | PART_KIND;
    bare.message = bare.stderr_tail = (Text){0};
    bare.line = bare.column = 0;
    if (outcome_is_fault(outcome) && !outcome->signal)
        bare.fault = (Text){0};
    return outcome_to_json(&bare);
}

json_t *recording_entry(const Request *request, const Outcome *outcome) {
    json_t *limits = NULL;
    for (int kind = 0; kind < LIMIT_COUNT; kind++) {
        if (!request->limits[kind].set)
            continue;
        limits = limits ? limits : json_object();
        json_object_set_new(limits, LIMIT_NAMES[kind], json_integer(request->limits[kind].value));
    }
    return json_pack("{so so* sO* sO* sO* sO* so}", "source", json_from_text(&request->source),
                     "limits", limits, "grants", request->grants, "host", request->host, "input",
                     request->input, "files", request->files, "outcome", bare_outcome(outcome));
}

void recording_append(Recording *recording, json_t *entry) {
    json_dumpf(entry, recording->stream, JSON_COMPACT);
    fputc('\n', recording->stream);
    json_decref(entry);
}

bool recording_flush(Recording *recording, int64_t *bytes, Error *error) {
    if (fflush(recording->stream) != 0 || ferror(recording->stream))
        return fail_with_errno(recording, error);
    off_t size = ftello(recording->stream);
    *bytes = size > 0 ? size : 0;
    return true;
}

// Reads the next line that is not blank.
static bool read_line(Recording *recording, Text *line) {
    for (;;) {
        line->length = 0;
        int c;
        while ((c = getc_unlocked(recording->stream)) != EOF && c != '\n' &&
               line->length <= MAX_FILE_BYTES)
            text_add_char(line, (char)c);
        recording->line++;
        if (line->length > 0 && strspn(line->data, " \t\r") < line->length)
            return true;
        if (c == EOF)
            return false;
    }
}

static json_t *read_object(Recording *recording, Error *error) {
    Text line = {0};
    json_t *object = NULL;
    json_error_t syntax;
    if (!read_line(recording, &line))
        fail(error, "%s: it ends too early", recording->path);
    else if (line.length > MAX_FILE_BYTES)
        fail(error, "%s:%" PRId64 ": a line may have %d MiB at most", recording->path,
             recording->line, MAX_FILE_BYTES >> 20);
    else if (text_decode(&line, recording->path, error) &&
             !(object = json_loadb(line.data, line.length, JSON_ALLOW_NUL, &syntax)))
        fail(error, "%s:%" PRId64 ": %s", recording->path, recording->line, syntax.text);
    text_free(&line);
    return object;
}

static bool count_entries(Recording *recording, Error *error) {
    off_t start = ftello(recording->stream);
    int64_t line_number = recording->line;
    Text line = {0};
    while (read_line(recording, &line))
        recording->count++;
    text_free(&line);
    recording->line = line_number;
    return fseeko(recording->stream, start, SEEK_SET) == 0 || fail_with_errno(recording, error);
}

bool recording_open(Recording *recording, const char *path, const Suite *suite, Error *error) {
    *recording = (Recording){.path = path, .stream = fopen(path, "re")};
    if (!recording->stream)
        return fail_with_errno(recording, error);
    if (!is_file(path))
        return fail(error, "%s: a recording must be a regular file", path);
    const json_t *header = recording->header = read_object(recording, error);
    if (!header)
        return false;
    if (!check_stored_kind(header, "recording", error))
        return fail_in(error, "%s", path);
    if (strcmp(json_field(header, "suite"), suite->name) != 0)
        return fail(error, "%s: it was recorded with the suite '%s', not '%s'", path,
                    json_field(header, "suite"), suite->name);
    text_printf(&recording->member.name, "%s (recorded)", json_field(header, "name"));
    recording->member.version = text_from(json_field(header, "version"));
    return count_entries(recording, error);
}

bool recorded_outcome(const Program *program, Outcome *outcome) {
    return outcome_from_json(json_object_get(program->recorded, "outcome"), outcome);
}

bool program_from_entry(Program *program, json_t *entry, const char *profile, Error *error) {
    program->recorded = json_incref(entry);
    Outcome outcome = {0};
    bool readable = recorded_outcome(program, &outcome);
    outcome_free(&outcome);
    return program_from_json(program, entry, profile, error) &&
           (readable || fail(error, "its \"outcome\" is damaged"));
}

bool recording_read(Recording *recording, int64_t number, const char *profile, Batch *batch,
                    Error *error) {
    Text skipped = {0};
    for (; recording->next_entry < number * BATCH_SIZE; recording->next_entry++)
        read_line(recording, &skipped);
    text_free(&skipped);

    const char *name = strrchr(recording->path, '/');
    for (; batch->count < BATCH_SIZE && recording->next_entry < recording->count;
         recording->next_entry++) {
        json_t *entry = read_object(recording, error);
        if (!entry)
            return false;
        Program *program = &batch->items[batch->count++];
        bool ok = program_from_entry(program, entry, profile, error);
        json_decref(entry);
        if (!ok)
            return fail_in(error, "%s:%" PRId64, recording->path, recording->line);
        text_printf(&program->origin, "%s:%" PRId64, name ? name + 1 : recording->path,
                    recording->line);
    }
    return true;
}

void recording_close(Recording *recording) {
    if (recording->stream)
        fclose(recording->stream);
    json_decref(recording->header);
    text_free(&recording->member.name);
    text_free(&recording->member.version);
    *recording = (Recording){0};
}
