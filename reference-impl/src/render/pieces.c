// The source as a row of tokens and comments.
#include "base/text.h"
#include "render/format.h"

typedef struct {
    Lexer lexer;
    Pieces pieces; // `items` is NULL while they are only counted
    uint32_t open; // the innermost open bracket; each one's `partner` is the next, for now
    uint8_t newlines;
} Reader;

static bool is_space(char c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static void add_piece(Reader *reader, unsigned kind, Span span) {
    Piece *items = reader->pieces.items;
    uint32_t index = reader->pieces.count++;
    if (!items)
        return;
    Piece *piece = &items[index];
    *piece = (Piece){.span = span, .kind = (uint8_t)kind, .newlines = reader->newlines};
    reader->newlines = 0;
    if (is_opener(piece)) {
        piece->partner = reader->open;
        reader->open = index;
    } else if (is_closer(piece)) {
        piece->partner = reader->open;
        reader->open = items[piece->partner].partner;
        items[piece->partner].partner = index;
    }
}

static void read_all(Unit *unit, Reader *reader) {
    Lexer *lexer = &reader->lexer;
    *lexer = start_lexer(unit, unit->source);
    if (lexer->at)
        add_piece(reader, PIECE_LINE_COMMENT, (Span){0, lexer->at});
    for (;;) {
        const char *text = unit->source.bytes;
        for (; is_space(text[lexer->at]); lexer->at++)
            if (text[lexer->at] == '\n' && reader->newlines < 2)
                reader->newlines++;
        uint32_t start = lexer->at;
        if (skip_comment(lexer)) {
            add_piece(reader, text[start + 1] == '/' ? PIECE_LINE_COMMENT : PIECE_BLOCK_COMMENT,
                      (Span){start, lexer->at});
            continue;
        }
        Token token = next_token(lexer);
        add_piece(reader, token.kind, token.span);
        if (token.kind == TOKEN_END)
            return;
    }
}

Pieces read_pieces(Unit *unit) {
    Reader reader = {0};
    read_all(unit, &reader);
    reader = (Reader){.pieces.items = NEW_ARRAY(unit, Piece, reader.pieces.count)};
    read_all(unit, &reader);
    return reader.pieces;
}

static bool is_needless(const Piece *piece) {
    if (piece->kind == TOKEN_SEMICOLON)
        return !piece->ends_line;
    if (piece->kind != TOKEN_COMMA)
        return false;
    for (piece++; is_comment(piece);)
        piece++;
    return piece->allows_comma;
}

// The last piece is a separator. Moves it above the comments before it, unless they share its line.
static void lift_separator(Pieces pieces) {
    Piece *last = &pieces.items[pieces.count - 1], *first = last;
    bool spans_lines = last->newlines;
    for (; is_comment(first - 1); first--)
        spans_lines |= first[-1].newlines != 0;
    if (!spans_lines)
        return;
    Piece separator = *last;
    memmove(first + 1, first, (size_t)(last - first) * sizeof *first);
    *first = separator;
    first->newlines = 0;
}

Pieces tidy_pieces(Unit *unit, Pieces pieces) {
    size_t room = pieces.count;
    for (uint32_t i = 0; i < pieces.count; i++)
        room += pieces.items[i].adds_comma || pieces.items[i].kind == TOKEN_GREATER_EQUAL;
    Pieces tidy = {NEW_ARRAY(unit, Piece, room), 0};
    uint8_t owed = 0; // line ends before a piece that was dropped or lifted
    for (uint32_t i = 0; i < pieces.count; i++) {
        Piece piece = pieces.items[i];
        piece.newlines = piece.newlines > owed ? piece.newlines : owed;
        owed = piece.newlines;
        if (is_needless(&pieces.items[i]))
            continue;
        // In `let x: Option<Int>= ...` one token ends the type and starts the value.
        if (piece.kind == TOKEN_GREATER_EQUAL && piece.role != ROLE_OPERATOR) {
            tidy.items[tidy.count++] = (Piece){.kind = TOKEN_GREATER, .newlines = piece.newlines};
            piece = (Piece){.kind = TOKEN_ASSIGN};
        }
        tidy.items[tidy.count++] = piece;
        if (piece.kind == TOKEN_COMMA || piece.kind == TOKEN_SEMICOLON)
            lift_separator(tidy);
        if (!is_comment(&tidy.items[tidy.count - 1]) || is_comment(&piece))
            owed = 0;
        if (piece.adds_comma)
            tidy.items[tidy.count++] = (Piece){.kind = TOKEN_COMMA};
    }
    return tidy;
}

NcsText piece_text(const Unit *unit, const Piece *piece) {
    if (piece->kind >= FIRST_KEYWORD && !is_comment(piece))
        return text_of(token_spelling((TokenKind)piece->kind));
    NcsText text = text_slice(unit->source, piece->span.start, piece->span.end);
    while (piece->kind == PIECE_LINE_COMMENT && is_space(text.bytes[text.length - 1]))
        text.length--;
    return text;
}
