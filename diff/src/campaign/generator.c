#include "campaign/generator.h"

#include "util/escape.h"
#include "util/files.h"
#include "util/memory.h"
#include "util/terminal.h"

#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <string.h>

enum {
    PIPE_BYTES = 1 << 20, // room for a whole batch, so that it is made while we are busy
    MAX_BATCH_BYTES = 256 << 20,
    MAX_SECONDS = 120,
};

static void add_option(TextList *words, const char *name, int64_t value) {
    Text text = {0};
    text_printf(&text, "%" PRId64, value);
    list_add(words, name);
    list_push(words, text);
}

bool generator_start(Generator *generator, int64_t seed, int64_t count, const TextList *without,
                     Error *error) {
    generator->seed = seed;
    generator->count = count;
    text_free(&generator->without);
    generator->without = list_join(without, ",");

    TextList words = list_copy(&generator->command);
    add_option(&words, "--seed", seed);
    add_option(&words, "--count", count);
    list_add(&words, "--jsonl");
    if (generator->variants)
        list_add(&words, "--variants");
    if (without->count > 0) {
        list_add(&words, "--without");
        list_add(&words, generator->without.data);
    }
    bool ok = process_start(&generator->process, &words, error);
    list_free(&words);
    if (!ok)
        return fail_in(error, "the generator");
    close_pipe(&generator->process.input);
    fcntl(generator->process.output, F_SETPIPE_SZ, PIPE_BYTES);
    return true;
}

static bool collect(Process *process, Text *output, Text *errors, Error *error) {
    double deadline = clock_seconds() + MAX_SECONDS;
    while (process->output >= 0 || process->errors >= 0) {
        struct pollfd pipes[] = {{process->output, POLLIN, 0}, {process->errors, POLLIN, 0}};
        poll(pipes, COUNT_OF(pipes), 100);
        if (pipes[0].revents)
            read_pipe(&process->output, output);
        if (pipes[1].revents)
            read_pipe(&process->errors, errors);
        if (process_interrupted())
            return fail(error, "interrupted");
        if (output->length + errors->length > MAX_BATCH_BYTES)
            return fail(error, "it wrote over %d MiB for one batch", MAX_BATCH_BYTES >> 20);
        if (clock_seconds() > deadline && !pipes[0].revents)
            return fail(error, "it took over %d seconds for one batch", MAX_SECONDS);
    }
    return true;
}

Text generator_describe(const Generator *generator) {
    Text text = {0};
    for (size_t i = 0; i < generator->command.count; i++) {
        const char *word = text_string(&generator->command.items[i]);
        text_add(&text, i > 0 ? " " : "");
        text_add_shell_word(&text, word[0] == '/' && is_file(word) ? strrchr(word, '/') + 1 : word);
    }
    return text;
}

static bool read_programs(const Generator *generator, const Text *output, Batch *batch,
                          Error *error) {
    Text command = generator_describe(generator);
    const char *line = text_string(output);
    const char *end = line + output->length;
    bool ok = true;
    while (ok && line < end && (int64_t)batch->count < generator->count) {
        size_t length = strcspn(line, "\n");
        int64_t seed = generator->seed + (int64_t)batch->count;
        Program *program = &batch->items[batch->count++];
        json_error_t syntax;
        json_t *object = json_loadb(line, length, JSON_ALLOW_NUL, &syntax);
        ok = (object ? program_from_json(program, object, generator->profile, error)
                     : fail(error, "%s", syntax.text)) ||
             fail_in(error, "seed %" PRId64, seed);
        json_decref(object);
        text_printf(&program->origin, "%s --seed %" PRId64 "%s%s", command.data, seed,
                    generator->without.length ? " --without " : "",
                    text_string(&generator->without));
        line += length + 1;
    }
    text_free(&command);
    if (ok && (int64_t)batch->count < generator->count)
        return fail(error, "it gave %zu programs, not %" PRId64, batch->count, generator->count);
    return ok;
}

bool generator_finish(Generator *generator, Batch *batch, Error *error) {
    Text output = {0};
    Text errors = {0};
    bool ok = collect(&generator->process, &output, &errors, error);
    if (ok)
        process_has_ended(&generator->process, 10);
    ProcessEnd end = process_kill(&generator->process);
    process_close(&generator->process);
    if (ok && (end.signal || end.exit_status))
        ok = fail(error, "%s %d at seed %" PRId64 ": %s", end.signal ? "signal" : "exit status",
                  end.signal ? end.signal : end.exit_status, generator->seed,
                  errors.data ? trim(errors.data) : "no message");
    ok = ok && read_programs(generator, &output, batch, error);
    text_free(&output);
    text_free(&errors);
    return ok || fail_in(error, "the generator");
}

void generator_free(Generator *generator) {
    if (generator->process.pid) {
        process_kill(&generator->process);
        process_close(&generator->process);
    }
    list_free(&generator->command);
    text_free(&generator->without);
}
