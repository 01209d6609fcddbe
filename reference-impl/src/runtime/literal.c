// Values and shapes that last as long as the program. They lie in the unit's arena and are not
// charged to the memory budget.
#include "base/sort.h"
#include "runtime/boundary.h"
#include "runtime/node.h"

static String *fixed_string(Preparer *p, NcsText text) {
    String *string = unit_alloc(p->unit, sizeof(String) + text.length);
    string->header = (Header){IMMORTAL, NCS_STRING, (uint32_t)text.length, (uint32_t)text.length};
    string->chars = (uint32_t)count_chars(text);
    memcpy(string->bytes, text.bytes, text.length);
    return string;
}

Value literal_value(Preparer *p, const Literal *literal) {
    switch (literal->kind) {
    case LITERAL_BOOL:
        return bool_value(literal->integer);
    case LITERAL_INT:
        return int_value(literal->integer);
    case LITERAL_FLOAT:
        return float_value(literal->real);
    case LITERAL_CHAR:
        return (Value){NCS_CHAR, .integer = literal->integer};
    case LITERAL_STRING:
        return string_value(fixed_string(p, literal->string));
    default:
        return UNIT;
    }
}

String *name_string(Preparer *p, const Name *name) {
    if (!name)
        return NULL;
    String **string = &p->vm->program.strings[name->id];
    if (!*string)
        *string = fixed_string(p, name_text(name));
    return *string;
}

Shape *fixed_shape(Preparer *p, const Name *type, const Name *variant, uint32_t count) {
    Shape *shape = unit_alloc(p->unit, sizeof(Shape) + count * sizeof(Field));
    shape->references = IMMORTAL;
    shape->count = count;
    shape->type = name_string(p, type);
    shape->variant = name_string(p, variant);
    return shape;
}

static int field_precedes(void *context, const void *a, const void *b) {
    (void)context;
    const Field *first = a;
    const Field *second = b;
    return text_compare(string_text(first->name), string_text(second->name)) < 0;
}

void sort_fields(Preparer *p, Shape *shape) {
    shape->is_named = true;
    merge_sort(shape->fields, NEW_ARRAY(p->unit, Field, shape->count), shape->count, sizeof(Field),
               field_precedes, NULL);
}

Shape *declared_shape(Preparer *p, const Variant *variant) {
    void **known = table_at(p->unit, &p->vm->program.shapes, variant, NULL);
    if (*known)
        return *known;
    const Item *item = variant->item;
    bool is_struct = item->kind == ITEM_STRUCT;
    Shape *shape = fixed_shape(p, item->name, is_struct ? NULL : variant->name, variant->count);
    shape->item = item;
    for (const Member *member = variant->members; member; member = member->next)
        shape->fields[member->index] = (Field){name_string(p, member->name), member->type};
    if (is_struct || variant->form == FORM_NAMED)
        sort_fields(p, shape);
    return *known = shape;
}

Value empty_object(Preparer *p, Shape *shape) {
    NcsKind kind = shape->variant ? NCS_ENUM : NCS_STRUCT;
    Object *object = NEW(p->unit, Object);
    object->header = (Header){IMMORTAL, kind, 0, 0};
    object->shape = shape;
    return (Value){kind, .object = object};
}

static void prepare_type_kinds(Preparer *p) {
    static const NcsKind named[] = {NCS_UNIT,   NCS_BOOL, NCS_INT,    NCS_FLOAT,   NCS_CHAR,
                                    NCS_STRING, NCS_TASK, NCS_SENDER, NCS_RECEIVER};
    size_t count = p->unit->name_count + COUNT_OF(named);
    int8_t *kinds = p->vm->program.type_kinds = memset(unit_alloc(p->unit, count), ANY_KIND, count);
    for (size_t i = 0; i < COUNT_OF(named); i++)
        kinds[name_of(p->unit, ncs_kind_name(named[i]))->id] = (int8_t)named[i];
}

// The shapes that the run time builds without being asked by a constructor.
static void prepare_standard_errors(Preparer *p) {
    const Prelude *prelude = &p->unit->prelude;
    const Item *errors[] = {prelude->io_error,     prelude->net_error,   prelude->ai_error,
                            prelude->config_error, prelude->parse_error, prelude->capability_error};
    for (size_t i = 0; i < COUNT_OF(errors); i++)
        for (const Variant *variant = errors[i]->variants; variant; variant = variant->next)
            declared_shape(p, variant);
}

void prepare_prelude(Preparer *p) {
    Program *program = &p->vm->program;
    const Prelude *prelude = &p->unit->prelude;
    const Name *object = name_of(p->unit, "object"); // manual 22.1
    program->strings = NEW_ARRAY(p->unit, String *, p->unit->name_count);
    program->json_object = name_string(p, object);
    program->some = declared_shape(p, prelude->option->variants);
    program->none = empty_object(p, declared_shape(p, prelude->option->variants->next));
    program->ok = declared_shape(p, prelude->result->variants);
    program->err = declared_shape(p, prelude->result->variants->next);
    if (p->unit->profile->checked)
        prepare_type_kinds(p);
    if (p->unit->profile->standard_errors)
        prepare_standard_errors(p);
}

Value standard_error(Vm *vm, const Item *error, const char *name, Value payload) {
    const Variant *variant = error->variants;
    while (!name_is(variant->name, name))
        variant = variant->next;
    Shape *shape = table_get(&vm->program.shapes, variant, NULL);
    return err_of(vm, object_of(vm, NCS_ENUM, shape, &payload, shape->count));
}
