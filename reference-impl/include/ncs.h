// libncs: the reference interpreter of ncScript, for embedding (manual chapter 34).
//
//     NcsVm *vm = ncs_new(NCS_V1, NULL, NULL);
//     ncs_set_limit(vm, NCS_STEPS, 1000000);
//     if (ncs_eval(vm, source, strlen(source)))
//         use(ncs_result_text(vm));
//     else
//         complain(ncs_error(vm));
//     ncs_free(vm);
//
// The library has no global state, does no I/O and never exits. One NcsVm serves one thread at a
// time; any number can run side by side.
//
// Ownership: the library copies what it is given. What it returns belongs to the NcsVm and lasts
// until the next call that loads, runs or frees, unless a declaration says otherwise. A callback
// may use the ncs_value_* functions, ncs_steps and ncs_live_bytes, but nothing else of its NcsVm,
// and must return normally.
//
// Stack: a call uses at most 192 KiB of the caller's stack, then continues on stacks that it gets
// from the allocator. A callback may run on one of those. The allocator and the clock can count on
// 16 KiB, and the others on 48 KiB.

#ifndef NCS_H
#define NCS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct NcsVm NcsVm;

// UTF-8 that may hold NUL bytes and need not end in one.
typedef struct {
    const char *bytes;
    size_t length;
} NcsText;

// The release, such as "1.2.3". Static.
const char *ncs_version(void);

// ---- Creating an interpreter ----

typedef enum {
    NCS_V1,     // the language as specified
    NCS_COMPAT, // v1 amended by the manual's implementation notes
} NcsProfile;

// All memory comes through this hook. It acts as realloc does, and frees `block` when `new_size`
// is 0. `block` is NULL and `old_size` 0 for a new block. It may fail at any time by returning
// NULL: the call in progress then ends with NCS_LIMIT_MEMORY and leaks nothing.
typedef void *(*NcsAllocator)(void *user, void *block, size_t old_size, size_t new_size);

// An interpreter with no grants and no budgets, or NULL when out of memory. A NULL `allocator`
// means the C library's. The caller owns the result and ends it with ncs_free.
NcsVm *ncs_new(NcsProfile profile, NcsAllocator allocator, void *user);

// Frees everything that `vm` owns. Accepts NULL.
void ncs_free(NcsVm *vm);

// ---- Budgets (manual 27) ----

typedef enum {
    NCS_STEPS,           // expressions and loop turns, and the work of built-ins
    NCS_MEMORY,          // live bytes of the script's values
    NCS_DEPTH,           // nested calls, `main` included
    NCS_DEADLINE_MICROS, // for loading and one run together; has no effect without a clock
} NcsBudget;

#define NCS_UNLIMITED UINT64_MAX

// Every budget starts as NCS_UNLIMITED. The ceilings in docs/limits.md hold whatever the budgets.
// Set NCS_MEMORY before loading: it also bounds the size of the loaded program.
void ncs_set_limit(NcsVm *vm, NcsBudget budget, uint64_t limit);

// Microseconds of a monotonic clock.
typedef uint64_t (*NcsClock)(void *user);
void ncs_set_clock(NcsVm *vm, NcsClock clock, void *user);

// Microseconds until the running script's deadline, or NCS_UNLIMITED. An effect that waits should
// wait no longer. A callback may call this.
uint64_t ncs_time_left(const NcsVm *vm);

// ---- Values ----

typedef struct NcsValue NcsValue;

typedef enum {
    NCS_UNIT,
    NCS_BOOL,
    NCS_INT,
    NCS_FLOAT,
    NCS_CHAR,
    NCS_FUNCTION,
    NCS_STRING,
    NCS_LIST,
    NCS_TUPLE,
    NCS_STRUCT,
    NCS_ENUM,
    NCS_MAP,
    NCS_TASK,
    NCS_SENDER,
    NCS_RECEIVER,
} NcsKind;

// "Int", "List" and so on. Static.
const char *ncs_kind_name(NcsKind kind);

