#include "runtime/boundary.h"

#include "runtime/memo.h"
#include "syntax/syntax.h"

// A recursive generic type describes values of any depth; past this one they are taken to fit.
// It leaves room for every annotation, and keeps the recursion within STACK_MARGIN.
#define MAX_DEPTH MAX_NESTING

typedef struct {
    Vm *vm;
    Memo memo;
    uint32_t depth;
} Walk;

static bool walk(Walk *w, Value value, const Type *type, const Instance *instance);

static const Type *argument_for(const Item *item, const Type *arguments, const Type *parameter) {
    for (const NameList *generic = item->generics; generic && arguments; generic = generic->next) {
        if (generic == parameter->path.generic)
            return arguments;
        arguments = arguments->next;
    }
    return NULL;
}

static bool is_parameter(const Type *type) {
    return type && type->kind == TYPE_NAMED && type->path.target == TARGET_GENERIC;
}

// Whether `type` is the instance's own, as `Tree<T>` is inside `Tree<T>`.
static bool repeats(const Instance *instance, const Item *item, const Type *type) {
    if (!instance || instance->item != item)
        return false;
    const Type *argument = type->arguments;
    for (const NameList *generic = item->generics; generic; generic = generic->next) {
        if (!is_parameter(argument) || argument->path.generic != generic)
            return false;
        argument = argument->next;
    }
    return true;
}

static Instance instance_of(const Item *item, const Type *type, const Instance *outer) {
    uintptr_t key = ((outer ? outer->key : 0) + (uintptr_t)type) * 0x9E3779B97F4A7C15U;
    return (Instance){item, type->arguments, outer, key, type->count + (outer ? outer->reach : 0)};
}

// A field was checked against its own annotation when it was set; only arguments add to that.
static bool fields_fit(Walk *w, Value value, const Type *type, const Instance *outer) {
    const Shape *shape = value.object->shape;
    Instance own = instance_of(shape->item, type, outer);
    const Instance *instance = repeats(outer, shape->item, type) ? outer : &own;
    for (size_t i = 0; i < shape->count; i++)
        if (!walk(w, value.object->items[i], shape->fields[i].type, instance))
            return false;
    return true;
}

// The arguments apply in turn, over and over: a list has one, a map two, a tuple one an item.
static bool items_fit(Walk *w, Value value, const Type *type, const Instance *instance) {
    const Type *argument = type->arguments;
    for (size_t i = 0, count = item_count(value); i < count; i++) {
        if (!walk(w, *item_at(value, i), argument, instance))
            return false;
        argument = argument->next ? argument->next : type->arguments;
    }
    return true;
}

bool is_of_item(Value value, const Item *item) {
    const Item *own = has_shape(value) ? value.object->shape->item : NULL;
    return own == item || (own && own->is_standard_error && item->is_standard_error);
}

static bool outside_fits(const Vm *vm, Value value, const Type *type) {
    switch (type->kind) {
    case TYPE_LIST:
        return value.kind == NCS_LIST;
    case TYPE_MAP:
        return value.kind == NCS_MAP;
    case TYPE_TUPLE:
        return type->count ? value.kind == NCS_TUPLE && value.header->count == type->count
                           : value.kind == NCS_UNIT;
    case TYPE_OPTIONAL:
        return is_of_item(value, vm->unit.prelude.option);
    default:
        if (type->path.target != TARGET_UNKNOWN)
            return is_of_item(value, type->path.item);
        int8_t kind = vm->program.type_kinds[type->path.name->id];
        return kind == ANY_KIND || kind == value.kind;
    }
}

// With a type parameter replaced by its argument. A function's are erased (manual 9.3).
static Bound substitute(const Type *type, const Instance *instance) {
    for (; is_parameter(type); instance = instance->outer) {
        if (!instance)
            return (Bound){0};
        type = argument_for(instance->item, instance->arguments, type);
    }
    return (Bound){type, instance};
}

static bool walk(Walk *w, Value value, const Type *type, const Instance *instance) {
    if (!spend(w->vm, 1 + lookup_steps(instance)))
        return false;
    Bound bound = substitute(type, instance);
    type = bound.type;
    instance = bound.instance;
    if (!type)
        return true;
    if (!outside_fits(w->vm, value, type))
        return false;
    bool is_builtin_name = type->kind == TYPE_NAMED && type->path.target == TARGET_UNKNOWN;
    if (!type->arguments || is_builtin_name || w->depth == MAX_DEPTH)
        return true;

    uintptr_t key = (uintptr_t)type ^ (instance ? instance->key : 0);
    if (memo_has(&w->memo, value.object, key))
        return true;
    w->depth++;
    bool inside_fits = (has_shape(value) ? fields_fit : items_fit)(w, value, type, instance);
    w->depth--;
    return inside_fits &&
           (value.header->references == 1 || memo_add(w->vm, &w->memo, value.object, key));
}

static bool is_within(Vm *vm, Value value, Bound bound) {
    if (!bound.type)
        return true;
    Walk w = {.vm = vm};
    bool result = walk(&w, value, bound.type, bound.instance);
    memo_free(vm, &w.memo);
    return result;
}

bool require_within(Vm *vm, Value value, Bound bound) {
    if (is_within(vm, value, bound))
        return true;
    NcsText found = has_shape(value) ? ncs_value_type(&value) : text_of(kind_name(value));
    // The prelude's annotations have no place in the source, and are all plain names.
    Span span = bound.type->span;
    NcsText wanted = bound.type->kind == TYPE_NAMED && !bound.type->arguments
                         ? name_text(bound.type->path.name)
                         : text_slice(vm->unit.source, span.start, span.end);
    fail(vm, NCS_TYPE, "type error: this %.*s does not fit `%.*s`", (int)found.length, found.bytes,
         (int)wanted.length, wanted.bytes);
    return false;
}

bool fits(Vm *vm, Value value, const Type *type) {
    return is_within(vm, value, (Bound){type, NULL});
}

bool require_fit(Vm *vm, Value value, const Type *type) {
    return require_within(vm, value, (Bound){type, NULL});
}

static bool is_of_kind(Bound bound, TypeKind kind) {
    return bound.type && bound.type->kind == kind;
}

Bound element_bound(Bound whole) {
    if (is_of_kind(whole, TYPE_MAP))
        return substitute(whole.type->arguments->next, whole.instance);
    return is_of_kind(whole, TYPE_LIST) ? substitute(whole.type->arguments, whole.instance)
                                        : (Bound){0};
}

Bound key_bound(Bound whole) {
    return is_of_kind(whole, TYPE_MAP) ? substitute(whole.type->arguments, whole.instance)
                                       : (Bound){0};
}

Bound field_bound(Bound whole, const Shape *shape, size_t index, Instances *room) {
    const Instance *instance = NULL;
    if (type_item(whole.type) && whole.type->arguments && room->count < COUNT_OF(room->instances)) {
        room->instances[room->count] = instance_of(shape->item, whole.type, whole.instance);
        instance = &room->instances[room->count++];
    }
    return substitute(shape->fields[index].type, instance);
}
