// Making and freeing objects (manual 15).
#include "runtime/heap.h"

// Items released between looks at the clock.
#define SWEEP_PIECE 16384
// A copy costs one step for this many items.
#define ITEMS_PER_STEP 4

void *resize_block(Vm *vm, void *block, size_t old_size, size_t size) {
    void *resized = memory_resize(&vm->memory, block, block_size(old_size), block_size(size));
    if (!resized)
        fail_memory(vm);
    return resized;
}

static inline void *heap_alloc(Vm *vm, size_t size) {
    void *block = reserve(vm, size) ? take_block(vm, size) : NULL;
    if (block)
        vm->memory_room -= size;
    return block;
}

Value new_object(Vm *vm, NcsKind kind, Shape *shape, size_t count) {
    Object *object = heap_alloc(vm, object_size(count));
    if (!object)
        return FAILED;
    object->header = (Header){1, kind, (uint32_t)count, (uint32_t)count};
    object->shape = shape;
    if (shape)
        shape->references++;
    return (Value){kind, .object = object};
}

void abandon_object(Vm *vm, Value object, size_t filled) {
    credit(vm, (object.header->count - filled) * sizeof(Value));
    object.header->count = (uint32_t)filled;
    release(vm, object);
}

Value object_of(Vm *vm, NcsKind kind, Shape *shape, const Value *items, size_t count) {
    Value object = has_failed(vm) ? FAILED : new_object(vm, kind, shape, count);
    if (is_unwinding(object)) {
        release_all(vm, items, count);
        return FAILED;
    }
    for (size_t i = 0; i < count; i++)
        object.object->items[i] = items[i];
    return object;
}

size_t copy_items(Vm *vm, Value *to, const Value *from, size_t count, ptrdiff_t stride) {
    size_t done = 0;
    while (done < count && spend(vm, next_piece(count - done) / ITEMS_PER_STEP))
        for (size_t end = done + next_piece(count - done); done < end; done++)
            to[done] = retain(from[(ptrdiff_t)done * stride]);
    return done;
}

// Fills a new object, which may be FAILED.
static Value fill_object(Vm *vm, Value object, const Value *from, ptrdiff_t stride) {
    if (is_unwinding(object))
        return FAILED;
    size_t filled = copy_items(vm, object.object->items, from, object.header->count, stride);
    if (filled == object.header->count)
        return object;
    abandon_object(vm, object, filled);
    return FAILED;
}

Value list_of(Vm *vm, const Value *from, size_t count, ptrdiff_t stride) {
    return fill_object(vm, new_object(vm, NCS_LIST, NULL, count), from, stride);
}

bool copy_object(Vm *vm, Value *place) {
    const Object *shared = place->object;
    Value copy = new_object(vm, (NcsKind)place->kind, shared->shape, shared->header.count);
    if (is_unwinding(fill_object(vm, copy, shared->items, 1)))
        return false;
    store(vm, place, copy);
    return true;
}

static bool grow_list(Vm *vm, Value *list) {
    size_t old = list->header->capacity;
    size_t capacity = old < 2 ? 4 : old * 2;
    Object *grown = resize_block(vm, list->object, object_size(old), object_size(capacity));
    if (!grown)
        return false;
    grown->header.capacity = (uint32_t)capacity;
    list->object = grown;
    return true;
}

bool list_push(Vm *vm, Value *list, Value item) {
    if (is_unwinding(item) || !make_unique(vm, list) || !reserve(vm, sizeof(Value)) ||
        (list->header->count == list->header->capacity && !grow_list(vm, list))) {
        release(vm, item);
        return false;
    }
    vm->memory_room -= sizeof(Value);
    list->object->items[list->header->count++] = item;
    return true;
}

static size_t shape_size(size_t count) {
    return sizeof(Shape) + count * sizeof(Field);
}