// Each reader gives 0, empty text or NULL for a value of another kind or an index out of range.
// What it returns lasts as long as `value`.
NcsKind ncs_value_kind(const NcsValue *value);
int64_t ncs_value_int(const NcsValue *value); // an Int, a Bool as 0 or 1, or a Char's code point
double ncs_value_float(const NcsValue *value);
NcsText ncs_value_string(const NcsValue *value);
NcsText ncs_value_type(const NcsValue *value);    // the name of a struct or enum
NcsText ncs_value_variant(const NcsValue *value); // the name of an enum's variant
// The elements, fields (by name), payload, or a map's keys and values in turn (by key).
size_t ncs_value_count(const NcsValue *value);
const NcsValue *ncs_value_item(const NcsValue *value, size_t index);
NcsText ncs_value_field_name(const NcsValue *value, size_t index);

// ---- Output ----

// Receives the text of one `print`, without a line end. The text lasts until it returns.
typedef void (*NcsPrinter)(void *user, NcsText line);

// Without a printer the output is captured, up to 4 MiB, and kept when the run fails.
void ncs_set_printer(NcsVm *vm, NcsPrinter printer, void *user);
size_t ncs_output_count(const NcsVm *vm);
NcsText ncs_output(const NcsVm *vm, size_t index);

// ---- Capabilities and effects (manual 24 to 26, 34.3) ----

// Grants `name`, such as "fs.read", within `scope`, or everywhere if `scope` is NULL. False when
// out of memory.
bool ncs_grant(NcsVm *vm, const char *name, const char *scope, size_t scope_length);
// The same with an integer scope, such as a port.
bool ncs_grant_integer(NcsVm *vm, const char *name, int64_t scope);

// A call of `module::function` that has passed the gate. It lasts until the handler returns.
typedef struct {
    const char *module;
    const char *function;
    const char *capability;
    size_t count;
    const NcsValue *const *arguments;
    const NcsText *displays; // each argument's display form
    // The scopes of the grant and of the header's entry that allowed the call; `bytes` is NULL for
    // none. A host that follows links must keep what they lead to inside both.
    NcsText granted_scope, declared_scope;
} NcsEffect;

typedef enum {
    NCS_REPLY_UNIT,
    NCS_REPLY_BOOL,      // `number` is 0 or not
    NCS_REPLY_INT,       // `number`
    NCS_REPLY_STRING,    // `text`; the effect fails if it is not UTF-8
    NCS_REPLY_FAILED,    // `text` says why
    NCS_REPLY_DENIED,    // the host's own check refused; the script sees a denial
    NCS_REPLY_EXHAUSTED, // the host has no room for more; ends the run with NCS_LIMIT_MEMORY
} NcsReplyKind;

// The host owns `text`, which must last until the next effect or the end of the run.
typedef struct {
    NcsReplyKind kind;
    int64_t number;
    NcsText text;
} NcsReply;

// The capability that `module::function` needs, or NULL if the host does not provide the call.
// Asked while loading; the answer is copied.
typedef const char *(*NcsRequirer)(void *user, const char *module, const char *function);
typedef NcsReply (*NcsPerformer)(void *user, const NcsEffect *effect);

// Installs the host's effects. Call it before loading.
void ncs_set_effects(NcsVm *vm, NcsRequirer require, NcsPerformer perform, void *user);

// An entry of the loaded script's header.
typedef struct {
    const char *name;
    NcsText scope; // `bytes` is NULL for none
    bool scope_is_integer;
} NcsCapability;

size_t ncs_capability_count(const NcsVm *vm);
const NcsCapability *ncs_capability(const NcsVm *vm, size_t index); // NULL when out of range

// ---- Errors and warnings (manual 31 to 33) ----

