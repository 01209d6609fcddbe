// Chooses recipes and fills in their holes.
#include "typed/marks.h"
#include "typed/writer.h"

#include <ctype.h>
#include <string.h>

#define SIDE_EFFECTS (MAKES_OUTPUT | JUMPS)

enum {
    MAX_CANDIDATES = 256,
    ITEM_DEPTH = 2,
};

// The rest is set when first needed: clearing it all shows in the running time.
static void start_expansion(Expansion *expansion) {
    for (size_t i = 0; i < TYPE_VARIABLES; i++)
        expansion->bound[i] = NONE;
    expansion->filled_slots = 0;
    expansion->serial = 0;
    expansion->section = SECTION_BODY;
}

void parenthesise(Writer *writer, size_t start) {
    Draft *out = &writer->out;
    draft_add(out, "))");
    memmove(out->bytes + start + 1, out->bytes + start, out->length - start - 2);
    out->bytes[start] = '(';
    writer->level = LEVEL_ATOM;
}

// An item sees no locals and no loops, and may print only if the place that calls it may.
static void enter_item(Writer *writer, Expansion *expansion) {
    Context *context = &writer->context;
    Progress *progress = &writer->progress;
    expansion->outer_context = *context;
    expansion->outer_progress = *progress;
    expansion->callable = (Callable){0};
    size_t count = progress->variable_count;
    *context = (Context){.depth = context->depth < ITEM_DEPTH ? context->depth + 1 : ITEM_DEPTH,
                         .nesting = context->nesting,
                         .visible_from = count,
                         .scope_start = count,
                         .allowed = JUMPS | (progress->permit & MAKES_OUTPUT),
                         .returns = NONE};
    progress->permit = context->allowed;
    progress->made_output = false;
    progress->next_name = 0; // caller and callee use the same names, to bring out leaks
}

static void leave_item(Writer *writer, Expansion *expansion) {
    Progress *progress = &writer->progress;
    const Progress *outer = &expansion->outer_progress;
    expansion->callable.makes_output = progress->made_output;
    if (expansion->callable.serial && progress->callable_count < MAX_CALLABLES)
        writer->callables[progress->callable_count++] = expansion->callable;
    progress->permit = progress->made_output ? 0 : outer->permit;
    progress->made_output |= outer->made_output;
    progress->variable_count = outer->variable_count;
    progress->next_name = outer->next_name;
    writer->context = expansion->outer_context;
}

static void switch_section(Writer *writer, Expansion *expansion, Section section) {
    if (expansion->section != SECTION_BODY)
        draft_add_char(&writer->out, MARK_SECTION_END);
    if (expansion->section == SECTION_ITEM)
        leave_item(writer, expansion);
    expansion->section = section;
    if (section == SECTION_ITEM)
        enter_item(writer, expansion);
    if (section != SECTION_BODY) {
        draft_add_char(&writer->out, MARK_SECTION);
        draft_add_char(&writer->out, (char)('0' + section));
    }
}

static void write_name(Writer *writer, Expansion *expansion, const Piece *name) {
    Draft *out = &writer->out;
    if (expansion->filled_slots >> name->slot & 1) {
        draft_add_bytes(out, writer->kept.bytes + expansion->slots[name->slot].start,
                        expansion->slots[name->slot].length);
        return;
    }
    if (!expansion->serial)
        expansion->serial = ++writer->progress.next_serial;
    // The names of types show in the output, so they cannot be renamed.
    bool is_type = isupper((unsigned char)name->text.start[0]);
    if (!is_type)
        draft_add_char(out, MARK_NAME);
    draft_add_bytes(out, name->text.start, name->text.length);
    draft_add_char(out, '_');
    draft_add_int(out, expansion->serial);
}

static bool fill_hole(Writer *writer, Expansion *expansion, const Piece *hole) {
    const Builtin *builtin = hole->category->builtin;
    if (builtin)
        return builtin->typed ? builtin->typed(writer, expansion, hole) : builtin->plain(writer);
    TypeId type = hole->type ? type_choose(writer, hole->type, expansion->bound) : NONE;
    return (!hole->type || type != NONE) && write_category(writer, hole->category, type);
}

static bool write_hole(Writer *writer, Expansion *expansion, const Piece *hole) {
    Draft *out = &writer->out;
    size_t start = out->length;
    writer->level = LEVEL_ATOM;
    if (!fill_hole(writer, expansion, hole))
        return false;
    if (writer->level < hole->level)
        parenthesise(writer, start);
    if (hole->slot == NONE)
        return true;
    expansion->slots[hole->slot].start = writer->last_kept = writer->kept.length;
    expansion->slots[hole->slot].length = out->length - start;
    expansion->filled_slots |= 1u << hole->slot;
    draft_add_bytes(&writer->kept, out->bytes + start, out->length - start);
    if (hole->silent)
        draft_cut(out, start);
    return true;
}

