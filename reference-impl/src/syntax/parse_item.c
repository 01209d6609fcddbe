// Items (manual 6.1, 9, 12, 13).
#include "syntax/parser.h"

// generics = "<" identifier { "," identifier } ">"
static NameList *parse_generics(Parser *p) {
    NameList *generics = NULL;
    if (consume(p, TOKEN_LESS)) {
        NameList **tail = &generics;
        do
            APPEND(tail, parse_name(p));
        while (consume(p, TOKEN_COMMA));
        expect(p, TOKEN_GREATER);
    }
    return generics;
}

// identifier [ ":" type ]. Manual 12 makes a field's type optional, as a parameter's is.
static Member *parse_member(Parser *p, uint32_t index) {
    Member *member = NEW(p->unit, Member);
    member->span = p->token.span;
    member->index = index;
    bool is_self = name_is(p->token.name, "self");
    member->name = expect_name(p);
    if (!is_self && consume(p, TOKEN_COLON))
        member->type = parse_type(p);
    return member;
}

// param_list = param { "," param } [ "," ]
// param = "self" | identifier [ ":" type ]
static void parse_parameters(Parser *p, Function *function) {
    expect(p, TOKEN_OPEN_PAREN);
    function->has_self = at(p, TOKEN_SELF);
    Member **tail = &function->parameters;
    for (; more_items(p, TOKEN_CLOSE_PAREN, function->count); function->count++) {
        if (at(p, TOKEN_SELF))
            p->token.kind = TOKEN_NAME;
        APPEND(tail, parse_member(p, function->count));
    }
}

// fn_item = "fn" identifier [ generics ] "(" [ param_list ] ")" [ "->" type ] block
static Function *parse_function(Parser *p) {
    uint32_t start = p->token.span.start;
    uint32_t outer = begin_subtree(p);
    Function *function = NEW(p->unit, Function);
    expect(p, TOKEN_FN);
    function->name = expect_name(p);
    function->generics = parse_generics(p);
    parse_parameters(p, function);
    if (consume(p, TOKEN_ARROW))
        function->result = parse_type(p);
    function->body = parse_block(p);
    function->span = span_from(p, start);
    function->height = p->height;
    end_subtree(p, outer, 1);
    return function;
}

static void parse_function_item(Parser *p, Item *item) {
    item->function = parse_function(p);
    item->name = item->function->name;
}

// const_item = "const" identifier [ ":" type ] "=" expr ";"
static void parse_const(Parser *p, Item *item) {
    uint32_t start = advance(p).span.start;
    Function *function = item->function = NEW(p->unit, Function);
    item->name = function->name = expect_name(p);
    if (consume(p, TOKEN_COLON))
        function->result = parse_type(p);
    expect(p, TOKEN_ASSIGN);
    function->body = parse_expr(p);
    expect(p, TOKEN_SEMICOLON);
    function->span = span_from(p, start);
    function->height = p->height;
}

static Variant *new_variant(Parser *p, const Item *item) {
    Variant *variant = NEW(p->unit, Variant);
    variant->item = item;
    variant->index = item->count;
    variant->span = p->token.span;
    variant->name = expect_name(p);
    return variant;
}

// struct_item = "struct" identifier [ generics ]
//               ( "{" [ field_def { "," field_def } [ "," ] ] "}" | ";" )
static void parse_struct(Parser *p, Item *item) {
    advance(p);
    Variant *shape = item->variants = new_variant(p, item);
    item->count = 1;
    item->name = shape->name;
    item->generics = parse_generics(p);
    if (consume(p, TOKEN_SEMICOLON))
        return;
    expect(p, TOKEN_OPEN_BRACE);
    shape->form = FORM_NAMED;
    Member **tail = &shape->members;
    for (; more_items(p, TOKEN_CLOSE_BRACE, shape->count); shape->count++)
        APPEND(tail, parse_member(p, shape->count));
}

static Member *parse_position(Parser *p, uint32_t index) {
    Member *member = NEW(p->unit, Member);
    member->type = parse_type(p);
    member->span = member->type->span;
    member->index = index;
    return member;
}

// variant = identifier [ "(" type { "," type } ")" | "{" field_def { "," field_def } "}" ]
static Variant *parse_variant(Parser *p, const Item *item) {
    Variant *variant = new_variant(p, item);
    if (!at(p, TOKEN_OPEN_PAREN) && !at(p, TOKEN_OPEN_BRACE))
        return variant;
    bool is_named = advance(p).kind == TOKEN_OPEN_BRACE;
    variant->form = is_named ? FORM_NAMED : FORM_TUPLE;
    Member **tail = &variant->members;
    do
        APPEND(tail, (is_named ? parse_member : parse_position)(p, variant->count++));
    while (consume(p, TOKEN_COMMA));
    expect(p, is_named ? TOKEN_CLOSE_BRACE : TOKEN_CLOSE_PAREN);
    variant->span.end = p->previous_end;
    return variant;
}

// enum_item = "enum" identifier [ generics ] "{" [ variant { "," variant } [ "," ] ] "}"
static void parse_enum(Parser *p, Item *item) {
    advance(p);
    item->name = expect_name(p);
    item->generics = parse_generics(p);
    expect(p, TOKEN_OPEN_BRACE);
    Variant **tail = &item->variants;
    for (; more_items(p, TOKEN_CLOSE_BRACE, item->count); item->count++)
        APPEND(tail, parse_variant(p, item));
}

// impl_item = "impl" [ identifier "for" ] type "{" { fn_item } "}"
// The trait may have arguments, for `impl From<A> for B`.
static void parse_impl(Parser *p, Item *item) {
    advance(p);
    item->type = parse_type(p);
    if (item->type->kind == TYPE_NAMED && !item->type->path.segments->next &&
        consume(p, TOKEN_FOR)) {
        item->trait = item->type;
        item->type = parse_type(p);
    }
    expect(p, TOKEN_OPEN_BRACE);
    for (Function **tail = &item->function; !consume(p, TOKEN_CLOSE_BRACE);)
        APPEND(tail, parse_function(p));
}

// use_item = "use" path ";"
static void parse_use(Parser *p, Item *item) {
    advance(p);
    item->path = parse_path(p, NULL);
    for (const NameList *segment = item->path.segments; segment; segment = segment->next)
        item->name = segment->name;
    expect(p, TOKEN_SEMICOLON);
}

static const struct {
    ItemKind kind;
    void (*parse)(Parser *, Item *);
} item_rules[TOKEN_KIND_COUNT] = {
    [TOKEN_FN] = {ITEM_FUNCTION, parse_function_item},
    [TOKEN_CONST] = {ITEM_CONST, parse_const},
    [TOKEN_STRUCT] = {ITEM_STRUCT, parse_struct},
    [TOKEN_ENUM] = {ITEM_ENUM, parse_enum},
    [TOKEN_IMPL] = {ITEM_IMPL, parse_impl},
    [TOKEN_USE] = {ITEM_USE, parse_use},
};

// item = fn_item | struct_item | enum_item | const_item | impl_item | use_item
Item *parse_item(Parser *p) {
    TokenKind keyword = p->token.kind;
    if (!item_rules[keyword].parse)
        return NULL;
    uint32_t start = p->token.span.start;
    uint32_t outer = begin_nested(p);
    Item *item = NEW(p->unit, Item);
    item->kind = item_rules[keyword].kind;
    item_rules[keyword].parse(p, item);
    item->span = span_from(p, start);
    end_nested(p, outer);
    return item;
}
