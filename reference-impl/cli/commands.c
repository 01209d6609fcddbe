// The commands that take a script.
#include <errno.h>
#include <jansson.h>
#include <stdlib.h>
#include <unistd.h>

#include "host.h"

#define MAX_SCOPE_DIGITS 18

static void print_line(void *is_terminal, NcsText line) {
    show_line(stdout, line, *(bool *)is_terminal);
    // A script that prints for ever must not outlive its reader or its disk.
    if (ferror(stdout))
        _exit(trouble("cannot write the output: %s", strerror(errno)));
}

static void show_times(const NcsVm *vm, NcsStage last) {
    static const char *const names[] = {"parse", "check", "prepare", "run"};
    for (unsigned stage = 0; stage <= last; stage++)
        fprintf(stderr, "%-8s %10.3f ms\n", names[stage],
                (double)ncs_stage_micros(vm, (NcsStage)stage) / 1000);
}

static bool load(const Options *options, NcsVm *vm, NcsText source, Host *host) {
    ncs_set_clock(vm, monotonic_micros, NULL);
    for (size_t i = 0; i < BUDGET_COUNT; i++)
        ncs_set_limit(vm, (NcsBudget)i, options->limits[i]);
    install_host(host, vm, options->limits[NCS_MEMORY]);
    bool loaded = ncs_load(vm, source.bytes, source.length);
    show_diagnostics(vm, options->path, 0);
    return loaded;
}

// NAME or NAME=SCOPE. A scope of digits is an integer, unless it is a path.
static bool grant(NcsVm *vm, char *name) {
    char *scope = strchr(name, '=');
    if (!scope)
        return ncs_grant(vm, name, NULL, 0);
    *scope++ = '\0';
    size_t digits = strspn(scope, "0123456789");
    if (digits > 0 && digits <= MAX_SCOPE_DIGITS && !scope[digits] && strncmp(name, "fs.", 3) != 0)
        return ncs_grant_integer(vm, name, strtoll(scope, NULL, 10));
    return ncs_grant(vm, name, scope, strlen(scope));
}

// A misspelt grant would otherwise show only as a denial.
static void point_out_typo(const NcsVm *vm, const char *granted) {
    const char *nearest = NULL;
    size_t edits = 3;
    for (size_t i = 0; i < ncs_capability_count(vm); i++)
        if (is_nearer(granted, ncs_capability(vm, i)->name, &edits))
            nearest = ncs_capability(vm, i)->name;
    if (nearest && edits > 0)
        trouble("the script does not declare `%s`; did you mean `%s`?", granted, nearest);
}

static bool is_text(NcsText text, const char *string) {
    return text.length == strlen(string) && memcmp(text.bytes, string, text.length) == 0;
}

// As in Rust, a `main` that returns `Err` has failed.
static int show_result(const Options *options, const NcsVm *vm) {
    const NcsValue *value = ncs_result(vm);
    if (options->value == VALUE_TO_STDERR) {
        fflush(stdout);
        fprintf(stderr, "value[%s]: ", ncs_kind_name(ncs_value_kind(value)));
        show_line(stderr, ncs_result_text(vm), isatty(STDERR_FILENO));
    } else if (options->value == VALUE_TO_STDOUT && ncs_value_kind(value) != NCS_UNIT) {
        show_line(stdout, ncs_result_text(vm), isatty(STDOUT_FILENO));
    }
    bool is_err =
        is_text(ncs_value_type(value), "Result") && is_text(ncs_value_variant(value), "Err");
    return is_err ? EXIT_SCRIPT_FAILED : EXIT_FINE;
}

int run_command(const Options *options, NcsVm *vm, NcsText source) {
    for (size_t i = 0; i < options->grant_count; i++)
        if (!grant(vm, options->grants[i]))
            return trouble("out of memory");
    bool is_terminal = isatty(STDOUT_FILENO);
    ncs_set_printer(vm, print_line, &is_terminal);
    Host host;
    int status = EXIT_SCRIPT_FAILED;
    if (load(options, vm, source, &host)) {
        for (size_t i = 0; i < options->grant_count; i++)
            point_out_typo(vm, options->grants[i]);
        size_t warnings = ncs_diagnostic_count(vm);
        if (ncs_run(vm))
            status = show_result(options, vm);
        show_diagnostics(vm, options->path, warnings);
    }
    if (options->times)
        show_times(vm, NCS_STAGE_RUN);
    free_host(&host);
    // A failed run leaves a heap only if its deadline has passed, and freeing it would add to that.
    if (ncs_error(vm) && ncs_live_bytes(vm) > 0)
        _exit(status);
    return status;
}