typedef enum {
    NCS_UNEXPECTED_CHAR,
    NCS_UNTERMINATED_STRING,
    NCS_UNTERMINATED_BLOCK_COMMENT,
    NCS_INVALID_ESCAPE,
    NCS_INVALID_NUMBER,
    NCS_INVALID_LABEL,
    NCS_E_PARSE,
    NCS_E_IMMUTABLE_ASSIGN,
    NCS_E_NONEXHAUSTIVE_MATCH,
    NCS_E_QUESTION_CONTEXT,
    NCS_E_ERROR_CONVERT,
    NCS_E_TYPE,
    NCS_E_CAP_UNDECLARED,
    NCS_E_MAIN_AND_TOPLEVEL,
    NCS_W_CAP_UNUSED,
    NCS_UNDEFINED,
    NCS_TYPE,
    NCS_NOT_CALLABLE,
    NCS_ARITY,
    NCS_ARITHMETIC,
    NCS_INDEX_OUT_OF_BOUNDS,
    NCS_NO_FIELD,
    NCS_NO_METHOD,
    NCS_NON_EXHAUSTIVE_MATCH,
    NCS_NOT_BOOL,
    NCS_LIMIT_STEPS,
    NCS_LIMIT_MEMORY,
    NCS_LIMIT_TIME,
    NCS_LIMIT_CALL_DEPTH,
    NCS_CAPABILITY_DENIED,
    NCS_PANIC,
    NCS_OTHER,
} NcsCode;

typedef struct {
    NcsCode code;
    const char *kind;  // the code as the texts spell it: "E_PARSE", "LimitExceeded(Steps)"
    const char *phase; // "lex", "parse", "check" or "run"
    bool is_warning;
    uint32_t line, column; // from 1, in characters; 0 if the error has no place
    uint32_t start, end;   // the span, as byte offsets into ncs_source
    char message[512];     // UTF-8; a longer text is cut
} NcsDiagnostic;

// Why the last load or run failed (the first error in source order), or NULL.
const NcsDiagnostic *ncs_error(const NcsVm *vm);

// The last load's errors and warnings, in source order, then the last run's error.
size_t ncs_diagnostic_count(const NcsVm *vm);
const NcsDiagnostic *ncs_diagnostic(const NcsVm *vm, size_t index); // NULL when out of range

// ---- Loading and running ----

// Lexes, parses and, in v1, checks a script, replacing the one loaded before. Runs nothing.
bool ncs_load(NcsVm *vm, const char *source, size_t length);

// Reads only the capability header, for ncs_capability. The rest need not be valid.
bool ncs_load_header(NcsVm *vm, const char *source, size_t length);

// The loaded source, less its byte-order mark.
NcsText ncs_source(const NcsVm *vm);

// Runs the loaded script from a fresh state with full budgets. A `main` that returns `Err` has
// succeeded, with that value.
bool ncs_run(NcsVm *vm);

// ncs_load, then ncs_run.
bool ncs_eval(NcsVm *vm, const char *source, size_t length);

// The value of the last run: Unit if it failed or after ncs_drop_values.
const NcsValue *ncs_result(const NcsVm *vm);

// Its display form, made within the run's budgets. It outlasts ncs_drop_values.
NcsText ncs_result_text(const NcsVm *vm);

// Frees the result, and what a run that hit its deadline had no time to free.
void ncs_drop_values(NcsVm *vm);

// Use of the budgets by the current or last run. Live bytes are 0 after ncs_drop_values.
uint64_t ncs_steps(const NcsVm *vm);
uint64_t ncs_live_bytes(const NcsVm *vm);

typedef enum {
    NCS_STAGE_PARSE, // with lexing and name resolution
    NCS_STAGE_CHECK,
    NCS_STAGE_PREPARE,
    NCS_STAGE_RUN,
} NcsStage;

// How long a stage of the last load or run took; 0 without a clock.
uint64_t ncs_stage_micros(const NcsVm *vm, NcsStage stage);

// ---- Tools for implementers ----

typedef enum {
    NCS_RENDER_TOKENS,    // a line a token: `line:column kind spelling`
    NCS_RENDER_AST,       // the syntax tree, indented
    NCS_RENDER_FORMATTED, // the source in the style of manual 36
} NcsRendering;

// Renders a script without checking or running it, replacing the one loaded before. On failure,
// see ncs_error.
bool ncs_render(NcsVm *vm, NcsRendering rendering, const char *source, size_t length,
                NcsText *text);

#ifdef __cplusplus
}
#endif

#endif
