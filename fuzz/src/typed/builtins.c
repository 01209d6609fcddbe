// The table of built-in categories, and those that steer the search: expressions, statements,
// and changes to the context. fuzz/recipes/README.md says what each is for.
#include "typed/marks.h"
#include "typed/writer.h"

#include <string.h>

enum {
    LEAF_PERCENT = 20,
    MAX_MAIN_STATEMENTS = 40,
};

bool write_expression_of(Writer *writer, TypeId type) {
    if (type == NONE)
        return false;
    int depth = writer->context.depth;
    bool compound = depth > 0 && writer->fuel > 0 && !dice_chance(&writer->dice, LEAF_PERCENT);
    writer->context.depth = depth > 0 ? depth - 1 : 0;
    bool written = (compound && write_category(writer, writer->landmarks.compound, type)) ||
                   write_category(writer, writer->landmarks.leaf, type);
    writer->context.depth = depth;
    return written;
}

static bool write_expression(Writer *writer, Expansion *expansion, const Piece *hole) {
    return write_expression_of(writer, type_choose(writer, hole->type, expansion->bound));
}

// Literals alone: the same wherever and however often it stands.
static bool write_value(Writer *writer, Expansion *expansion, const Piece *hole) {
    TypeId type = type_choose(writer, hole->type, expansion->bound);
    Context context = writer->context;
    writer->context.depth = 0;
    writer->context.visible_from = writer->progress.variable_count;
    bool written = write_expression_of(writer, type);
    writer->context = context;
    return written;
}

// Before a block, a brace would be taken for the block's, so any brace gets parentheses.
static bool write_head(Writer *writer, Expansion *expansion, const Piece *hole) {
    size_t start = writer->out.length;
    if (!write_expression(writer, expansion, hole))
        return false;
    int sections = 0;
    for (const char *at = writer->out.bytes + start; *at; at++) {
        sections += (*at == MARK_SECTION) - (*at == MARK_SECTION_END);
        if (*at == '{' && sections == 0) {
            parenthesise(writer, start);
            break;
        }
    }
    return true;
}

void end_statement(Writer *writer) {
    if (writer->out.bytes[writer->out.length - 1] == '}')
        draft_add_char(&writer->out, MARK_BLOCK_END);
    draft_add_char(&writer->out, '\n');
}

static void write_statement(Writer *writer, const Category *category) {
    unsigned permit = writer->progress.permit;
    writer->progress.permit = writer->context.allowed;
    draft_add_char(&writer->out, MARK_STATEMENT);
    write_category(writer, category, NONE);
    end_statement(writer);
    writer->progress.permit = permit;
}

static bool write_statements(Writer *writer) {
    int most = writer->out.length < writer->size_aim ? 3 : 1;
    for (int left = dice_between(&writer->dice, 1, most); left > 0; left--)
        write_statement(writer, writer->landmarks.statement);
    return true;
}

static bool write_main_statements(Writer *writer) {
    size_t mistake_at = dice_below(&writer->dice, writer->size_aim);
    bool mistake_due = writer->with_mistake;
    draft_add_char(&writer->out, MARK_STATEMENT);
    for (int i = 0; i < MAX_MAIN_STATEMENTS && writer->out.length < writer->size_aim; i++) {
        if (mistake_due && writer->out.length >= mistake_at) {
            write_statement(writer, writer->landmarks.mistake);
            mistake_due = false;
        }
        write_statement(writer, writer->landmarks.statement);
    }
    if (mistake_due)
        write_statement(writer, writer->landmarks.mistake);
    return true;
}

// Inside an expression, statements change no outer variable that another operand might read, and
// print or jump only by taking the permit of the statement around them.
static bool enter_operand(Writer *writer) {
    Context *context = &writer->context;
    if (context->unordered)
        return true;
    context->frozen_below = writer->progress.variable_count;
    context->allowed = writer->progress.permit;
    writer->progress.permit = 0;
    return true;
}

// Lets the operands of a recipe that prints or jumps do so too: they certainly come first.
static bool renew_permit(Writer *writer) {
    writer->progress.permit = writer->context.allowed;
    return true;
}

static bool be_quiet(Writer *writer) {
    writer->progress.permit = writer->context.allowed = 0;
    return true;
}

static bool allow_any_order(Writer *writer) {
    writer->context.unordered = true;
    return true;
}

static bool start_pattern(Writer *writer) {
    writer->context.shadowable_below = writer->progress.variable_count;
    return true;
}

static bool enter_loop(Writer *writer) {
    writer->context.may_break = writer->context.repeats = true;
    return true;
}

// A plain `break` would give such a loop a value of the wrong type.
static bool enter_value_loop(Writer *writer) {
    writer->context.may_break = false;
    writer->context.repeats = true;
    return true;
}

static bool is_in_loop(Writer *writer) {
    return writer->context.may_break;
}

static bool runs_once(Writer *writer) {
    return !writer->context.repeats;
}

