// What every script starts with: the built-in enums and the effect families.
#include "base/text.h"
#include "syntax/parser.h"
#include "syntax/resolver.h"

// Manual 5.3.
#define CORE_ENUMS                                                                                 \
    "enum Option<T> { Some(T), None } enum Result<T, E> { Ok(T), Err(E) }"                         \
    "use Option::Some; use Option::None; use Result::Ok; use Result::Err;"

// Manual 14.2 names the enums; their variants are a ruling.
#define ERROR_ENUMS                                                                                \
    "enum IoError { Other(String), NotFound, PermissionDenied }"                                   \
    "enum NetError { Other(String) } enum AiError { Other(String) }"                               \
    "enum ConfigError { Other(String) }"                                                           \
    "enum ParseError { Other(String), Invalid, OutOfRange, Empty }"                                \
    "enum CapabilityError { Denied(String) }"

// Manual 24 gives the namespaces but no functions, so these go by how a function's name starts.
// The first row that fits wins.
static const struct {
    const char *module, *prefix, *capability;
} lattice[] = {
    {"fs", "write", "fs.write"},
    {"fs", "append", "fs.write"},
    {"fs", "create", "fs.write"},
    {"fs", "remove", "fs.write"},
    {"fs", "delete", "fs.write"},
    {"fs", "rename", "fs.write"},
    {"fs", "mkdir", "fs.write"},
    {"fs", "", "fs.read"},
    {"net", "listen", "net.listen"},
    {"net", "bind", "net.listen"},
    {"net", "accept", "net.listen"},
    {"net", "", "net.connect"},
    {"config", "write", "config.write"},
    {"config", "set", "config.write"},
    {"config", "", "config.read"},
    {"ai", "", "ai.invoke"},
    {"proc", "", "proc.spawn"},
    {"time", "", "time"},
    {"rand", "", "rand"},
};

const char *lattice_capability(const Name *module, const Name *function) {
    for (size_t i = 0; i < COUNT_OF(lattice); i++)
        if (name_is(module, lattice[i].module) &&
            text_starts_with(name_text(function), text_of(lattice[i].prefix)))
            return lattice[i].capability;
    return NULL;
}

Item *effect_error(const Unit *unit, const Name *module) {
    if (name_is(module, "net"))
        return unit->prelude.net_error;
    if (name_is(module, "ai"))
        return unit->prelude.ai_error;
    return name_is(module, "config") ? unit->prelude.config_error : unit->prelude.io_error;
}

Stmt *parse_prelude(Unit *unit) {
    Parser parser;
    start_parser(&parser, unit,
                 text_of(unit->profile->standard_errors ? CORE_ENUMS ERROR_ENUMS : CORE_ENUMS));
    Stmt *statements = parse_top(&parser)->body->block.statements;

    Prelude *prelude = &unit->prelude;
    Item **enums[] = {&prelude->option,      &prelude->result,          &prelude->io_error,
                      &prelude->net_error,   &prelude->ai_error,        &prelude->config_error,
                      &prelude->parse_error, &prelude->capability_error};
    size_t count = 0;
    for (Stmt *stmt = statements; stmt; stmt = stmt->next) {
        if (stmt->item->kind != ITEM_ENUM)
            continue;
        stmt->item->is_standard_error = !stmt->item->generics;
        *enums[count++] = stmt->item;
    }
    return statements;
}