int check_command(const Options *options, NcsVm *vm, NcsText source) {
    Host host;
    bool loaded = load(options, vm, source, &host);
    if (options->times)
        show_times(vm, NCS_STAGE_PREPARE);
    return loaded ? EXIT_FINE : EXIT_SCRIPT_FAILED;
}

static bool render(const Options *options, NcsVm *vm, NcsRendering rendering, NcsText source,
                   NcsText *text) {
    bool rendered = ncs_render(vm, rendering, source.bytes, source.length, text);
    show_diagnostics(vm, options->path, 0);
    return rendered;
}

static int print_rendering(const Options *options, NcsVm *vm, NcsRendering rendering,
                           NcsText source) {
    NcsText text;
    if (!render(options, vm, rendering, source, &text))
        return EXIT_SCRIPT_FAILED;
    if (isatty(STDOUT_FILENO))
        show_text(stdout, text, true);
    else
        fwrite(text.bytes, 1, text.length, stdout);
    return EXIT_FINE;
}

int tokens_command(const Options *options, NcsVm *vm, NcsText source) {
    return print_rendering(options, vm, NCS_RENDER_TOKENS, source);
}

int ast_command(const Options *options, NcsVm *vm, NcsText source) {
    return print_rendering(options, vm, NCS_RENDER_AST, source);
}

// The first line on which the texts differ, or 0.
static size_t first_difference(NcsText a, NcsText b) {
    size_t line = 1;
    size_t at = 0;
    for (; at < a.length && at < b.length && a.bytes[at] == b.bytes[at]; at++)
        line += a.bytes[at] == '\n';
    return at == a.length && at == b.length ? 0 : line;
}

int fmt_command(const Options *options, NcsVm *vm, NcsText source) {
    if (!options->check && !options->write)
        return print_rendering(options, vm, NCS_RENDER_FORMATTED, source);
    NcsText text;
    if (!render(options, vm, NCS_RENDER_FORMATTED, source, &text))
        return EXIT_SCRIPT_FAILED;
    size_t line = first_difference(source, text);
    if (line > 0 && options->check) {
        trouble("%s:%zu: not formatted; `ncs fmt --write` mends it", options->path, line);
        return EXIT_SCRIPT_FAILED;
    }
    if (line > 0 && !replace_file(options->path, text))
        return trouble("cannot write %s: %s", options->path, strerror(errno));
    return EXIT_FINE;
}

static json_t *scope_json(const NcsCapability *capability) {
    NcsText scope = capability->scope;
    if (!scope.bytes)
        return NULL;
    return capability->scope_is_integer
               ? json_loadb(scope.bytes, scope.length, JSON_DECODE_ANY, NULL)
               : json_stringn(scope.bytes, scope.length);
}

// A scope is written as JSON in both forms, in ASCII, so that it cannot pose as another entry.
int caps_command(const Options *options, NcsVm *vm, NcsText source) {
    if (!ncs_load_header(vm, source.bytes, source.length)) {
        show_diagnostics(vm, options->path, 0);
        return EXIT_SCRIPT_FAILED;
    }
    json_t *entries = json_array();
    for (size_t i = 0; i < ncs_capability_count(vm); i++) {
        const NcsCapability *capability = ncs_capability(vm, i);
        json_t *scope = scope_json(capability);
        json_array_append_new(entries,
                              json_pack("{ss so*}", "name", capability->name, "scope", scope));
        if (options->json)
            continue;
        printf(scope ? "%s(" : "%s", capability->name);
        if (scope)
            json_dumpf(scope, stdout, JSON_ENCODE_ANY | JSON_ENSURE_ASCII);
        puts(scope ? ")" : "");
    }
    if (options->json) {
        json_dumpf(entries, stdout, JSON_COMPACT | JSON_ENSURE_ASCII);
        putchar('\n');
    }
    json_decref(entries);
    return EXIT_FINE;
}
