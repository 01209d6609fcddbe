// The state behind an NcsVm, and the budgets (manual 27).
#pragma once

#include "base/buffer.h"
#include "base/list.h"
#include "runtime/value.h"
#include "syntax/unit.h"

// How much work on text counts as one step.
#define BYTES_PER_STEP 64
// Long work is done in pieces of this many bytes or items, and each is charged first.
#define WORK_PIECE (16 * KIB)

// Freed blocks of the smallest sizes are kept for reuse.
#define SPARE_SIZES 8

typedef struct Grant {
    struct Grant *next;
    size_t size;
    NcsCapability capability;
    char bytes[];
} Grant;

// What preparing a unit gives. It lives in the unit's arena.
typedef struct {
    struct Routine *routines; // by Function.id
    String **strings;         // by Name.id
    int8_t *type_kinds;       // by Name.id: the NcsKind that an annotation of that name means
    Shape *some, *ok, *err;
    Value none;
    String *json_object;
    Table shapes; // by Variant
} Program;

typedef struct {
    void *first;
    uint32_t count;
} Spares;

struct NcsVm {
    // What every step touches.
    int64_t fuel;       // steps until the next look at the step budget and the clock
    size_t memory_room; // bytes that may still be charged
    int64_t depth_room; // calls that the running task may still nest
    uint64_t fuel_given;
    uint64_t clocked_from; // a call made at a lower `fuel_given` reads the clock as it returns
    Stack stack;
    Spares spares[SPARE_SIZES];

    // What the host set.
    Memory memory;
    const Profile *profile;
    uint64_t limits[NCS_DEADLINE_MICROS + 1];
    NcsClock clock;
    NcsPrinter printer;
    NcsRequirer require;
    NcsPerformer perform;
    void *clock_user, *printer_user, *effects_user;
    Grant *grants;

    // The loaded script.
    Unit unit;
    Program program;
    bool is_loaded;
    uint64_t stage_micros[NCS_STAGE_RUN + 1];

    // The run.
    size_t memory_limit;
    uint64_t deadline;
    bool is_late; // the deadline has passed, so freeing waits
    size_t swept; // items released since freeing last read the clock
    Object *dead; // objects whose items are still to be released
    Link handles; // every live task and channel
    struct Scheduler *scheduler;
    NcsDiagnostic error; // `kind` is NULL until the run fails
    Value result;
    Buffer result_text;
    Buffer output, line_ends;
};

// Records the run's error, unless it has one: nothing can hide a budget's. Gives FAILED.
Value fail(Vm *vm, NcsCode code, const char *format, ...) PRINTF_LIKE(3) __attribute__((cold));
Value fail_memory(Vm *vm) __attribute__((cold));
Value fail_stack(Vm *vm) __attribute__((cold));
Value fail_depth(Vm *vm) __attribute__((cold));
Value fail_overflow(Vm *vm, const char *operation) __attribute__((cold));

static inline bool has_failed(const Vm *vm) {
    return vm->error.kind != NULL;
}

// Takes `value`, and gives it unless the run has failed.
static inline Value unless_failed(Vm *vm, Value value) {
    if (has_failed(vm))
        store(vm, &value, FAILED);
    return value;
}

void start_budgets(Vm *vm);
uint64_t read_clock(const Vm *vm);
// Makes the next step look at the budgets.
void drain_fuel(Vm *vm);
bool refuel(Vm *vm);
// Takes a call's result, and gives it unless the deadline has passed.
Value unless_overdue(Vm *vm, Value result, uint64_t fuel_at_call);

static ALWAYS_INLINE bool spend(Vm *vm, size_t steps) {
    vm->fuel -= (int64_t)steps;
    return LIKELY(vm->fuel >= 0) || refuel(vm);
}

static inline bool spend_bytes(Vm *vm, size_t bytes) {
    return spend(vm, 1 + bytes / BYTES_PER_STEP);
}

// Whether `bytes` more would fit the memory budget.
static inline bool reserve(Vm *vm, size_t bytes) {
    return LIKELY(bytes <= vm->memory_room) || !is_unwinding(fail_memory(vm));
}

static inline bool charge(Vm *vm, size_t bytes) {
    if (!reserve(vm, bytes))
        return false;
    vm->memory_room -= bytes;
    return true;
}

static inline void credit(Vm *vm, size_t bytes) {
    vm->memory_room += bytes;
}

static inline size_t next_piece(size_t left) {
    return left < WORK_PIECE ? left : WORK_PIECE;
}

// A buffer for text that leaves the script: printed, passed to an effect, or its result.
static inline Buffer display_buffer(const Vm *vm) {
    size_t limit = clamp_budget(vm->limits[NCS_MEMORY], MIN_DISPLAY_BYTES, MAX_DISPLAY_BYTES);
    return (Buffer){.memory = &vm->memory, .limit = limit};
}

// A buffer for bookkeeping that is smaller than the values it is about.
static inline Buffer work_buffer(const Vm *vm) {
    return (Buffer){.memory = &vm->memory, .limit = MAX_LIVE_BYTES};
}

// ---- Option and Result (manual 5.3). Each constructor takes its argument, which may be FAILED.

static inline Value some_of(Vm *vm, Value value) {
    return object_of(vm, NCS_ENUM, vm->program.some, &value, 1);
}

static inline Value ok_of(Vm *vm, Value value) {
    return object_of(vm, NCS_ENUM, vm->program.ok, &value, 1);
}

static inline Value err_of(Vm *vm, Value value) {
    return object_of(vm, NCS_ENUM, vm->program.err, &value, 1);
}

static inline Value none(const Vm *vm) {
    return retain(vm->program.none);
}

static inline bool is_variant(Value value, const Shape *shape) {
    return value.kind == NCS_ENUM && value.object->shape->variant == shape->variant &&
           value.object->shape->type == shape->type && value.header->count == shape->count;
}

static inline bool is_result(const Vm *vm, Value value) {
    return is_variant(value, vm->program.ok) || is_variant(value, vm->program.err);
}

// `Err` of a variant of a standard error enum. Takes `payload`, which is Unit if there is none.
Value standard_error(Vm *vm, const Item *error, const char *name, Value payload);
