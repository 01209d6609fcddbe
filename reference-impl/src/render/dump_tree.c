// `ncs ast`: a line for each node, its children indented under it, as docs/tools.md describes.
// Layout, comments, parentheses and the spelling of literals leave no trace in it.
#include "base/number.h"
#include "base/text.h"
#include "render/escape.h"
#include "syntax/syntax.h"

// Deeper lines show their depth as a number, so that a long chain takes linear room.
#define MAX_INDENT 40

// The frames of the recursive functions must stay small, so those with buffers are kept apart.
#define APART __attribute__((noinline))

static void dump_expr(Buffer *out, uint32_t depth, const Expr *expr);
static void dump_item(Buffer *out, uint32_t depth, const Item *item);

static void add_word(Buffer *out, const char *word) {
    buffer_add_char(out, ' ');
    buffer_add_string(out, word);
}

// Starts a node's line; words may follow. `name` may be NULL.
APART static void add_node(Buffer *out, uint32_t depth, const char *kind, const Name *name) {
    buffer_add_char(out, '\n');
    for (uint32_t i = 0; i < depth && i < MAX_INDENT; i++)
        buffer_add_string(out, "  ");
    if (depth > MAX_INDENT) {
        char room[NUMBER_ROOM];
        NcsText number = format_int(depth, room);
        buffer_add(out, number.bytes, number.length);
        buffer_add_string(out, ": ");
    }
    buffer_add_string(out, kind);
    if (name)
        add_word(out, name->text);
}

static void add_path_node(Buffer *out, uint32_t depth, const char *kind, const Path *path) {
    add_node(out, depth, kind, path->segments->name);
    for (const NameList *segment = path->segments->next; segment; segment = segment->next) {
        buffer_add_string(out, "::");
        buffer_add_string(out, segment->name->text);
    }
}

static void add_quoted(Buffer *out, NcsText text) {
    buffer_add_string(out, " \"");
    add_escaped(out, text, "\"\\");
    buffer_add_char(out, '"');
}

APART static void dump_literal(Buffer *out, uint32_t depth, const Literal *literal) {
    static const char *const kinds[] = {
        [LITERAL_UNIT] = "unit",   [LITERAL_BOOL] = "bool", [LITERAL_INT] = "int",
        [LITERAL_FLOAT] = "float", [LITERAL_CHAR] = "char", [LITERAL_STRING] = "string",
    };
    char room[NUMBER_ROOM];
    add_node(out, depth, kinds[literal->kind], NULL);
    if (literal->kind == LITERAL_BOOL) {
        add_word(out, literal->integer ? "true" : "false");
    } else if (literal->kind == LITERAL_STRING) {
        add_quoted(out, literal->string);
    } else if (literal->kind == LITERAL_CHAR) {
        add_quoted(out, encode_char((uint32_t)literal->integer, room));
    } else if (literal->kind != LITERAL_UNIT) {
        NcsText number = literal->kind == LITERAL_INT ? format_int(literal->integer, room)
                                                      : format_float(literal->real, room);
        buffer_add_char(out, ' ');
        buffer_add(out, number.bytes, number.length);
    }
}

static void dump_types(Buffer *out, uint32_t depth, const Type *type) {
    static const char *const kinds[] = {[TYPE_LIST] = "list-type",
                                        [TYPE_MAP] = "map-type",
                                        [TYPE_TUPLE] = "tuple-type",
                                        [TYPE_OPTIONAL] = "optional-type"};
    for (; type; type = type->next) {
        if (type->kind == TYPE_NAMED)
            add_path_node(out, depth, "type", &type->path);
        else
            add_node(out, depth, kinds[type->kind], NULL);
        dump_types(out, depth + 1, type->arguments);
    }
}

static void dump_pattern(Buffer *out, uint32_t depth, const Pattern *pattern) {
    static const char *const kinds[] = {
        [PATTERN_WILDCARD] = "wildcard",       [PATTERN_BINDING] = "bind",
        [PATTERN_VARIANT] = "variant-pattern", [PATTERN_STRUCT] = "struct-pattern",
        [PATTERN_TUPLE] = "tuple-pattern",     [PATTERN_OR] = "or-pattern",
    };
    if (pattern->field)
        add_node(out, depth++, "field", pattern->field);
    if (pattern->kind == PATTERN_LITERAL)
        dump_literal(out, depth, &pattern->literal);
    else if (pattern->path.segments)
        add_path_node(out, depth, kinds[pattern->kind], &pattern->path);
    else
        add_node(out, depth, kinds[pattern->kind], NULL);
    for (const Pattern *part = pattern->parts; part; part = part->next)
        dump_pattern(out, depth + 1, part);
    if (pattern->has_rest)
        add_node(out, depth + 1, "rest", NULL);
}

