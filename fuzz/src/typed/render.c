#include "typed/render.h"

#include "typed/marks.h"

#include <string.h>

// Resolves the marks of one rendering.
typedef struct {
    Transform transform;
    Dice *dice;
    Draft *out;
    bool has_main;
    size_t shift; // of the letter that a new name starts with
} Unmarker;

const char *transform_name(Transform transform) {
    static const char *const names[TRANSFORM_COUNT] = {"none",          "rename",     "dead-code",
                                                       "wrap-function", "wrap-block", "reformat"};
    return names[transform];
}

static bool has_entry(const Draft *section, const char *entry, size_t length) {
    const char *end = section->bytes + section->length;
    for (const char *at = section->bytes; (at = memmem(at, (size_t)(end - at), entry, length));
         at++)
        if (at == section->bytes || at[-1] == '\n')
            return true;
    return false;
}

// Sorts the text up to the end of the current section, and returns what follows that.
static const char *sort_section(Parts *parts, Section section, const char *at) {
    Draft *pending = &parts->pending;
    size_t start = pending->length;
    for (;;) {
        size_t length = strcspn(at, (char[]){MARK_SECTION, MARK_SECTION_END, '\0'});
        draft_add_bytes(pending, at, length);
        at += length;
        if (*at != MARK_SECTION)
            break;
        at = sort_section(parts, (Section)(at[1] - '0'), at + 2);
    }
    draft_add_char(pending, '\n');
    if (!has_entry(&parts->sections[section], pending->bytes + start, pending->length - start))
        draft_add(&parts->sections[section], pending->bytes + start);
    draft_cut(pending, start);
    return at + 1;
}

void parts_sort(Parts *parts, const Draft *marked) {
    for (size_t i = 0; i < SECTION_COUNT; i++)
        draft_cut(&parts->sections[i], 0);
    sort_section(parts, SECTION_BODY, marked->bytes);
}

static bool encodes(const Parts *parts, const char *option) {
    return strstr(parts->sections[SECTION_ENCODE].bytes, option) != NULL;
}

static void add_header(const Draft *entries, Draft *out) {
    if (entries->length == 0)
        return;
    draft_add(out, "#![capabilities(");
    for (const char *at = entries->bytes; at[1]; at++)
        draft_add_bytes(out, *at == '\n' ? ", " : at, *at == '\n' ? 2 : 1);
    draft_add(out, ")]\n");
}

static void join_sections(Parts *parts) {
    const Draft *sections = parts->sections;
    bool main_first = encodes(parts, "main-first");
    draft_cut(&parts->joined, 0);
    if (!encodes(parts, "no-header"))
        add_header(&sections[SECTION_HEADER], &parts->joined);
    draft_add(&parts->joined, sections[main_first ? SECTION_BODY : SECTION_ITEM].bytes);
    draft_add(&parts->joined, sections[main_first ? SECTION_ITEM : SECTION_BODY].bytes);
    draft_add(&parts->joined, sections[SECTION_EPILOGUE].bytes);
}

static void add_dead_code(const Unmarker *unmarker) {
    static const char *const statements[] = {
        "if false {\nprint(\"dead\");\n}\n",
        "let unused = [1, 2];\n",
        "while false {\nprint(1 / 0);\n}\n",
        "for unused in [] {\nprint(\"dead\");\n}\n",
        "loop {\nbreak;\n}\n",
        "match 1 {\n0 => print(\"dead\"),\n_ => (),\n}\n",
        "{\nlet a = \"dead\";\nlet b = a;\n}\n",
    };
    if (unmarker->transform == TRANSFORM_DEAD_CODE && dice_chance(unmarker->dice, 60))
        draft_add(unmarker->out, PICK(unmarker->dice, statements));
}

// A prefix that depends on the name keeps names distinct, and changes their order.
static void add_name_prefix(const Unmarker *unmarker, char initial) {
    if (unmarker->transform != TRANSFORM_RENAME)
        return;
    draft_add_char(unmarker->out, (char)('a' + ((size_t)initial * 7 + unmarker->shift) % 26));
    draft_add(unmarker->out, "r_");
}

