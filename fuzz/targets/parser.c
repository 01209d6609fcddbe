// Fuzzes the lexer, the parser and the formatter, in both profiles. An input is a script.
#include "support.h"
#include "target.h"

static bool comes_next(NcsText source, size_t at, const char *string) {
    return text_starts_with(text_slice(source, at, source.length), text_of(string));
}

// Each of these is given the start of a token or comment, and gives its end.

static size_t skip_quoted(NcsText source, size_t at) {
    char quote = source.bytes[at++];
    while (at < source.length && source.bytes[at] != quote)
        at += source.bytes[at] == '\\' ? 2 : 1;
    return at + 1;
}

// A label's quote stands alone.
static size_t skip_char(NcsText source, size_t at) {
    size_t end = at + 1;
    if (end < source.length)
        next_char(source, &end);
    bool is_char = comes_next(source, at, "'\\") || comes_next(source, end, "'");
    return is_char ? skip_quoted(source, at) : at + 1;
}

static size_t skip_line(NcsText source, size_t at) {
    NcsText rest = text_slice(source, at, source.length);
    return at + take_piece(&rest, '\n').length;
}

static size_t skip_block_comment(NcsText source, size_t at) {
    int depth = 0;
    do {
        int change = comes_next(source, at, "/*") - comes_next(source, at, "*/");
        depth += change;
        at += change ? 2 : 1;
    } while (depth > 0 && at < source.length);
    return at;
}

// The shebang and comments of a source that lexes, one a line and without white space. The
// formatter finds comments with the lexer, so this does not.
static Buffer list_comments(NcsText source) {
    Buffer comments = new_buffer();
    for (size_t at = 0; at < source.length;) {
        char first = source.bytes[at];
        size_t end = at;
        if (first == '/' && comes_next(source, at, "/*"))
            end = skip_block_comment(source, at);
        else if (first == '/' ? comes_next(source, at, "//")
                              : at == 0 && first == '#' && !comes_next(source, at, "#!["))
            end = skip_line(source, at);

        if (end > at) {
            for (; at < end; at++)
                if ((uint8_t)source.bytes[at] > ' ')
                    buffer_add_char(&comments, source.bytes[at]);
            buffer_add_char(&comments, '\n');
        } else if (first == '"') {
            at = skip_quoted(source, at);
        } else {
            at = first == '\'' ? skip_char(source, at) : at + 1;
        }
    }
    return comments;
}

// All that formatting must keep.
typedef struct {
    Buffer tree, comments, formatted;
} Reading;

static bool render(NcsVm *vm, NcsRendering rendering, NcsText source, Buffer *copy) {
    NcsText text;
    bool rendered = ncs_render(vm, rendering, source.bytes, source.length, &text);
    *copy = new_buffer();
    add_text(copy, text);
    return rendered;
}

static bool read_script(NcsVm *vm, NcsText source, Reading *reading) {
    *reading = (Reading){0};
    if (!render(vm, NCS_RENDER_AST, source, &reading->tree))
        return false;
    reading->comments = list_comments(ncs_source(vm));
    EXPECT(render(vm, NCS_RENDER_FORMATTED, source, &reading->formatted), "formats",
           "a script parses and cannot be formatted: %s", ncs_error(vm)->message);
    return true;
}

static void free_reading(Reading *reading) {
    buffer_free(&reading->tree);
    buffer_free(&reading->comments);
    buffer_free(&reading->formatted);
}

static void expect_kept(const char *oracle, const Buffer *before, const Buffer *after) {
    EXPECT(buffers_equal(before, after), oracle, "formatting changed\n%.*s\ninto\n%.*s",
           SHOWN(buffer_text(before)), SHOWN(buffer_text(after)));
}

static void check_formatted(NcsVm *vm, const Reading *before) {
    NcsText formatted = buffer_text(&before->formatted);
    Reading after;
    EXPECT(read_script(vm, formatted, &after), "same-tree",
           "the formatted script does not parse: %s\n%.*s", ncs_error(vm)->message,
           SHOWN(formatted));
    expect_kept("same-tree", &before->tree, &after.tree);
    expect_kept("comments-kept", &before->comments, &after.comments);
    expect_kept("idempotent", &before->formatted, &after.formatted);
    free_reading(&after);
}

static void check_refusal(const NcsVm *vm) {
    const NcsDiagnostic *error = ncs_error(vm);
    EXPECT(error && *error->message, "error-place", "a script is refused with no reason");
    NcsText source = ncs_source(vm);
    EXPECT(error->start <= error->end && error->end <= source.length, "error-place",
           "the span %u..%u is outside the source", error->start, error->end);
    uint32_t line = 0;
    NcsText last_line = {0};
    for (NcsText before = text_slice(source, 0, error->start); before.bytes; line++)
        last_line = take_piece(&before, '\n');
    size_t column = count_chars(last_line) + 1;
    EXPECT(error->line == line && error->column == column, "error-place",
           "`%s` starts at %u:%zu, not at %u:%u", error->message, line, column, error->line,
           error->column);
}

// The whole source is lexed first, so the lexer alone must give the same lex error, or none.
static void check_lexer_agrees(NcsVm *vm, NcsText source) {
    bool is_lex_error = ncs_error(vm) && strcmp(ncs_error(vm)->phase, "lex") == 0;
    NcsDiagnostic parsed = is_lex_error ? *ncs_error(vm) : (NcsDiagnostic){.kind = "no lex error"};
    NcsText tokens;
    bool lexes = ncs_render(vm, NCS_RENDER_TOKENS, source.bytes, source.length, &tokens);
    EXPECT(lexes ? !is_lex_error
                 : is_lex_error && ncs_error(vm)->code == parsed.code &&
                       ncs_error(vm)->start == parsed.start,
           "lex-first", "the parser gives %s, and the lexer alone %s", parsed.kind,
           lexes ? "none" : ncs_error(vm)->kind);
}

static void fuzz_profile(NcsProfile profile, NcsText source) {
    NcsVm *vm = ncs_new(profile, NULL, NULL);
    Reading reading;
    bool parses = read_script(vm, source, &reading);
    if (!parses)
        check_refusal(vm);
    check_lexer_agrees(vm, source);
    bool has_sound_header = ncs_load_header(vm, source.bytes, source.length);
    if (parses) {
        EXPECT(has_sound_header, "header-alone", "a script parses, and its header alone does not");
        check_formatted(vm, &reading);
    }
    free_reading(&reading);
    ncs_free(vm);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size <= MAX_INPUT_BYTES) {
        fuzz_profile(NCS_V1, (NcsText){(const char *)data, size});
        fuzz_profile(NCS_COMPAT, (NcsText){(const char *)data, size});
    }
    return 0;
}
