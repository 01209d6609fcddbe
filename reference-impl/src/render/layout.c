// What stands between each two tokens: nothing, a space or a line, and any comments.
//
// Formatting twice changes nothing because the only layout that is read from the source is the
// line ends beside comments and the blank lines between statements, and both are written back.
#include "base/text.h"
#include "render/format.h"

typedef struct {
    Unit *unit;
    Steps steps;       // `items` is NULL while they are only counted
    size_t depth;      // of groups
    uint8_t *brackets; // the roles of the open ones, `<` included
    size_t open_count;
    bool after_dot; // the token before the last is `.` or `::`
} Layout;

// What the code alone asks for between two tokens.
typedef struct {
    bool is_line;
    Step step; // its `has_space` counts for both
} Gap;

static void add_step(Layout *layout, Step step) {
    if (layout->steps.items)
        layout->steps.items[layout->steps.count] = step;
    layout->steps.count++;
    if (step.kind == STEP_END)
        layout->depth--;
    if (step.kind == STEP_BEGIN && ++layout->depth > layout->steps.depth)
        layout->steps.depth = layout->depth;
}

static void add_steps(Layout *layout, StepKind kind, unsigned count) {
    while (count--)
        add_step(layout, (Step){.kind = (uint8_t)kind});
}

// Of its first line, in characters.
static uint32_t width_of(const Layout *layout, const Piece *piece) {
    NcsText text = piece_text(layout->unit, piece);
    const char *end = memchr(text.bytes, '\n', text.length);
    if (end)
        text.length = (size_t)(end - text.bytes);
    while (end && text.bytes[text.length - 1] == '\r')
        text.length--;
    return (uint32_t)count_chars(text);
}

static void add_text(Layout *layout, const Piece *piece, bool has_space, bool is_measured) {
    uint32_t width = is_measured ? width_of(layout, piece) + has_space : 0;
    add_step(layout,
             (Step){.kind = STEP_TEXT, .piece = piece, .has_space = has_space, .width = width});
}

static bool is_plain(const Piece *piece, TokenKind kind) {
    return piece->kind == kind && piece->role == ROLE_PLAIN;
}

// Whether a `(` or `[` after it starts arguments or an index.
static bool ends_operand(const Layout *layout, const Piece *piece) {
    if (piece->kind >= FIRST_KEYWORD && piece->kind <= LAST_KEYWORD)
        return layout->after_dot || piece->kind == TOKEN_SELF;
    return (piece->kind < FIRST_KEYWORD && piece->kind != TOKEN_LABEL) || is_closer(piece) ||
           piece->kind == TOKEN_QUESTION || is_plain(piece, TOKEN_GREATER);
}

static bool clings_to_next(const Piece *piece) {
    return is_opener(piece) || piece->kind == TOKEN_DOT || piece->kind == TOKEN_COLON_COLON ||
           piece->kind == TOKEN_BANG || is_plain(piece, TOKEN_MINUS) || is_plain(piece, TOKEN_LESS);
}

static bool is_separator(const Piece *piece) {
    return piece->kind == TOKEN_COMMA || piece->kind == TOKEN_SEMICOLON;
}

static bool needs_space(const Layout *layout, const Piece *left, const Piece *right) {
    if (clings_to_next(left) || is_closer(right) || is_separator(right))
        return false;
    if (right->kind == TOKEN_OPEN_PAREN || right->kind == TOKEN_OPEN_BRACKET)
        return !ends_operand(layout, left);
    return right->kind != TOKEN_DOT && right->kind != TOKEN_COLON_COLON &&
           right->kind != TOKEN_COLON && right->kind != TOKEN_QUESTION &&
           !is_plain(right, TOKEN_LESS) && !is_plain(right, TOKEN_GREATER);
}

static Gap line(Indent indent, bool has_space, bool is_forced) {
    return (Gap){true,
                 {.kind = STEP_LINE,
                  .indent = (uint8_t)indent,
                  .has_space = has_space,
                  .is_forced = is_forced}};
}

// `left` is NULL at the start of the source.
static Gap gap_between(const Layout *layout, const Piece *left, const Piece *right) {
    if (!left || right->kind == TOKEN_END)
        return line(INDENT_INNER, false, true);
    if (is_closer(right) && right->role != ROLE_PLAIN) {
        if (is_opener(left) && left + 1 == right)
            return (Gap){0};
        Gap gap = line(INDENT_OUTER, right->kind == TOKEN_CLOSE_BRACE,
                       right->role == ROLE_BODY && !is_opener(left));
        gap.step.is_last = right->role == ROLE_LIST;
        return gap;
    }
    if (is_opener(left) && left->role != ROLE_PLAIN)
        return line(INDENT_INNER, left->kind == TOKEN_OPEN_BRACE, left->role == ROLE_BODY);
    if (left->ends_line)
        return line(INDENT_INNER, true, true);
    Role around = layout->open_count ? layout->brackets[layout->open_count - 1] : ROLE_PLAIN;
    if (left->kind == TOKEN_COMMA && around != ROLE_PLAIN)
        return line(INDENT_INNER, true, around == ROLE_BODY);
    if (right->role == ROLE_OPERATOR || right->role == ROLE_LINK)
        return line(INDENT_INNER, right->role == ROLE_OPERATOR, false);
    return (Gap){.step.has_space = needs_space(layout, left, right)};
}