static bool write_piece(Writer *writer, Expansion *expansion, const Piece *piece) {
    switch (piece->kind) {
    case PIECE_TEXT:
        draft_add_bytes(&writer->out, piece->text.start, piece->text.length);
        break;
    case PIECE_NUMBER:
        draft_add_int(&writer->out, dice_between(&writer->dice, piece->low, piece->high));
        break;
    case PIECE_CODE_POINT:
        if (piece->low == '\n')
            draft_add_char(&writer->out, MARK_RAW_NEWLINE);
        else
            draft_add_code_point(&writer->out, (uint32_t)piece->low);
        break;
    case PIECE_NAME:
        write_name(writer, expansion, piece);
        break;
    case PIECE_SECTION:
        switch_section(writer, expansion, (Section)piece->low);
        break;
    case PIECE_HOLE:
        return write_hole(writer, expansion, piece);
    }
    return true;
}

static void begin_recipe(Writer *writer, const Recipe *recipe) {
    Progress *progress = &writer->progress;
    for (size_t i = 0; i < recipe->feature_count; i++)
        feature_set_add(&progress->used, recipe->features[i]);
    if (recipe->expected_error.length > 0)
        progress->mistake = recipe;
    if ((recipe->flags & SIDE_EFFECTS) && !writer->context.unordered)
        progress->permit = 0;
    progress->made_output |= (recipe->flags & MAKES_OUTPUT) != 0;
    writer->context.nesting += (recipe->flags & NESTS) != 0;
    if (recipe->flags & OPENS_SCOPE)
        writer->context.scope_start = progress->variable_count;
    writer->fuel--;
}

bool write_recipe(Writer *writer, const Recipe *recipe, TypeId type) {
    Expansion expansion;
    start_expansion(&expansion);
    if (recipe->type && !type_match(writer, recipe->type, type, expansion.bound))
        return false;
    const Form *form = recipe->forms;
    for (size_t skip = dice_below(&writer->dice, recipe->form_count); skip > 0; skip--)
        form = form->next;
    if (form->signs & writer->barred_signs)
        return false;
    Context context = writer->context;
    Progress progress = writer->progress;
    size_t length = writer->out.length, kept = writer->kept.length;

    begin_recipe(writer, recipe);
    writer->progress.signs |= form->signs;
    bool fits = true;
    for (const Piece *piece = form->pieces; piece && fits; piece = piece->next)
        fits = write_piece(writer, &expansion, piece);

    writer->context = context;
    writer->kept.length = kept;
    if (recipe->level != NONE || form->has_text)
        writer->level = recipe->level != NONE ? recipe->level : LEVEL_ATOM;
    if (recipe->flags & OPENS_SCOPE)
        writer->progress.variable_count = progress.variable_count;
    if (!fits) {
        writer->progress = progress;
        draft_cut(&writer->out, length);
    }
    return fits;
}

// The flags of recipes that cannot stand at this place.
static unsigned barred_flags(const Writer *writer) {
    bool has_room = writer->context.nesting < MAX_NESTING && writer->fuel > 0 &&
                    writer->out.length < writer->size_aim;
    return (SIDE_EFFECTS & ~writer->progress.permit) | (has_room ? 0 : NESTS);
}

bool write_category(Writer *writer, const Category *category, TypeId type) {
    const MenuEntry *candidates[MAX_CANDIDATES];
    size_t count = 0, total = 0, end = writer->menu_start[category->index + 1];
    unsigned barred = barred_flags(writer);
    uint32_t shape = type == NONE ? UINT32_MAX : (uint32_t)1 << writer->types[type].shape;
    for (size_t i = writer->menu_start[category->index]; i < end && count < MAX_CANDIDATES; i++) {
        const MenuEntry *entry = &writer->menu[i];
        bool possible = ((entry->flags & barred) == 0) & ((entry->shapes & shape) != 0);
        candidates[count] = entry;
        count += possible;
        total += (size_t)possible * entry->weight;
    }
    while (count > 0) {
        size_t roll = dice_below(&writer->dice, total), pick = 0;
        while (total > 0 && roll >= candidates[pick]->weight)
            roll -= candidates[pick++]->weight;
        if (write_recipe(writer, candidates[pick]->recipe, type))
            return true;
        total -= candidates[pick]->weight;
        candidates[pick] = candidates[--count];
    }
    return false;
}
