// Works out, for each symbol, what generation and matching need to know. Each fact only ever
// moves one way, so repeating the passes until nothing changes ends.
#include "grammar/grammar.h"

#include <string.h>

#define ENDLESS UINT32_MAX
#define TOO_COSTLY ((uint32_t)GRAMMAR_MAX_SHORTEST * BYTE_COST)

static uint32_t add_costs(uint32_t a, uint32_t b) {
    if (a == ENDLESS || b == ENDLESS)
        return ENDLESS;
    return a + b < TOO_COSTLY ? a + b : TOO_COSTLY;
}

static const Symbol *first_part(const Symbol *symbol) {
    return symbol->kind == SYMBOL_RULE ? symbol->rule->body : symbol->child;
}

static bool update_cost(Symbol *symbol) {
    bool is_choice = symbol->kind == SYMBOL_CHOICE;
    bool is_optional = symbol->kind == SYMBOL_REPEAT && symbol->low == 0;
    size_t bytes = symbol->kind == SYMBOL_RANGE ? 1 : symbol->text.length;
    uint32_t cost = is_choice ? ENDLESS : (uint32_t)bytes * BYTE_COST, height = 0;
    for (const Symbol *part = first_part(symbol); part && !is_optional; part = part->next) {
        if (!is_choice) {
            cost = add_costs(cost, part->cost);
            height = part->height > height ? part->height : height;
        } else if (part->weight > 0 && part->cost < cost) {
            cost = part->cost;
            height = part->height;
        }
    }
    cost = add_costs(cost, 1);
    if (cost >= symbol->cost)
        return false;
    symbol->cost = cost;
    symbol->height = height + 1;
    return true;
}

static bool update_bounded(Symbol *symbol) {
    if (symbol->bounded)
        return false;
    for (const Symbol *part = first_part(symbol); part; part = part->next)
        if (!part->bounded && part->weight > 0)
            return false;
    symbol->bounded = true;
    return true;
}

static void add_first_bytes(Symbol *symbol, uint32_t low, uint32_t high) {
    for (uint32_t byte = low; byte <= high; byte++)
        symbol->first[byte / 64] |= (uint64_t)1 << (byte % 64);
}

static void set_leaf_start(Symbol *symbol) {
    if (symbol->kind == SYMBOL_RANGE) {
        add_first_bytes(symbol, symbol->low < 0x80 ? symbol->low : 0x80,
                        symbol->high < 0x80 ? symbol->high : 0xff);
    } else if (symbol->kind == SYMBOL_TERMINAL) {
        // Between tokens, white space in a terminal is layout, which matching passes over.
        size_t blanks = symbol->lexical ? 0 : strspn(symbol->text.bytes, " \t\r\n");
        unsigned char byte = (unsigned char)symbol->text.bytes[blanks];
        symbol->nullable = blanks == symbol->text.length;
        if (!symbol->nullable)
            add_first_bytes(symbol, byte, byte);
    }
}

static bool update_start(Symbol *symbol) {
    if (symbol->kind == SYMBOL_TERMINAL || symbol->kind == SYMBOL_RANGE)
        return false;
    bool is_choice = symbol->kind == SYMBOL_CHOICE, nullable = !is_choice, changed = false;
    for (const Symbol *part = first_part(symbol); part; part = part->next) {
        for (size_t i = 0; i < COUNT(symbol->first); i++) {
            changed |= (part->first[i] & ~symbol->first[i]) != 0;
            symbol->first[i] |= part->first[i];
        }
        nullable = is_choice ? nullable || part->nullable : part->nullable;
        if (!is_choice && !nullable)
            break;
    }
    nullable |= symbol->kind == SYMBOL_REPEAT && symbol->low == 0;
    changed |= nullable != symbol->nullable;
    symbol->nullable = nullable;
    return changed;
}

static void repeat_until_settled(Grammar *grammar, bool (*update)(Symbol *)) {
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = 0; i < grammar->symbol_count; i++)
            changed |= update(grammar->symbols[i]);
    }
}

static const char *problem_of(const Symbol *body) {
    if (body->cost == ENDLESS)
        return "never ends: each alternative has weight 0 or needs a rule that never ends";
    if (body->cost >= TOO_COSTLY)
        return "has no text shorter than 65536 bytes";
    if (body->height > GRAMMAR_MAX_HEIGHT)
        return "nests more than 1000 symbols deep in its shortest text";
    return NULL;
}

const Rule *grammar_analyse(Grammar *grammar, const char **problem) {
    for (size_t i = 0; i < grammar->symbol_count; i++) {
        grammar->symbols[i]->cost = ENDLESS;
        set_leaf_start(grammar->symbols[i]);
    }
    repeat_until_settled(grammar, update_cost);
    // From the last: a rule is more often the cause than the earlier ones that use it.
    for (size_t i = grammar->rule_count; i-- > 0;) {
        *problem = problem_of(grammar->rules[i]->body);
        if (*problem)
            return grammar->rules[i];
    }
    repeat_until_settled(grammar, update_bounded);
    repeat_until_settled(grammar, update_start);
    return NULL;
}
