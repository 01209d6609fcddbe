// The built-in categories that declare and use variables, functions and constants.
#include "typed/marks.h"
#include "typed/writer.h"

typedef enum {
    FOR_READING,
    FOR_CHANGING_IN_PLACE,
    FOR_ASSIGNING,
} Purpose;

static void add_variable_name(Writer *writer, int name) {
    draft_add_char(&writer->out, MARK_NAME);
    draft_add_char(&writer->out, (char)('a' + name % 26));
    if (name >= 26)
        draft_add_int(&writer->out, name / 26);
}

static bool variable_is_visible(const Writer *writer, size_t index) {
    for (size_t later = index + 1; later < writer->progress.variable_count; later++)
        if (writer->variables[later].name == writer->variables[index].name)
            return false;
    return index >= writer->context.visible_from;
}

static bool serves(const Writer *writer, size_t index, Purpose purpose) {
    const Variable *variable = &writer->variables[index];
    if (purpose == FOR_READING)
        return !writer->context.scalars_only || writer->types[variable->type].scalar;
    return index >= writer->context.frozen_below &&
           (purpose == FOR_CHANGING_IN_PLACE || variable->assignable);
}

static bool write_existing(Writer *writer, Expansion *expansion, const Piece *hole,
                           Purpose purpose) {
    size_t from = writer->context.visible_from, count = writer->progress.variable_count - from;
    size_t offset = dice_below(&writer->dice, count);
    for (size_t i = 0; i < count; i++) {
        size_t index = from + (offset + i) % count;
        const Variable *variable = &writer->variables[index];
        if (serves(writer, index, purpose) && variable_is_visible(writer, index) &&
            type_match(writer, hole->type, variable->type, expansion->bound)) {
            add_variable_name(writer, variable->name);
            return true;
        }
    }
    return false;
}

bool write_variable(Writer *writer, Expansion *expansion, const Piece *hole) {
    return write_existing(writer, expansion, hole, FOR_READING);
}

bool write_unfrozen(Writer *writer, Expansion *expansion, const Piece *hole) {
    return write_existing(writer, expansion, hole, FOR_CHANGING_IN_PLACE);
}

bool write_assignable(Writer *writer, Expansion *expansion, const Piece *hole) {
    return write_existing(writer, expansion, hole, FOR_ASSIGNING);
}

static bool declare(Writer *writer, Expansion *expansion, const Piece *hole, Variable variable) {
    variable.type = type_choose(writer, hole->type, expansion->bound);
    if (variable.type == NONE || writer->progress.variable_count == MAX_VARIABLES)
        return false;
    writer->variables[writer->progress.variable_count++] = variable;
    add_variable_name(writer, variable.name);
    return true;
}

bool write_fresh(Writer *writer, Expansion *expansion, const Piece *hole) {
    return declare(writer, expansion, hole, (Variable){.name = writer->progress.next_name++});
}

bool write_fresh_mutable(Writer *writer, Expansion *expansion, const Piece *hole) {
    Variable variable = {.name = writer->progress.next_name++, .assignable = true};
    return declare(writer, expansion, hole, variable);
}

// Takes the name of a variable from before the current pattern, which may not bind a name twice.
bool write_shadow(Writer *writer, Expansion *expansion, const Piece *hole) {
    size_t from = writer->context.visible_from, below = writer->context.shadowable_below;
    if (below <= from)
        return false;
    size_t index = from + dice_below(&writer->dice, below - from);
    return variable_is_visible(writer, index) &&
           declare(writer, expansion, hole, (Variable){.name = writer->variables[index].name});
}

bool write_parameter(Writer *writer, Expansion *expansion, const Piece *hole) {
    Callable *function = &expansion->callable;
    if (function->parameter_count == MAX_PARAMETERS || !write_fresh(writer, expansion, hole))
        return false;
    function->parameters[function->parameter_count++] =
        writer->variables[writer->progress.variable_count - 1].type;
    return true;
}

bool write_subject(Writer *writer) {
    add_variable_name(writer, writer->variables[writer->context.subject].name);
    return true;
}

// Prints each variable of the innermost scope that can be printed here.
bool write_shown_scope(Writer *writer) {
    unsigned permit = writer->progress.permit;
    for (size_t i = writer->context.scope_start; i < writer->progress.variable_count; i++) {
        writer->context.subject = i;
        writer->progress.permit = writer->context.allowed;
        if (variable_is_visible(writer, i) &&
            write_category(writer, writer->landmarks.show, writer->variables[i].type))
            end_statement(writer);
    }
    writer->progress.permit = permit;
    return true;
}

static void add_callable_name(Writer *writer, const Callable *callable) {
    draft_add_char(&writer->out, MARK_NAME);
    draft_add(&writer->out, callable->is_constant ? "CONST" : "fun");
    draft_add_int(&writer->out, callable->serial);
}

static bool name_callable(Writer *writer, Expansion *expansion, const Piece *hole, bool constant) {
    expansion->callable = (Callable){.serial = ++writer->progress.next_serial};
    expansion->callable.is_constant = constant;
    expansion->callable.result = type_choose(writer, hole->type, expansion->bound);
    add_callable_name(writer, &expansion->callable);
    return expansion->callable.result != NONE;
}

bool write_function_name(Writer *writer, Expansion *expansion, const Piece *hole) {
    bool named = name_callable(writer, expansion, hole, false);
    writer->context.returns = expansion->callable.result;
    return named;
}

bool write_constant_name(Writer *writer, Expansion *expansion, const Piece *hole) {
    writer->progress.permit = writer->context.allowed = 0;
    return name_callable(writer, expansion, hole, true);
}

// Only finished items are known, so calls form no cycle.
static const Callable *find_callable(Writer *writer, Expansion *expansion, const Piece *hole,
                                     bool constant) {
    size_t count = writer->progress.callable_count, offset = dice_below(&writer->dice, count);
    for (size_t i = 0; i < count; i++) {
        const Callable *callable = &writer->callables[(offset + i) % count];
        bool permitted = !callable->makes_output || (writer->progress.permit & MAKES_OUTPUT);
        if (callable->is_constant == constant && permitted &&
            type_match(writer, hole->type, callable->result, expansion->bound)) {
            add_callable_name(writer, callable);
            return callable;
        }
    }
    return NULL;
}

bool write_known_constant(Writer *writer, Expansion *expansion, const Piece *hole) {
    return find_callable(writer, expansion, hole, true) != NULL;
}

bool write_known_call(Writer *writer, Expansion *expansion, const Piece *hole) {
    const Callable *function = find_callable(writer, expansion, hole, false);
    if (!function)
        return false;
    if (function->makes_output) {
        writer->progress.permit = 0;
        writer->progress.made_output = true;
    }
    draft_add_char(&writer->out, '(');
    for (int i = 0; i < function->parameter_count; i++) {
        draft_add(&writer->out, i > 0 ? ", " : "");
        if (!write_expression_of(writer, function->parameters[i]))
            return false;
    }
    draft_add_char(&writer->out, ')');
    writer->level = LEVEL_ATOM;
    return true;
}
