// Interned names, and tables keyed by pointers such as those.
#include "base/text.h"
#include "syntax/unit.h"

#define FIRST_BUCKETS 128
#define FIRST_ENTRIES 32
#define GOLDEN 0x9E3779B97F4A7C15U

typedef struct TableEntry {
    const void *a, *b;
    void *value;
} TableEntry;

// Seeded with an address, so that a script cannot prepare names that collide. No result depends
// on the order of a bucket.
static uint32_t hash_text(const Unit *unit, NcsText text) {
    uint64_t hash = (uintptr_t)unit;
    for (size_t i = 0; i < text.length; i++) {
        hash = (hash ^ (uint8_t)text.bytes[i]) * GOLDEN;
        hash ^= hash >> 32;
    }
    return (uint32_t)hash;
}

static void grow_buckets(Unit *unit) {
    uint32_t count = unit->bucket_count ? unit->bucket_count * 4 : FIRST_BUCKETS;
    Name **buckets = NEW_ARRAY(unit, Name *, count);
    for (uint32_t i = 0; i < unit->bucket_count; i++) {
        while (unit->buckets[i]) {
            Name *name = unit->buckets[i];
            unit->buckets[i] = name->next;
            name->next = buckets[name->hash & (count - 1)];
            buckets[name->hash & (count - 1)] = name;
        }
    }
    unit->buckets = buckets;
    unit->bucket_count = count;
}

Name *intern(Unit *unit, NcsText text) {
    if (unit->name_count >= unit->bucket_count)
        grow_buckets(unit);
    uint32_t hash = hash_text(unit, text);
    Name **bucket = &unit->buckets[hash & (unit->bucket_count - 1)];
    for (Name *name = *bucket; name; name = name->next)
        if (name->hash == hash && text_equal(name_text(name), text))
            return name;

    Name *name = unit_alloc(unit, sizeof(Name) + text.length + 1);
    name->next = *bucket;
    name->hash = hash;
    name->length = (uint32_t)text.length;
    name->id = unit->name_count++;
    memcpy(name->text, text.bytes, text.length);
    return *bucket = name;
}

const Name *name_of(Unit *unit, const char *string) {
    return intern(unit, text_of(string));
}

bool name_is(const Name *name, const char *string) {
    return name && name->text[0] == string[0] && strcmp(name->text, string) == 0;
}

const Name *join_names(Unit *unit, const NameList *names, const NameList *end,
                       const char *separator) {
    if (names->next == end)
        return names->name;
    size_t length = 0;
    for (const NameList *part = names; part != end; part = part->next)
        length += part->name->length + strlen(separator);
    char *text = unit_alloc(unit, length + 1);
    char *out = stpcpy(text, names->name->text);
    for (const NameList *part = names->next; part != end; part = part->next)
        out = stpcpy(stpcpy(out, separator), part->name->text);
    return name_of(unit, text);
}

// The key's entry, or the empty one where it would go.
static TableEntry *find_entry(const Table *table, const void *a, const void *b) {
    uint64_t hash = (((uintptr_t)a * GOLDEN) ^ (uintptr_t)b) * GOLDEN;
    for (size_t i = (size_t)(hash >> 32);; i++) {
        TableEntry *entry = &table->entries[i & (table->capacity - 1)];
        if (!entry->a || (entry->a == a && entry->b == b))
            return entry;
    }
}

static void grow_table(Unit *unit, Table *table) {
    Table grown = {.count = table->count};
    grown.capacity = table->capacity ? table->capacity * 2 : FIRST_ENTRIES;
    grown.entries = NEW_ARRAY(unit, TableEntry, grown.capacity);
    for (size_t i = 0; i < table->capacity; i++)
        if (table->entries[i].a)
            *find_entry(&grown, table->entries[i].a, table->entries[i].b) = table->entries[i];
    *table = grown;
}

void **table_at(Unit *unit, Table *table, const void *a, const void *b) {
    if (table->count * 4 >= table->capacity * 3)
        grow_table(unit, table);
    TableEntry *entry = find_entry(table, a, b);
    if (!entry->a) {
        *entry = (TableEntry){a, b, NULL};
        table->count++;
    }
    return &entry->value;
}

void *table_get(const Table *table, const void *a, const void *b) {
    return table->count ? find_entry(table, a, b)->value : NULL;
}