// What a loop stores may not depend on a string or list, or it could double at each round.
static bool keep_steady(Writer *writer) {
    writer->context.scalars_only |= writer->context.repeats;
    return true;
}

static bool write_known_label(Writer *writer) {
    draft_add(&writer->out, (char[]){'\'', MARK_NAME, 'l', '\0'});
    draft_add_int(&writer->out, writer->context.label);
    return writer->context.label != 0;
}

static bool write_new_label(Writer *writer) {
    writer->context.label = ++writer->progress.next_serial;
    return write_known_label(writer);
}

static bool match_return_type(Writer *writer, Expansion *expansion, const Piece *hole) {
    return type_match(writer, hole->type, writer->context.returns, expansion->bound);
}

// Turns the text kept last into a string literal.
static bool write_quoted(Writer *writer) {
    static const char special[] = {'"', '\\', '\t', '\r', MARK_RAW_NEWLINE}, escaped[] = "\"\\trn";
    draft_add_char(&writer->out, '"');
    for (size_t i = writer->last_kept; i < writer->kept.length; i++) {
        const char *found = memchr(special, writer->kept.bytes[i], sizeof special);
        if (found)
            draft_add_char(&writer->out, '\\');
        draft_add_bytes(&writer->out, found ? &escaped[found - special] : &writer->kept.bytes[i],
                        1);
    }
    draft_add_char(&writer->out, '"');
    return true;
}

// Drops, doubles or replaces one ASCII character of the text kept last.
static bool damage_kept(Writer *writer) {
    static const char strays[] = {',', ':', '"', '\\', '[', ']', '{', '}', '0', '-', '.', 'e', ' '};
    Draft *kept = &writer->kept;
    size_t at = writer->last_kept + dice_below(&writer->dice, kept->length - writer->last_kept);
    if (at == kept->length || (unsigned char)kept->bytes[at] >= 0x80)
        return false;
    switch (dice_below(&writer->dice, 3)) {
    case 0:
        memmove(kept->bytes + at, kept->bytes + at + 1, --kept->length - at);
        break;
    case 1:
        draft_add_char(kept, ' ');
        memmove(kept->bytes + at + 1, kept->bytes + at, kept->length - at - 1);
        break;
    default:
        kept->bytes[at] = PICK(&writer->dice, strays);
    }
    return true;
}

static bool add_mark(Writer *writer, char mark) {
    draft_add_char(&writer->out, mark);
    return true;
}

static bool mark_main(Writer *writer) {
    draft_add(&writer->out, "fn ");
    return add_mark(writer, MARK_MAIN);
}

static bool mark_block_end(Writer *writer) {
    return add_mark(writer, MARK_BLOCK_END);
}

static bool mark_body_start(Writer *writer) {
    return add_mark(writer, MARK_BODY_START);
}

static bool mark_body_end(Writer *writer) {
    return add_mark(writer, MARK_BODY_END);
}

const Builtin *builtin_named(Word name) {
    static const Builtin builtins[] = {
        {"expression", .typed = write_expression},
        {"value", .typed = write_value},
        {"head", .typed = write_head},
        {"nominal", .typed = write_nominal},
        {"variable", .typed = write_variable},
        {"assignable", .typed = write_assignable},
        {"unfrozen", .typed = write_unfrozen},
        {"fresh", .typed = write_fresh},
        {"fresh-mutable", .typed = write_fresh_mutable},
        {"shadow", .typed = write_shadow},
        {"parameter", .typed = write_parameter},
        {"new-function", .typed = write_function_name},
        {"new-constant", .typed = write_constant_name},
        {"known-call", .typed = write_known_call},
        {"known-constant", .typed = write_known_constant},
        {"returning", .typed = match_return_type},
        {"statements", .plain = write_statements},
        {"main-statements", .plain = write_main_statements},
        {"show-scope", .plain = write_shown_scope},
        {"subject", .plain = write_subject},
        {"new-label", .plain = write_new_label},
        {"known-label", .plain = write_known_label},
        {"enter-operand", .plain = enter_operand},
        {"enter-loop", .plain = enter_loop},
        {"enter-value-loop", .plain = enter_value_loop},
        {"enter-pattern", .plain = start_pattern},
        {"renew", .plain = renew_permit},
        {"quiet", .plain = be_quiet},
        {"any-order", .plain = allow_any_order},
        {"steady", .plain = keep_steady},
        {"in-loop", .plain = is_in_loop},
        {"once", .plain = runs_once},
        {"edge", .plain = write_edge},
        {"positive-edge", .plain = write_positive_edge},
        {"fitting", .plain = write_fitting_operation},
        {"overflowing", .plain = write_overflowing_operation},
        {"quoted", .plain = write_quoted},
        {"damage", .plain = damage_kept},
        {"fn-main", .plain = mark_main},
        {"block-end", .plain = mark_block_end},
        {"body-start", .plain = mark_body_start},
        {"body-end", .plain = mark_body_end},
    };
    for (size_t i = 0; i < COUNT(builtins); i++)
        if (word_is(name, builtins[i].name))
            return &builtins[i];
    return NULL;
}