static void dump_exprs(Buffer *out, uint32_t depth, const Expr *expr) {
    for (; expr; expr = expr->next)
        dump_expr(out, depth, expr);
}

// A child whose part in its parent would not be clear from its place. Accepts NULL.
static void dump_as(Buffer *out, uint32_t depth, const char *role, const Expr *expr) {
    if (!expr)
        return;
    add_node(out, depth, role, NULL);
    dump_expr(out, depth + 1, expr);
}

static void dump_statements(Buffer *out, uint32_t depth, const Expr *block) {
    for (const Stmt *stmt = block->block.statements; stmt; stmt = stmt->next) {
        if (stmt->kind == STMT_ITEM) {
            dump_item(out, depth, stmt->item);
        } else if (stmt->kind == STMT_LET) {
            add_node(out, depth, stmt->is_mut ? "let mut" : "let", NULL);
            dump_pattern(out, depth + 1, stmt->pattern);
            dump_types(out, depth + 1, stmt->annotation);
            dump_expr(out, depth + 1, stmt->value);
        } else {
            dump_expr(out, depth, stmt->value);
        }
    }
    dump_as(out, depth, "tail", block->block.tail);
}

static void dump_arms(Buffer *out, uint32_t depth, const Arm *arm) {
    for (; arm; arm = arm->next) {
        add_node(out, depth, "arm", NULL);
        dump_pattern(out, depth + 1, arm->pattern);
        dump_as(out, depth + 1, "guard", arm->guard);
        dump_expr(out, depth + 1, arm->body);
    }
}

static void add_label(Buffer *out, const Name *label) {
    if (label) {
        add_word(out, "'");
        buffer_add_string(out, label->text);
    }
}

// The rest of the node's line, then its children.
static void dump_contents(Buffer *out, uint32_t depth, const Expr *expr) {
    switch (expr->kind) {
    case EXPR_LIST:
    case EXPR_TUPLE:
    case EXPR_MAP:
        dump_exprs(out, depth, expr->list.items);
        break;
    case EXPR_UNARY:
    case EXPR_TRY:
    case EXPR_AWAIT:
        if (expr->kind == EXPR_UNARY)
            add_word(out, operator_spelling(expr->unary.op));
        dump_expr(out, depth, expr->unary.operand);
        break;
    case EXPR_BINARY:
    case EXPR_ASSIGN:
    case EXPR_INDEX:
        if (expr->kind != EXPR_INDEX)
            add_word(out, operator_spelling(expr->binary.op));
        if (expr->kind == EXPR_ASSIGN)
            buffer_add_char(out, '=');
        dump_expr(out, depth, expr->binary.left);
        dump_expr(out, depth, expr->binary.right);
        break;
    case EXPR_CALL:
    case EXPR_METHOD:
    case EXPR_FIELD:
        if (expr->kind != EXPR_CALL)
            add_word(out, expr->call.name->text);
        dump_expr(out, depth, expr->call.subject);
        dump_exprs(out, depth, expr->call.arguments);
        break;
    case EXPR_BLOCK:
        dump_statements(out, depth, expr);
        break;
    case EXPR_IF:
        dump_expr(out, depth, expr->branch.condition);
        dump_expr(out, depth, expr->branch.then);
        dump_expr(out, depth, expr->branch.otherwise);
        break;
    case EXPR_MATCH:
        dump_expr(out, depth, expr->match.subject);
        dump_arms(out, depth, expr->match.arms);
        break;
    case EXPR_LOOP:
    case EXPR_WHILE:
    case EXPR_FOR:
        add_label(out, expr->loop.label);
        if (expr->loop.pattern)
            dump_pattern(out, depth, expr->loop.pattern);
        dump_expr(out, depth, expr->loop.head);
        dump_expr(out, depth, expr->loop.body);
        break;
    case EXPR_SCOPE:
    case EXPR_SPAWN:
        if (expr->task.collects)
            add_word(out, "all");
        dump_expr(out, depth, expr->task.body);
        break;
    default:
        add_label(out, expr->jump.label);
        dump_expr(out, depth, expr->jump.value);
    }
}