// The line end that a comment needs before `piece`, which is `right` or another comment.
static void force_line(Layout *layout, Gap gap, const Piece *piece, const Piece *right,
                       bool may_be_blank) {
    Step step = {.kind = STEP_LINE, .is_forced = true};
    if (!gap.is_line) {
        bool is_level =
            is_closer(right) || right->kind == TOKEN_ELSE || right->kind == TOKEN_OPEN_BRACE;
        step.indent = is_level ? INDENT_KEPT : INDENT_CONTINUED;
    } else if (piece == right) {
        step.indent = gap.step.indent;
    }
    step.is_blank =
        may_be_blank && piece->newlines > 1 && !is_closer(piece) && piece->kind != TOKEN_END;
    add_step(layout, step);
}

// The comments from `first`, the gap, and `right`. A comment that shares a line with the code
// after it stays in front of that code. The others keep their own lines, or their place at the end
// of one.
static void add_gap(Layout *layout, const Piece *left, const Piece *first, const Piece *right) {
    Gap gap = gap_between(layout, left, right);
    bool is_ending = is_closer(right) || is_separator(right) || right->kind == TOKEN_END;
    const Piece *leading = right;
    while (!is_ending && leading > first && !leading->newlines)
        leading--;

    bool may_be_blank = gap.step.is_forced && left && !is_opener(left);
    bool must_break = gap.step.is_forced || (!is_ending && leading > first);
    for (const Piece *comment = first; comment < leading; comment++) {
        bool starts_line = comment->newlines || (!left && comment == first);
        bool is_line_comment = comment->kind == PIECE_LINE_COMMENT;
        if (starts_line)
            force_line(layout, gap, comment, right, may_be_blank);
        may_be_blank |= starts_line;
        must_break |= starts_line || is_line_comment;
        bool clings = comment == first && !is_line_comment && left && is_opener(left) &&
                      left->kind != TOKEN_OPEN_BRACE;
        add_text(layout, comment, !starts_line && !clings, !must_break);
    }

    if (must_break)
        force_line(layout, gap, leading, right, may_be_blank);
    else if (gap.is_line)
        add_step(layout, gap.step);
    bool has_space = !must_break && !gap.is_line && gap.step.has_space;
    // Without a space, `/* a */` after `f` or `-` would look like part of it.
    has_space |= leading < right && !must_break && !gap.is_line && !is_opener(left);
    for (; leading < right; leading++, has_space = true)
        add_text(layout, leading, has_space, true);

    add_steps(layout, STEP_BEGIN, right->opens);
    if (right->kind != TOKEN_END)
        add_text(layout, right, has_space, true);
}

static bool has_own_group(const Piece *bracket) {
    return bracket->role == ROLE_LIST || bracket->role == ROLE_BODY;
}

static void add_pieces(Layout *layout, Pieces pieces) {
    const Piece *left = NULL;
    for (const Piece *first = pieces.items; first < pieces.items + pieces.count; first = left + 1) {
        const Piece *right = first;
        while (is_comment(right))
            right++;
        if (right->allows_comma && !is_opener(left))
            add_steps(layout, STEP_COMMA, 1);
        add_gap(layout, left, first, right);

        if (is_opener(right) || is_plain(right, TOKEN_LESS))
            layout->brackets[layout->open_count++] = right->role;
        if (is_closer(right) || is_plain(right, TOKEN_GREATER))
            layout->open_count--;
        if (has_own_group(right))
            add_steps(layout, is_opener(right) ? STEP_BEGIN : STEP_END, 1);
        add_steps(layout, STEP_END, right->closes);
        layout->after_dot = left && (left->kind == TOKEN_DOT || left->kind == TOKEN_COLON_COLON);
        left = right;
    }
}

Steps lay_out(Unit *unit, Pieces pieces) {
    Layout layout = {.unit = unit, .brackets = NEW_ARRAY(unit, uint8_t, pieces.count)};
    add_pieces(&layout, pieces);
    layout.steps = (Steps){.items = NEW_ARRAY(unit, Step, layout.steps.count)};
    add_pieces(&layout, pieces);
    return layout.steps;
}
