// Writes a random text of a grammar.
//
// Each symbol is given an allowance, which a sequence shares among its recursive items, so that
// a text is as rich at its end as at its start. Past the hard limits every choice takes its
// cheapest alternative, which costs less than the choice itself: that is why derivation ends.
#include "grammar/grammar.h"

enum {
    MAX_REPEATS = 64,
    // A sequence plans this many items ahead; a repeat after them gets its least count.
    PLANNED_ITEMS = 64,
    // Bounds the C stack, whatever the groups inside the rules.
    MAX_FRAMES = 4000,
    // The start rule's repeats run about once for this many bytes of the size aimed at.
    BYTES_PER_TOP_ITEM = 50,
};

typedef struct {
    const Symbol *start;
    Dice *dice;
    Draft *out;
    int64_t spent, hard_limit;
    int depth_left, frames;
    bool space_due;
} Deriver;

static void derive(Deriver *deriver, const Symbol *symbol, int64_t allowance);

static bool must_finish(const Deriver *deriver) {
    return deriver->spent > deriver->hard_limit || deriver->depth_left <= 0 ||
           deriver->frames > MAX_FRAMES;
}

static bool affordable(const Symbol *symbol, int64_t allowance) {
    if (symbol->cost >= GRAMMAR_MAX_SHORTEST * BYTE_COST)
        return false;
    return symbol->bounded || symbol->cost <= allowance;
}

static void start_token(Deriver *deriver, char first) {
    Draft *out = deriver->out;
    if (deriver->space_due && first != '\n' && out->bytes[out->length - 1] != '\n')
        draft_add_char(out, ' ');
    deriver->space_due = false;
}

static void derive_leaf(Deriver *deriver, const Symbol *leaf) {
    deriver->spent += leaf->cost;
    if (leaf->kind == SYMBOL_RANGE) {
        uint32_t code = leaf->low + (uint32_t)dice_below(deriver->dice, leaf->high - leaf->low + 1);
        start_token(deriver, ' ');
        draft_add_code_point(deriver->out, code >= 0xd800 && code <= 0xdfff ? leaf->low : code);
    } else if (leaf->text.length > 0) {
        start_token(deriver, leaf->text.bytes[0]);
        draft_add_bytes(deriver->out, leaf->text.bytes, leaf->text.length);
    }
}

static const Symbol *choose(Deriver *deriver, const Symbol *choice, int64_t allowance) {
    const Symbol *option;
    size_t total = 0;
    if (allowance < choice->cost)
        allowance = choice->cost;
    for (option = choice->child; option; option = option->next)
        total += affordable(option, allowance) ? option->weight : 0;
    if (total == 0 || must_finish(deriver)) {
        for (option = choice->child; option->next; option = option->next)
            if (option->weight > 0 && option->cost < choice->cost)
                break;
        return option;
    }
    size_t roll = dice_below(deriver->dice, total);
    for (option = choice->child;; option = option->next) {
        size_t share = affordable(option, allowance) ? option->weight : 0;
        if (roll < share)
            return option;
        roll -= share;
    }
}

// How often an item of a sequence will stand. What that costs comes out of `*spare`.
static uint32_t plan_count(Deriver *deriver, const Symbol *item, bool at_top, int64_t *spare) {
    if (item->kind != SYMBOL_REPEAT)
        return 1;
    uint32_t count = item->low;
    int64_t top_items = at_top && item->high > 1 ? *spare / BYTE_COST / BYTES_PER_TOP_ITEM : 0;
    size_t certain = dice_below(deriver->dice, (size_t)(top_items > 0 ? top_items + 1 : 1));
    while (count < item->high && !must_finish(deriver) && affordable(item->child, *spare) &&
           (count < certain || (count < MAX_REPEATS && dice_chance(deriver->dice, 50)))) {
        *spare -= item->child->cost;
        count++;
    }
    return count;
}

static const Symbol *unrepeated(const Symbol *item) {
    return item->kind == SYMBOL_REPEAT ? item->child : item;
}

// Derives the items from `first` up to `end`, which are those of `parent` or `parent` itself.
static void derive_items(Deriver *deriver, const Symbol *parent, const Symbol *first,
                         const Symbol *end, int64_t allowance) {
    uint32_t counts[PLANNED_ITEMS];
    int64_t spare = allowance - parent->cost, growing = 0;
    size_t planned = 0, index = 0, start = deriver->out->length;
    for (const Symbol *item = first; item != end && planned < PLANNED_ITEMS; item = item->next) {
        counts[planned] = plan_count(deriver, item, parent == deriver->start, &spare);
        growing += item->bounded ? 0 : counts[planned];
        planned++;
    }
    for (const Symbol *item = first; item != end; item = item->next, index++) {
        const Symbol *part = unrepeated(item);
        uint32_t least = part == item ? 1 : item->low;
        uint32_t count = index < planned ? counts[index] : least;
        for (uint32_t i = 0; i < count && (i < least || !must_finish(deriver)); i++) {
            int64_t share = part->bounded || growing == 0 || spare < 0 ? 0 : spare / growing--;
            int64_t before = deriver->spent;
            deriver->space_due |= !parent->lexical && deriver->out->length > start;
            derive(deriver, part, part->cost + share);
            spare -= part->bounded ? 0 : deriver->spent - before - part->cost;
        }
    }
    if (deriver->out->length > start)
        deriver->space_due = false;
}

static void derive(Deriver *deriver, const Symbol *symbol, int64_t allowance) {
    deriver->frames++;
    switch (symbol->kind) {
    case SYMBOL_TERMINAL:
    case SYMBOL_RANGE:
        derive_leaf(deriver, symbol);
        break;
    case SYMBOL_RULE:
        deriver->depth_left--;
        derive(deriver, symbol->rule->body, allowance - 1);
        deriver->depth_left++;
        break;
    case SYMBOL_CHOICE:
        derive(deriver, choose(deriver, symbol, allowance), allowance - 1);
        break;
    case SYMBOL_SEQUENCE:
        derive_items(deriver, symbol, symbol->child, NULL, allowance);
        break;
    case SYMBOL_REPEAT:
        derive_items(deriver, symbol, symbol, symbol->next, allowance);
        break;
    }
    deriver->spent++;
    deriver->frames--;
}

void grammar_derive(const Grammar *grammar, const Symbol *symbol, DeriveLimits limits, Dice *dice,
                    Draft *out) {
    int64_t allowance = (int64_t)limits.size * BYTE_COST;
    Deriver deriver = {.start = grammar->rules[0]->body, .dice = dice, .out = out};
    deriver.hard_limit = 4 * allowance;
    deriver.depth_left = limits.max_depth;
    draft_cut(out, out->length);
    derive(&deriver, symbol, allowance);
}
