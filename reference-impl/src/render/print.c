// Breaks the groups that do not fit, outermost first, and writes the text. One pass measures and
// one prints, so the time is linear.
#include "base/text.h"
#include "render/format.h"

typedef struct {
    Step *begin;
    size_t start;         // the width of all steps before it
    bool has_forced_line; // anywhere inside, so far
} Measure;

typedef struct {
    size_t indent;
    bool is_broken;
} Group;

typedef struct {
    const Unit *unit;
    Buffer *out;
    size_t column, indent;
    bool has_text;
} Printer;

static uint32_t narrow(size_t width) {
    return width > LINE_WIDTH ? LINE_WIDTH + 1 : (uint32_t)width;
}

static size_t flat_width(const Step *step) {
    return step->kind == STEP_TEXT ? step->width : step->kind == STEP_LINE && step->has_space;
}

// Gives each STEP_END the width of what follows it up to the next place for a break.
static void measure_tails(Steps steps) {
    size_t tail = 0;
    for (size_t i = steps.count; i-- > 0;) {
        Step *step = &steps.items[i];
        if (step->kind == STEP_END)
            step->width = narrow(tail);
        else if (step->kind == STEP_LINE || step->kind == STEP_COMMA)
            tail = step->kind == STEP_COMMA;
        else
            tail += flat_width(step);
    }
}

// A group with a block in its last item is measured only up to that block, so that
// `print(match x {` stays together. One with a place for a break after a block always breaks.
static void measure_line(Measure *open, size_t depth, const Step *line, size_t position) {
    Measure *own = &open[depth];
    bool is_own = line->indent == INDENT_INNER || line->indent == INDENT_OUTER;
    if (depth && is_own && (line->is_forced || (own->has_forced_line && !line->is_last)))
        own->begin->is_forced = true;
    for (; line->is_forced && depth && !open[depth].has_forced_line; depth--) {
        open[depth].has_forced_line = true;
        open[depth].begin->width = narrow(position - open[depth].start);
    }
}

static void measure_groups(Unit *unit, Steps steps) {
    Measure *open = NEW_ARRAY(unit, Measure, steps.depth + 1);
    size_t depth = 0, position = 0;
    for (Step *step = steps.items; step < steps.items + steps.count; step++) {
        if (step->kind == STEP_BEGIN) {
            open[++depth] = (Measure){step, position, false};
        } else if (step->kind == STEP_LINE) {
            measure_line(open, depth, step, position);
        } else if (step->kind == STEP_END) {
            const Measure *group = &open[depth--];
            if (!group->has_forced_line)
                group->begin->width = narrow(position - group->start + step->width);
        }
        position += flat_width(step);
    }
}

static void put(Printer *printer, char c) {
    buffer_add_char(printer->out, c);
    printer->column = c == '\n' ? 0 : printer->column + !is_continuation(c);
}

// Turns CRLF into LF. In a string CR CR LF must stay: it reads as CR LF, which would read as LF.
static void print_piece(Printer *printer, const Piece *piece) {
    NcsText text = piece_text(printer->unit, piece);
    // A source that starts with a NUL in every other byte is taken for UTF-16.
    if (!printer->has_text && text.length > 3 && !text.bytes[1] && !text.bytes[3])
        put(printer, '\n');
    printer->has_text = true;
    for (size_t at = 0; at < text.length;) {
        size_t end = at;
        while (end < text.length && text.bytes[end] == '\r')
            end++;
        if (end < text.length && text.bytes[end] == '\n' && (is_comment(piece) || end - at == 1))
            at = end;
        for (; at <= end && at < text.length; at++)
            put(printer, text.bytes[at]);
    }
}

static void print_line(Printer *printer, const Step *line, const Group *group, bool is_top) {
    if (!line->is_forced && !group->is_broken) {
        if (line->has_space)
            put(printer, ' ');
        return;
    }
    if (!printer->has_text)
        return;
    if (line->indent == INDENT_INNER || line->indent == INDENT_OUTER)
        printer->indent =
            group->indent + (line->indent == INDENT_INNER && !is_top ? INDENT_WIDTH : 0);
    if (line->is_blank)
        put(printer, '\n');
    put(printer, '\n');
    size_t indent = printer->indent + (line->indent == INDENT_CONTINUED ? INDENT_WIDTH : 0);
    while (printer->column < indent)
        put(printer, ' ');
}

void print_steps(Unit *unit, Steps steps, Buffer *out) {
    measure_tails(steps);
    measure_groups(unit, steps);
    Printer printer = {.unit = unit, .out = out};
    Group *const top = NEW_ARRAY(unit, Group, steps.depth + 1);
    Group *group = top;
    for (const Step *step = steps.items; step < steps.items + steps.count && !out->failed; step++) {
        switch (step->kind) {
        case STEP_TEXT:
            if (step->has_space)
                put(&printer, ' ');
            print_piece(&printer, step->piece);
            break;
        case STEP_BEGIN:
            *++group = (Group){printer.indent,
                               step->is_forced || printer.column + step->width > LINE_WIDTH};
            break;
        case STEP_END:
            printer.indent = group->indent;
            group--;
            break;
        case STEP_LINE:
            print_line(&printer, step, group, group == top);
            break;
        default:
            if (group->is_broken)
                put(&printer, ',');
        }
    }
}
