// Making types, within the limits of docs/checker.md.
#include "check/types.h"

#define FIRST_BUCKETS 64
#define GOLDEN 0x9E3779B97F4A7C15U

#define BASE_BYTES (256 * KIB)
#define BYTES_PER_SOURCE_BYTE 24
#define BASE_STEPS 500000
#define STEPS_PER_SOURCE_BYTE 32

static size_t bucket_of(const Types *types, const Ty *head, const Ty *const *parts) {
    uint64_t hash = ((uintptr_t)head->origin + head->kind * 2U + head->is_doubtful) * GOLDEN;
    for (uint32_t i = 0; i < head->count; i++)
        hash = ((hash >> 32) ^ hash ^ (uintptr_t)parts[i]) * GOLDEN;
    return (size_t)(hash >> 32) & (types->bucket_count - 1);
}

static void add_to_bucket(Types *types, Ty *type) {
    Ty **bucket = &types->buckets[bucket_of(types, type, type->parts)];
    type->next = *bucket;
    *bucket = type;
}

static void grow_buckets(Types *types) {
    Ty **old = types->buckets;
    size_t old_count = types->bucket_count;
    types->bucket_count = old_count ? old_count * 4 : FIRST_BUCKETS;
    types->buckets = NEW_ARRAY(types->unit, Ty *, types->bucket_count);
    for (size_t i = 0; i < old_count; i++) {
        while (old[i]) {
            Ty *type = old[i];
            old[i] = type->next;
            add_to_bucket(types, type);
        }
    }
}

static const Ty *find_type(const Types *types, const Ty *head, const Ty *const *parts) {
    for (const Ty *type = types->buckets[bucket_of(types, head, parts)]; type; type = type->next) {
        bool same = type->kind == head->kind && type->origin == head->origin &&
                    type->count == head->count && type->is_doubtful == head->is_doubtful;
        for (uint32_t i = 0; same && i < head->count; i++)
            same = type->parts[i] == parts[i];
        if (same)
            return type;
    }
    return NULL;
}

static const Ty *intern_type(Types *types, const Ty *head, const Ty *const *parts) {
    const Ty *known = find_type(types, head, parts);
    if (known)
        return known;
    size_t bytes = sizeof(Ty) + head->count * sizeof *parts;
    if (bytes > types->bytes_left)
        return types->lost;
    types->bytes_left -= bytes;

    Ty *type = unit_alloc(types->unit, bytes);
    *type = *head;
    type->size = 1;
    type->has_doubt = head->is_doubtful;
    type->has_generic = head->kind == TY_GENERIC;
    type->has_lost = false;
    for (uint32_t i = 0; i < head->count; i++) {
        type->parts[i] = parts[i];
        type->size = (uint8_t)(type->size + parts[i]->size);
        type->has_doubt |= parts[i]->has_doubt;
        type->has_generic |= parts[i]->has_generic;
        type->has_lost |= parts[i]->has_lost;
    }
    if (++types->count > types->bucket_count)
        grow_buckets(types);
    add_to_bucket(types, type);
    return type;
}

void ty_start(Types *types, Unit *unit, Scratch *scratch) {
    *types = (Types){.unit = unit, .scratch = scratch};
    types->bytes_left = BASE_BYTES + BYTES_PER_SOURCE_BYTE * unit->source.length;
    types->steps_left = BASE_STEPS + STEPS_PER_SOURCE_BYTE * unit->source.length;
    grow_buckets(types);
    for (TyKind kind = 0; kind < TY_SIMPLE_COUNT; kind++)
        types->simple[kind] = ty_make(types, kind, NULL, NULL, 0);
    Ty *lost = NEW(unit, Ty);
    *lost = (Ty){.kind = TY_ANY, .size = 1, .has_lost = true};
    types->lost = lost;
}

bool ty_spend(Types *types) {
    if (types->steps_left == 0)
        return false;
    types->steps_left--;
    return true;
}

const Ty *ty_make(Types *types, TyKind kind, const void *origin, const Ty *const *parts,
                  uint32_t count) {
    if (count >= MAX_TYPE_SIZE)
        return types->lost;
    Ty head = {.kind = kind, .origin = origin, .count = (uint8_t)count};
    size_t size = 1;
    for (uint32_t i = 0; i < count; i++)
        size += parts[i]->size;
    if (size <= MAX_TYPE_SIZE)
        return intern_type(types, &head, parts);

    // Too large: keep the outermost layer only.
    ScratchMark mark = types->scratch->top;
    const Ty **flat = SCRATCH(types->scratch, const Ty *, count);
    for (uint32_t i = 0; i < count; i++)
        flat[i] = parts[i]->count ? types->lost : parts[i];
    const Ty *type = intern_type(types, &head, flat);
    types->scratch->top = mark;
    return type;
}

const Ty *ty_wrap(Types *types, TyKind kind, const Ty *part) {
    return ty_make(types, kind, NULL, &part, 1);
}

const Ty *ty_pair(Types *types, TyKind kind, const Ty *first, const Ty *second) {
    return ty_make(types, kind, NULL, (const Ty *[]){first, second}, 2);
}

const Ty *ty_option(Types *types, const Ty *value) {
    return ty_make(types, TY_NAMED, types->unit->prelude.option, &value, 1);
}

const Ty *ty_result(Types *types, const Ty *value, const Ty *error) {
    return ty_make(types, TY_NAMED, types->unit->prelude.result, (const Ty *[]){value, error}, 2);
}

const Ty *ty_of_item(Types *types, const Item *item) {
    return ty_make(types, TY_NAMED, item, NULL, 0);
}

const Ty *ty_of_literal(const Types *types, const Literal *literal) {
    static const TyKind KINDS[] = {
        [LITERAL_UNIT] = TY_UNIT,   [LITERAL_BOOL] = TY_BOOL, [LITERAL_INT] = TY_INT,
        [LITERAL_FLOAT] = TY_FLOAT, [LITERAL_CHAR] = TY_CHAR, [LITERAL_STRING] = TY_STRING,
    };
    return types->simple[KINDS[literal->kind]];
}

const Ty *ty_doubt(Types *types, const Ty *type) {
    if (type->is_doubtful || type->kind == TY_ANY)
        return type;
    Ty head = *type;
    head.is_doubtful = true;
    return intern_type(types, &head, type->parts);
}

const Ty *ty_inherit(Types *types, const Ty *type, const Ty *source) {
    return source->is_doubtful ? ty_doubt(types, type) : type;
}

const Ty *ty_part(Types *types, const Ty *type, uint32_t index) {
    return ty_inherit(types, type->parts[index], type);
}
