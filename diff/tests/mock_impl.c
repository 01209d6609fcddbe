// A mock implementation of a toy language, whose scripts say how it should behave or misbehave.
//
//   mock-impl [HELLO]            an adapter; HELLO replaces its reply to hello
//   mock-impl --run FILE [ARG]   a plain command; FILE may be -
//
// A script has one order a line: see `obey`, `report` and `misbehave`. Other lines are ignored.
#include <jansson.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static const char HELLO[] =
    "{\"protocol\":1,\"name\":\"mock\",\"version\":\"1\",\"profiles\":[\"new\",\"old\"],"
    "\"features\":[\"effects\",\"steps\"]}";

static _Noreturn void hang(void) {
    for (;;)
        pause();
}

static _Noreturn void flood(FILE *stream) {
    static char block[1 << 16];
    memset(block, 'x', sizeof block);
    for (;;)
        fwrite(block, 1, sizeof block, stream);
}

// Stops at 400 MiB, in case the harness does not.
static _Noreturn void eat_memory(void) {
    static char *volatile blocks[400];
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++) {
        blocks[i] = malloc(1 << 20);
        memset(blocks[i], 1, 1 << 20);
        usleep(200);
    }
    hang();
}

static void borrow_memory(size_t mib) {
    char *block = mmap(NULL, mib << 20, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    memset(block, 1, mib << 20);
    munmap(block, mib << 20);
}

static void note_pid(const char *path) {
    FILE *file = fopen(path, "a");
    fprintf(file, "%ld\n", (long)getpid());
    fclose(file);
}

// Leaves a child that holds all three pipes, and notes its id in a file.
static void leave_child(const char *path, bool own_session) {
    int ready[2];
    if (pipe(ready) != 0)
        abort();
    if (fork() == 0) {
        if (own_session)
            setsid();
        note_pid(path);
        close(ready[1]);
        sleep(100);
        _exit(0);
    }
    close(ready[1]);
    char byte;
    if (read(ready[0], &byte, 1) != 0)
        abort();
    close(ready[0]);
}

static bool is(const char *order, const char *name) {
    return strcmp(order, name) == 0;
}

static int number(const char *text) {
    return (int)strtol(text, NULL, 10);
}

// The orders that an adapter and a command share.
static void misbehave(const char *order, const char *text) {
    if (is(order, "stderr"))
        fprintf(stderr, "%s\n", text);
    else if (is(order, "stdout"))
        printf("%s\n", text);
    else if (is(order, "crash") && signal(SIGSEGV, SIG_DFL) != SIG_ERR)
        raise(SIGSEGV);
    else if (is(order, "exit"))
        _exit(number(text));
    else if (is(order, "hang"))
        hang();
    else if (is(order, "sleep"))
        usleep((useconds_t)number(text) * 1000);
    else if (is(order, "flood"))
        flood(is(text, "stderr") ? stderr : stdout);
    else if (is(order, "eat-memory"))
        eat_memory();
    else if (is(order, "borrow-memory"))
        borrow_memory((size_t)number(text));
    else if (is(order, "close"))
        close(number(text));
    else if (is(order, "child") || is(order, "daemon"))
        leave_child(text, is(order, "daemon"));
    else if (is(order, "note-pid"))
        note_pid(text);
    fflush(stdout);
}

static void append(json_t *reply, const char *key, json_t *value) {
    json_array_append_new(json_object_get(reply, key), value);
}

// The orders that shape an adapter's reply.
static void report(const char *order, const char *text, const json_t *request, json_t *reply) {
    static int runs;
    if (is(order, "print")) {
        append(reply, "output", json_string(text));
    } else if (is(order, "value")) {
        json_object_set_new(reply, "value", json_string(text));
    } else if (is(order, "error")) {
        json_object_del(reply, "value");
        json_object_set_new(reply, "error", json_pack("{ss ss}", "phase", "run", "kind", text));
    } else if (is(order, "reply")) {
        json_object_update_new(reply, json_loads(text, JSON_ALLOW_NUL, NULL));
    } else if (is(order, "echo")) {
        char *field = json_dumps(json_object_get(request, text), JSON_ENCODE_ANY | JSON_COMPACT);
        append(reply, "output", json_string(field ? field : "absent"));
        free(field);
    } else if (is(order, "count-runs")) {
        append(reply, "effects", json_sprintf("run(%d)", ++runs));
    }
}

// Prints a file that lies beside the script, or standard input for "-".
static void print_file(const char *script, const char *name) {
    char path[4096];
    snprintf(path, sizeof path, "%.*s/%s", (int)(strrchr(script, '/') - script), script, name);
    FILE *file = is(name, "-") ? stdin : fopen(path, "r");
    for (int c; file && (c = getc(file)) != EOF;)
        putchar(c);
    if (file && file != stdin)
        fclose(file);
}

// The orders of a plain command alone. `argv` starts at its file.
static void obey(const char *order, const char *text, char **argv) {
    if (is(order, "cat"))
        print_file(argv[0], text);
    if (is(order, "write"))
        fputs(text, stdout);
    for (char **word = argv + 1; is(order, "arguments") && *word; word++)
        puts(*word);
}

static char *split_order(char *line) {
    line[strcspn(line, "\r\n")] = '\0';
    strsep(&line, " ");
    return line ? line : "";
}

static int run_file(char **argv) {
    FILE *file = is(argv[0], "-") ? stdin : fopen(argv[0], "r");
    char line[4096];
    while (fgets(line, sizeof line, file)) {
        const char *text = split_order(line);
        obey(line, text, argv);
        misbehave(line, text);
    }
    return fclose(file);
}

static void answer(const json_t *request) {
    json_t *reply = json_pack("{sO s[] s[] ss ss}", "id", json_object_get(request, "id"), "output",
                              "effects", "value", "()", "value_kind", "Unit");
    char *source = strdup(json_string_value(json_object_get(request, "source")));
    char afterwards[256] = "";
    for (char *rest = source; rest;) {
        char *line = strsep(&rest, "\n");
        const char *text = split_order(line);
        if (is(line, "afterwards"))
            snprintf(afterwards, sizeof afterwards, "%s", text);
        report(line, text, request, reply);
        misbehave(line, text);
    }
    json_dumpf(reply, stdout, JSON_COMPACT);
    putchar('\n');
    fflush(stdout);
    json_decref(reply);
    free(source);
    misbehave(afterwards, split_order(afterwards));
}

int main(int argc, char **argv) {
    if (argc > 2 && is(argv[1], "--run"))
        return run_file(argv + 2);
    char *line = NULL;
    size_t capacity = 0;
    while (getline(&line, &capacity, stdin) > 0) {
        json_t *request = json_loads(line, JSON_ALLOW_NUL, NULL);
        if (json_object_get(request, "source"))
            answer(request);
        else
            misbehave("stdout", argc > 1 ? argv[1] : HELLO);
        json_decref(request);
    }
    free(line);
    if (getenv("MOCK_IGNORES_END_OF_INPUT"))
        hang();
    return 0;
}