static void add_wrapping(const Unmarker *unmarker, bool opening) {
    bool makes_main = unmarker->transform == TRANSFORM_WRAP_FUNCTION && !unmarker->has_main;
    if (makes_main && opening)
        draft_add(unmarker->out, "fn main() ");
    if (makes_main || unmarker->transform == TRANSFORM_WRAP_BLOCK)
        draft_add(unmarker->out, opening ? "{\n" : "\n}");
}

// Whether a block ends its statement before one of these, or a comment that hides one, is a
// question for the recipes that ask it on purpose.
static bool could_continue_expression(const char *text) {
    text += strspn(text, (char[]){'\n', MARK_STATEMENT, '\0'});
    return *text && strchr("([-/", *text);
}

static void unmark(Unmarker *unmarker, const char *text) {
    static const char marks[] = {
        MARK_NAME, MARK_STATEMENT, MARK_BLOCK_END, MARK_MAIN, MARK_BODY_START, MARK_BODY_END, '\0'};
    bool wraps = unmarker->transform == TRANSFORM_WRAP_FUNCTION;
    for (;; text++) {
        size_t length = strcspn(text, marks);
        draft_add_bytes(unmarker->out, text, length);
        text += length;
        if (*text == '\0')
            break;
        if (*text == MARK_NAME) {
            add_name_prefix(unmarker, text[1]);
        } else if (*text == MARK_STATEMENT) {
            add_dead_code(unmarker);
        } else if (*text == MARK_BLOCK_END) {
            draft_add(unmarker->out, could_continue_expression(text + 1) ? ";" : "");
        } else if (*text == MARK_MAIN) {
            unmarker->has_main = true;
            draft_add(unmarker->out, wraps ? "wrapped" : "main");
        } else {
            add_wrapping(unmarker, *text == MARK_BODY_START);
        }
    }
    if (wraps && unmarker->has_main)
        draft_add(unmarker->out, "fn main() {\nwrapped()\n}\n");
}

// Drops empty lines and indents the rest.
static void lay_out(const char *text, const char *line_end, Draft *out) {
    int depth = 0;
    while (*(text += strspn(text, "\n"))) {
        size_t length = strcspn(text, "\n");
        char last = text[length - 1];
        depth -= text[0] == '}';
        for (int i = 0; i < depth; i++)
            draft_add(out, "    ");
        draft_add_bytes(out, text, length);
        draft_add(out, line_end);
        depth += last == '{';
        text += length;
    }
}

static void restore_raw_newlines(Draft *source) {
    for (char *at = source->bytes; (at = strchr(at, MARK_RAW_NEWLINE));)
        *at = '\n';
}

void parts_render(Parts *parts, Transform transform, Dice *dice, Draft *source) {
    const char *line_end = encodes(parts, "crlf") ? "\r\n" : "\n";
    Unmarker unmarker = {transform, dice, &parts->unmarked, .shift = dice_below(dice, 26)};
    join_sections(parts);
    draft_cut(&parts->unmarked, 0);
    unmark(&unmarker, parts->joined.bytes);

    draft_cut(source, 0);
    draft_add(source, encodes(parts, "bom") ? "\xef\xbb\xbf" : "");
    lay_out(parts->sections[SECTION_PROLOGUE].bytes, line_end, source);
    if (transform == TRANSFORM_REFORMAT) {
        draft_cut(&parts->joined, 0);
        lay_out(parts->unmarked.bytes, "\n", &parts->joined);
        reformat(parts->joined.bytes, dice, source);
    } else {
        lay_out(parts->unmarked.bytes, line_end, source);
        if (encodes(parts, "no-final-newline") && source->length >= strlen(line_end))
            draft_cut(source, source->length - strlen(line_end));
    }
    restore_raw_newlines(source);
}

void parts_free(Parts *parts) {
    for (size_t i = 0; i < SECTION_COUNT; i++)
        draft_free(&parts->sections[i]);
    draft_free(&parts->pending);
    draft_free(&parts->joined);
    draft_free(&parts->unmarked);
}