// Accepts NULL.
static void dump_expr(Buffer *out, uint32_t depth, const Expr *expr) {
    static const char *const kinds[] = {
        [EXPR_LIST] = "list",     [EXPR_TUPLE] = "tuple",
        [EXPR_MAP] = "map",       [EXPR_UNARY] = "unary",
        [EXPR_BINARY] = "binary", [EXPR_ASSIGN] = "assign",
        [EXPR_CALL] = "call",     [EXPR_METHOD] = "method",
        [EXPR_FIELD] = "get",     [EXPR_INDEX] = "index",
        [EXPR_TRY] = "try",       [EXPR_AWAIT] = "await",
        [EXPR_BLOCK] = "block",   [EXPR_IF] = "if",
        [EXPR_MATCH] = "match",   [EXPR_LOOP] = "loop",
        [EXPR_WHILE] = "while",   [EXPR_FOR] = "for",
        [EXPR_BREAK] = "break",   [EXPR_CONTINUE] = "continue",
        [EXPR_RETURN] = "return", [EXPR_SCOPE] = "scope",
        [EXPR_SPAWN] = "spawn",
    };
    if (!expr)
        return;
    if (expr->kind == EXPR_LITERAL) {
        dump_literal(out, depth, &expr->literal);
    } else if (expr->kind == EXPR_PATH) {
        add_path_node(out, depth, "path", &expr->path);
        dump_types(out, depth + 1, expr->type_arguments);
    } else if (expr->kind == EXPR_STRUCT) {
        add_path_node(out, depth, "struct-literal", expr->record.path);
        for (const FieldInit *field = expr->record.fields; field; field = field->next) {
            add_node(out, depth + 1, "field", field->name);
            dump_expr(out, depth + 2, field->value);
        }
    } else {
        add_node(out, depth, kinds[expr->kind], NULL);
        dump_contents(out, depth + 1, expr);
    }
}

static void dump_generics(Buffer *out, uint32_t depth, const NameList *generic) {
    for (; generic; generic = generic->next)
        add_node(out, depth, "generic", generic->name);
}

static void dump_members(Buffer *out, uint32_t depth, const char *kind, const Member *member) {
    for (; member; member = member->next) {
        if (member->name)
            add_node(out, depth, kind, member->name);
        dump_types(out, depth + (member->name != NULL), member->type);
    }
}

static void dump_functions(Buffer *out, uint32_t depth, const char *kind, const Function *each) {
    for (; each; each = each->next) {
        add_node(out, depth, kind, each->name);
        dump_generics(out, depth + 1, each->generics);
        dump_members(out, depth + 1, "parameter", each->parameters);
        dump_types(out, depth + 1, each->result);
        dump_expr(out, depth + 1, each->body);
    }
}

static void dump_item(Buffer *out, uint32_t depth, const Item *item) {
    switch (item->kind) {
    case ITEM_FUNCTION:
    case ITEM_CONST:
        dump_functions(out, depth, item->kind == ITEM_CONST ? "const" : "fn", item->function);
        break;
    case ITEM_STRUCT:
        add_node(out, depth, item->variants->form == FORM_UNIT ? "unit-struct" : "struct",
                 item->name);
        dump_generics(out, depth + 1, item->generics);
        dump_members(out, depth + 1, "field", item->variants->members);
        break;
    case ITEM_ENUM:
        add_node(out, depth, "enum", item->name);
        dump_generics(out, depth + 1, item->generics);
        for (const Variant *variant = item->variants; variant; variant = variant->next) {
            add_node(out, depth + 1, "variant", variant->name);
            dump_members(out, depth + 2, "field", variant->members);
        }
        break;
    case ITEM_IMPL:
        add_node(out, depth, "impl", NULL);
        if (item->trait)
            add_node(out, depth + 1, "trait", NULL);
        dump_types(out, depth + 2, item->trait);
        dump_types(out, depth + 1, item->type);
        dump_functions(out, depth + 1, "fn", item->function);
        break;
    case ITEM_USE:
        add_path_node(out, depth, "use", &item->path);
    }
}

static void dump_unit(Unit *unit, void *out) {
    buffer_add_string(out, "script");
    if (unit->has_header)
        add_node(out, 1, "header", NULL);
    for (const Declaration *entry = unit->header; entry; entry = entry->next) {
        add_node(out, 2, "capability", entry->name);
        NcsText scope = entry->capability.scope;
        if (entry->capability.scope_is_integer) {
            buffer_add_char(out, ' ');
            buffer_add(out, scope.bytes, scope.length);
        } else if (scope.bytes) {
            add_quoted(out, scope);
        }
    }
    dump_statements(out, 1, unit->top->body);
    buffer_add_char(out, '\n');
}

bool render_ast(Unit *unit, Buffer *out) {
    return run_pass(unit, dump_unit, out);
}
