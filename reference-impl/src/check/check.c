// The order of the check phase: the header, the entry point, then each body.
#include "check/check.h"

#include <string.h>

#include "check/checker.h"

// A chain of assignments can widen one more local on each walk. After this many, every
// unannotated local that is written becomes Any.
#define MAX_WALKS 6

void remember_expr(Checker *checker, ExprList *list, Expr *expr) {
    if (list->count == list->capacity) {
        list->capacity = list->capacity ? list->capacity * 2 : 8;
        Expr **items = NEW_ARRAY(checker->unit, Expr *, list->capacity);
        if (list->count)
            memcpy(items, list->items, list->count * sizeof *items);
        list->items = items;
    }
    list->items[list->count++] = expr;
}

// NCIP-030 S9.
static void check_entry_point(Unit *unit) {
    if (!unit->main)
        return;
    const Expr *top = unit->top->body;
    const Stmt *statement = top->block.statements;
    while (statement && statement->kind == STMT_ITEM)
        statement = statement->next;
    if (statement || top->block.tail)
        report(unit, NCS_E_MAIN_AND_TOPLEVEL, statement ? statement->span : top->block.tail->span,
               "a unit with `fn main` cannot have top-level statements; move this into `main`");
}

static void bind_parameters(Checker *checker, const Function *function) {
    for (const Member *parameter = function->parameters; parameter; parameter = parameter->next) {
        const Ty *type = parameter_type(checker, function, parameter);
        // A method of `impl Box<Int>` is found by the name `Box` alone.
        for (uint32_t i = 0; !parameter->type && i < type->count; i++)
            if (type->parts[i]->kind != TY_ANY)
                type = ty_doubt(&checker->types, type);
        check_binding(checker, parameter->local, type, true);
    }
}

static const Ty *walk_body(Checker *checker, const Function *function) {
    Exit exit = {.found = simple(checker, TY_NEVER), .fit = FIT_SURE};
    if (function->result)
        exit.declared = ty_of_annotation(&checker->types, function->result);
    checker->exit = &exit;
    checker->has_widened = checker->has_diverged = false;
    checker->error_count = checker->matches.count = 0;

    check_trait_method(checker, function);
    bind_parameters(checker, function);
    record_exit(checker, check_expr(checker, function->body, exit.declared));
    record_fit(checker, function->body, exit.fit);
    checker->exit = NULL;
    return exit.found;
}

// Gives the type of the body's value.
static const Ty *check_function(Checker *checker, const Function *function) {
    bool was_dynamic = checker->is_dynamic;
    size_t doubtful_count = checker->doubtful.count;
    const Ty *type;
    int walks = 0;
    do {
        checker->is_dynamic = was_dynamic;
        checker->doubtful.count = doubtful_count;
        checker->stops_inferring = ++walks >= MAX_WALKS;
        type = walk_body(checker, function);
    } while (checker->has_widened);

    if (checker->error_count) {
        checker->is_reporting = true;
        walk_body(checker, function);
        checker->is_reporting = false;
    }
    for (size_t i = 0; i < checker->matches.count; i++)
        check_exhaustive(&checker->coverage, checker->matches.items[i]);
    return type;
}

static void check_bodies(Checker *checker) {
    const Function *functions = checker->unit->functions;
    for (const Function *function = functions; function; function = function->next_in_unit)
        checker->has_own_to_string |= function->impl && name_is(function->name, "to_string");
    // Constants go first, so that functions know the types of those without an annotation.
    for (const Stmt *each = checker->unit->top->body->block.statements; each; each = each->next) {
        const Item *item = each->item;
        if (item && item->kind == ITEM_CONST)
            checker->constants[item->function->id] = check_function(checker, item->function);
    }
    for (const Function *function = functions; function; function = function->next_in_unit)
        if (!checker->constants[function->id])
            check_function(checker, function);
}

static void check_pass(Unit *unit, void *is_static) {
    Checker checker = {.unit = unit, .scratch.unit = unit};
    ty_start(&checker.types, unit, &checker.scratch);
    start_coverage(&checker.coverage, unit, &checker.scratch);
    checker.bindings = NEW_ARRAY(unit, Binding, unit->local_count);
    checker.constants = NEW_ARRAY(unit, const Ty *, unit->function_count);

    read_capabilities(&checker);
    check_entry_point(unit);
    check_bodies(&checker);
    checker.is_dynamic |= unit->main && unit->main->count; // it is called with no arguments
    report_unused_capabilities(&checker);

    *(bool *)is_static = !checker.is_dynamic;
    for (size_t i = 0; i < checker.doubtful.count; i++)
        checker.doubtful.items[i]->is_proven = !checker.is_dynamic;
}

bool check_unit_statically(Unit *unit, bool *is_static) {
    *is_static = false;
    size_t stack = (size_t)unit->height * PASS_FRAME_BYTES + SEARCH_STACK_BYTES;
    return run_pass_with_stack(unit, stack, check_pass, is_static);
}

bool check_unit(Unit *unit) {
    bool is_static;
    return check_unit_statically(unit, &is_static);
}