Shape *new_shape(Vm *vm, String *type, size_t count) {
    Shape *shape = heap_alloc(vm, shape_size(count));
    if (shape)
        *shape = (Shape){.references = 1, .count = (uint32_t)count, .is_named = true, .type = type};
    return shape;
}

void release_shape(Vm *vm, Shape *shape) {
    if (--shape->references > 0)
        return;
    for (size_t i = 0; i < shape->count; i++)
        release(vm, string_value(shape->fields[i].name));
    credit(vm, shape_size(shape->count));
    give_block(vm, shape, shape_size(shape->count));
}

static bool is_handle(const Header *header) {
    return header->kind >= NCS_TASK;
}

Value new_handle(Vm *vm, NcsKind kind, size_t state_size) {
    Value handle = new_object(vm, kind, NULL, 2 + state_size / sizeof(Value));
    if (is_unwinding(handle))
        return FAILED;
    handle.header->count = 1;
    handle.object->items[0] = UNIT;
    Link *link = memset(handle_state(handle), 0, state_size);
    link_init(link);
    link_append(&vm->handles, link);
    return handle;
}

void clear_handles(Vm *vm) {
    while (!is_alone(&vm->handles) && !vm->is_late) {
        Link *link = vm->handles.next;
        link_remove(link);
        store(vm, handle_of(link)->items, UNIT);
    }
}

// Frees a string at once, and queues an object: its items may nest too deep for recursion.
static inline void bury(Vm *vm, Header *header) {
    if (header->kind == NCS_STRING) {
        credit(vm, string_size(header->count));
        give_block(vm, header, string_size(header->capacity));
        return;
    }
    Object *object = (Object *)header;
    if (object->shape) {
        release_shape(vm, object->shape);
    } else if (is_handle(header)) {
        link_remove((Link *)(object->items + 1));
        credit(vm, (header->capacity - 1) * sizeof(Value));
    }
    object->next_dead = vm->dead;
    vm->dead = object;
}

// Releases about SWEEP_PIECE items of dead objects. Gives how many.
static inline size_t sweep_piece(Vm *vm) {
    size_t work = 0;
    while (vm->dead && work < SWEEP_PIECE) {
        Object *object = vm->dead;
        vm->dead = object->next_dead;
        uint32_t count = object->header.count;
        uint32_t kept = count > SWEEP_PIECE ? count - SWEEP_PIECE : 0;
        for (uint32_t i = kept; i < count; i++) {
            Value item = object->items[i];
            if (is_counted(item) && --item.header->references == 0)
                bury(vm, item.header);
        }
        work += count - kept + 1;
        credit(vm, (count - kept) * sizeof(Value));
        if (kept > 0) {
            object->header.count = kept;
            object->next_dead = vm->dead;
            vm->dead = object;
        } else {
            credit(vm, sizeof(Object));
            give_block(vm, object, object_size(object->header.capacity));
        }
    }
    return work;
}

// Freeing a large value, or many in a row, can overshoot a deadline, so that ends it early.
void destroy(Vm *vm, Header *header) {
    bool is_string = header->kind == NCS_STRING;
    bury(vm, header);
    while (!is_string && vm->dead && !vm->is_late) {
        vm->swept += sweep_piece(vm);
        if (vm->swept < SWEEP_PIECE)
            continue;
        vm->swept = 0;
        if (ncs_time_left(vm) == 0) {
            vm->is_late = true;
            drain_fuel(vm);
        }
    }
}

void sweep(Vm *vm) {
    vm->is_late = false;
    clear_handles(vm);
    while (vm->dead)
        sweep_piece(vm);
    for (size_t class = 0; class < SPARE_SIZES; class ++) {
        for (Spares *spares = &vm->spares[class]; spares->count > 0; spares->count--) {
            void **block = spares->first;
            spares->first = *block;
            memory_free(&vm->memory, block, block_size(class * SIZE_UNIT + 9));
        }
    }
}

void release_all(Vm *vm, const Value *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        release(vm, values[i]);
}
