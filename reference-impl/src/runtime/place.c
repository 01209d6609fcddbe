#include "runtime/place.h"

#include "runtime/map.h"

const Expr *place_root(const Expr *expr) {
    while (expr->kind == EXPR_FIELD || expr->kind == EXPR_INDEX)
        expr = expr->kind == EXPR_FIELD ? expr->call.subject : expr->binary.left;
    return expr;
}

// Gives the last link of the steps.
static const PlaceStep **prepare_steps(Preparer *p, Place *place, const Expr *expr,
                                       const Node ***indices) {
    if (expr->kind == EXPR_PATH) {
        place->local = expr->path.local;
        return &place->steps;
    }
    bool is_field = expr->kind == EXPR_FIELD;
    const PlaceStep **tail =
        prepare_steps(p, place, is_field ? expr->call.subject : expr->binary.left, indices);
    PlaceStep *step = NEW(p->unit, PlaceStep);
    if (is_field) {
        step->field = prepare_field_name(p, expr);
    } else {
        *indices = chain(*indices, prepare(p, expr->binary.right));
        place->index_count++;
    }
    *tail = step;
    return &step->next;
}

Place *prepare_place(Preparer *p, const Expr *expr, const Node ***tail) {
    Place *place = NEW(p->unit, Place);
    *tail = &place->indices;
    prepare_steps(p, place, expr, tail);
    return place;
}

static Value *root_of(const Place *place, Frame *frame) {
    Value *root = &frame->slots[place->local->slot];
    if (root->kind != KIND_UNSET)
        return root;
    fail_unset(frame->vm, place->local);
    return NULL;
}

const Value *read_place(const Place *place, Frame *frame, const Value *indices) {
    const Value *at = root_of(place, frame);
    for (const PlaceStep *step = place->steps; step && at; step = step->next)
        at = step->field ? find_member(frame->vm, *at, step->field)
                         : find_element(frame->vm, *at, *indices++);
    return at;
}

// Manual 15: each aggregate on the way is copied first if it is shared.
static Target open_item(Vm *vm, Target whole, const Value *part, Instances *room) {
    if (!part)
        return (Target){0};
    size_t index = (size_t)(part - whole.value->object->items);
    if (!make_unique(vm, whole.value))
        return (Target){0};
    Object *object = whole.value->object;
    Target item = {.value = &object->items[index]};
    if (!room)
        return item;
    item.bound = object->shape ? field_bound(whole.bound, object->shape, index, room)
                               : element_bound(whole.bound);
    const Instance *innermost = room->count ? &room->instances[room->count - 1] : NULL;
    return spend(vm, lookup_steps(innermost)) ? item : (Target){0};
}

static Target open_entry(Vm *vm, Target map, Value key, bool creates) {
    if (creates ? !require_within(vm, key, key_bound(map.bound))
                : !find_element(vm, *map.value, key))
        return (Target){0};
    return (Target){map_place(vm, map.value, key), element_bound(map.bound)};
}

Target open_place(const Place *place, Frame *frame, const Value *indices, bool creates,
                  Instances *room) {
    Vm *vm = frame->vm;
    Target at = {.value = place->steps || !creates ? root_of(place, frame)
                                                   : &frame->slots[place->local->slot]};
    room->count = 0;
    if (place->is_checked)
        at.bound.type = place->local->annotation;
    else
        room = NULL;
    for (const PlaceStep *step = place->steps; step && at.value; step = step->next) {
        if (step->field)
            at = open_item(vm, at, find_member(vm, *at.value, step->field), room);
        else if (at.value->kind == NCS_MAP)
            at = open_entry(vm, at, *indices++, creates && !step->next);
        else
            at = open_item(vm, at, find_element(vm, *at.value, *indices++), room);
    }
    return at;
}
