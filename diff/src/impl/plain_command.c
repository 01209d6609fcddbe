// Drives an implementation that is only a command: one process for each request.
#include "impl/pool.h"

#include "util/escape.h"
#include "util/files.h"
#include "util/memory.h"
#include "util/words.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool is_executable(const char *path) {
    return is_file(path) && access(path, X_OK) == 0;
}

static bool is_on_path(const char *program) {
    TextList folders = {0};
    list_add_split(&folders, getenv("PATH") ? getenv("PATH") : "/bin:/usr/bin", ":");
    bool found = false;
    for (size_t i = 0; !found && i < folders.count; i++) {
        text_printf(&folders.items[i], "/%s", program);
        found = is_executable(folders.items[i].data);
    }
    list_free(&folders);
    return found;
}

static bool open_command(Impl *impl, Error *error) {
    const char *program = impl->spec.words.items[0].data;
    if (!strchr(program, '/') && !is_on_path(program) && is_executable(program))
        return fail(error, "cannot run '%s': not found on PATH; did you mean './%s'?", program,
                    program);
    if (strchr(program, '/') ? !is_executable(program) : !is_on_path(program))
        return fail(error, "cannot run '%s': %s", program,
                    strchr(program, '/') ? "no such executable file" : "not found on PATH");
    process_setup();
    const char *parent = getenv("TMPDIR") && *getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp";
    char *folder = xformat("%s/ncs-conform-XXXXXX", parent);
    if (!mkdtemp(folder)) {
        fail(error, "cannot make a folder in %s: %s", parent, strerror(errno));
        free(folder);
        return false;
    }
    impl->scratch_folder = folder;
    return true;
}

static void prepare(Job *job, const Request *request) {
    job->request = request_copy(request);
    if (job->impl->spec.source_on_stdin)
        job->payload = text_copy(&request->source);
    for (size_t i = 0; i < json_array_size(request->input); i++) {
        const json_t *line = json_array_get(request->input, i);
        text_append(&job->payload, json_string_value(line), json_string_length(line));
        text_add_char(&job->payload, '\n');
    }
}

// Makes `folder` hold the script and the request's files, and nothing from an earlier run.
static bool write_files(const char *folder, const char *script, const Request *request,
                        Error *error) {
    folder_remove(folder);
    bool ok = true;
    for (size_t i = 0; ok && i < json_array_size(request->files); i++) {
        const json_t *file = json_array_get(request->files, i);
        const json_t *text = json_object_get(file, "text");
        char *path = xformat("%s/%s", folder, json_field(file, "path"));
        ok = file_write(path, json_string_value(text), json_string_length(text), error);
        free(path);
    }
    return ok && file_write(script, request->source.data, request->source.length, error);
}

static TextList command_words(const ImplSpec *spec, const Request *request, const char *script) {
    TextList words = {0};
    for (size_t i = 0; i < spec->words.count; i++) {
        if (text_is(&spec->words.items[i], "{flags}")) {
            spec_add_flags(spec, request, &words);
        } else {
            list_push(&words, text_copy(&spec->words.items[i]));
            words_replace(&words, words.count - 1, "{file}", script);
        }
    }
    return words;
}

static bool start_process(Worker *worker, const Request *request, Error *error) {
    const Impl *impl = worker->impl;
    char *folder = xformat("%s/%td", impl->scratch_folder, worker - impl->workers);
    char *script = xformat("%s/case%s", folder, impl->suite->extensions.items[0].data);
    TextList words = command_words(&impl->spec, request, script);
    bool ok = (impl->spec.source_on_stdin || write_files(folder, script, request, error)) &&
              worker_start(worker, &words, error);
    list_free(&words);
    free(script);
    free(folder);
    return ok;
}

static void end_input_when_sent(Worker *worker) {
    if (worker->unsent.length == 0)
        close_pipe(&worker->process.input);
}

static void start(Worker *worker, Job *job) {
    Error error;
    if (!start_process(worker, &job->request, &error)) {
        Outcome fault = {0};
        outcome_set_fault(&fault, OUTCOME_CRASH, "would not start: %s", error.message);
        job_finish(job, &fault);
        return;
    }
    queue_push(&worker->jobs, job);
    worker->unsent = text_copy(&job->payload);
    end_input_when_sent(worker);
}

static void dispatch(Impl *impl) {
    for (size_t i = 0; i < impl->worker_count && impl->waiting.first; i++) {
        if (impl->workers[i].process.pid == 0)
            start(&impl->workers[i], impl->waiting.first);
    }
}

static void finish(Worker *worker, const ProcessEnd *end, Outcome *outcome) {
    if (outcome_is_fault(outcome))
        worker_explain(worker, end, outcome);
    outcome->exit_status = end->exit_status;
    worker_finish_job(worker, outcome);
    worker_reset(worker);
}

static void abort_worker(Worker *worker, Outcome *fault) {
    ProcessEnd end = worker_kill(worker);
    finish(worker, &end, fault);
}

static void serve(Worker *worker, bool has_ended) {
    end_input_when_sent(worker);
    if (!has_ended)
        return;
    ProcessEnd end = worker_kill(worker);
    Outcome outcome = {0};
    if (end.signal)
        outcome_set_signal(&outcome, end.signal);
    else
        endings_interpret(&worker->impl->spec.endings, end.exit_status, &worker->output,
                          &worker->errors, &outcome);
    finish(worker, &end, &outcome);
}

const Driver COMMAND_DRIVER = {open_command, prepare, dispatch, serve, abort_worker};
