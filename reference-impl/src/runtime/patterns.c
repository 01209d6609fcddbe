// Patterns and `match` (manual 11).
#include "runtime/node.h"

// A prepared pattern.
struct Matcher {
    PatternKind kind;
    uint32_t slot; // of a binding
    uint32_t count;
    NcsKind value_kind; // that a tuple, a struct or a variant must have
    const Matcher *next, *parts;
    const String *type, *variant; // `type` is NULL if the pattern names no enum
    const String *field;          // as a part of a struct pattern
    Value literal;
};

typedef struct CaseArm {
    const struct CaseArm *next;
    const Matcher *matcher;
    const Node *guard, *body;
    Slots slots;
    uint32_t cost;
} CaseArm;

static bool matches_inside(const Matcher *matcher, Frame *frame, Value value);

// Binds as it goes, so a failed match may leave some of its locals set.
static ALWAYS_INLINE bool matches(const Matcher *matcher, Frame *frame, Value value) {
    if (matcher->kind != PATTERN_BINDING)
        return matcher->kind == PATTERN_WILDCARD || matches_inside(matcher, frame, value);
    store(frame->vm, &frame->slots[matcher->slot], retain(value));
    return true;
}

static ALWAYS_INLINE bool items_match(const Matcher *matcher, Frame *frame, const Object *object) {
    if (object->header.count != matcher->count)
        return false;
    const Value *item = object->items;
    for (const Matcher *part = matcher->parts; part; part = part->next)
        if (!matches(part, frame, *item++))
            return false;
    return true;
}

static ALWAYS_INLINE bool names_match(const Matcher *matcher, Value value) {
    if (value.kind != matcher->value_kind)
        return false;
    const Shape *shape = value.object->shape;
    return shape->variant == matcher->variant && (shape->type == matcher->type || !matcher->type);
}

static ALWAYS_INLINE bool variant_matches(const Matcher *matcher, Frame *frame, Value value) {
    return names_match(matcher, value) && !value.object->shape->is_named &&
           items_match(matcher, frame, value.object);
}

static bool fields_match(const Matcher *matcher, Frame *frame, const Object *object) {
    for (const Matcher *part = matcher->parts; part; part = part->next) {
        int64_t index = field_index(object->shape, part->field);
        if (index < 0 || !matches(part, frame, object->items[index]))
            return false;
    }
    return true;
}

static bool literal_matches(Value literal, Value value) {
    if (value.kind != literal.kind)
        return false;
    if (value.kind == NCS_STRING)
        return text_equal(string_text(value.string), string_text(literal.string));
    if (value.kind == NCS_FLOAT)
        return value.real == literal.real;
    return value.kind == NCS_UNIT || value.integer == literal.integer;
}

void unset_bindings(const Matcher *matcher, Frame *frame) {
    if (matcher->kind == PATTERN_BINDING)
        store(frame->vm, &frame->slots[matcher->slot], UNSET);
    for (const Matcher *part = matcher->parts; part; part = part->next)
        unset_bindings(part, frame);
}

// A name that the matching alternative does not bind is left unset.
static bool any_matches(const Matcher *matcher, Frame *frame, Value value) {
    unset_bindings(matcher, frame);
    for (const Matcher *part = matcher->parts; part; part = part->next) {
        if (matches(part, frame, value))
            return true;
        unset_bindings(part, frame);
    }
    return false;
}

static bool matches_inside(const Matcher *matcher, Frame *frame, Value value) {
    switch (matcher->kind) {
    case PATTERN_VARIANT:
        return variant_matches(matcher, frame, value);
    case PATTERN_LITERAL:
        return literal_matches(matcher->literal, value);
    case PATTERN_TUPLE:
        return value.kind == matcher->value_kind && items_match(matcher, frame, value.object);
    case PATTERN_STRUCT:
        return names_match(matcher, value) && fields_match(matcher, frame, value.object);
    default:
        return any_matches(matcher, frame, value);
    }
}

bool bind_pattern(const Matcher *matcher, Frame *frame, Value value) {
    bool matched = matches(matcher, frame, value);
    release(frame->vm, value);
    if (!matched)
        fail(frame->vm, NCS_NON_EXHAUSTIVE_MATCH, "the pattern does not cover the value");
    return matched;
}

static void prepare_names(Preparer *p, Matcher *matcher, const Pattern *pattern) {
    const Path *path = &pattern->path;
    bool is_struct = pattern->kind == PATTERN_STRUCT && !path->module;
    matcher->value_kind = is_struct ? NCS_STRUCT : NCS_ENUM;
    matcher->type = name_string(p, is_struct ? path->name : path->module);
    matcher->variant = is_struct ? NULL : name_string(p, path->name);
}

static Matcher *prepare_matcher(Preparer *p, const Pattern *pattern, uint32_t weight) {
    Matcher *matcher = NEW(p->unit, Matcher);
    matcher->kind = pattern->kind;
    matcher->count = pattern->count;
    matcher->field = name_string(p, pattern->field);
    matcher->value_kind = p->unit->profile->tuples ? NCS_TUPLE : NCS_LIST;
    matcher->literal = literal_value(p, &pattern->literal);
    if (pattern->kind == PATTERN_BINDING)
        matcher->slot = pattern->path.local->slot;
    else if (pattern->kind == PATTERN_VARIANT || pattern->kind == PATTERN_STRUCT)
        prepare_names(p, matcher, pattern);
    if (matcher->literal.kind == NCS_STRING)
        p->cost += matcher->literal.header->count / BYTES_PER_STEP;
    if (pattern->field)
        p->cost += pattern->field->length / BYTES_PER_STEP;
    p->cost += weight;

    // Each or-pattern around a part walks it once more.
    weight += pattern->kind == PATTERN_OR;
    const Matcher **tail = &matcher->parts;
    for (const Pattern *part = pattern->parts; part; part = part->next) {
        Matcher *prepared = prepare_matcher(p, part, weight);
        *tail = prepared;
        tail = &prepared->next;
    }
    return matcher;
}

const Matcher *prepare_pattern(Preparer *p, const Pattern *pattern) {
    return prepare_matcher(p, pattern, 1);
}

// A Bool: whether the arm takes the value. Or what unwound.
static ALWAYS_INLINE Value try_arm(const CaseArm *arm, Frame *frame, Value subject) {
    if (!spend(frame->vm, arm->cost))
        return FAILED;
    bool matched = arm->matcher->kind == PATTERN_VARIANT
                       ? variant_matches(arm->matcher, frame, subject)
                       : matches(arm->matcher, frame, subject);
    if (!matched || !arm->guard)
        return bool_value(matched);
    Value guard = run_node(arm->guard, frame);
    return guard.kind == NCS_BOOL ? guard : not_a_condition(arm->guard, frame, guard, "guard");
}

static Value eval_match(const Node *node, Frame *frame) {
    Value subject = fetch(node->left, frame);
    if (is_unwinding(subject))
        return subject;
    for (const CaseArm *arm = node->arms; arm; arm = arm->next) {
        Value result = try_arm(arm, frame, subject);
        if (result.kind == NCS_BOOL && !result.integer) {
            clear_slots(frame, arm->slots);
            continue;
        }
        // Released first, so that the body can change the subject's variable without a copy.
        release(frame->vm, subject);
        result = is_unwinding(result) ? blame(node, frame, result) : run_node(arm->body, frame);
        clear_slots(frame, arm->slots);
        return result;
    }
    release(frame->vm, subject);
    return blame(node, frame,
                 fail(frame->vm, NCS_NON_EXHAUSTIVE_MATCH, "no match arm covered the value"));
}

static CaseArm *prepare_arm(Preparer *p, const Arm *arm) {
    CaseArm *prepared = NEW(p->unit, CaseArm);
    uint32_t before = p->cost;
    prepared->matcher = prepare_pattern(p, arm->pattern);
    prepared->cost = p->cost - before;
    p->cost = before;
    prepared->guard = arm->guard ? prepare_charged(p, arm->guard) : NULL;
    prepared->body = prepare_charged(p, arm->body);
    prepared->slots = arm->slots;
    return prepared;
}

Node *prepare_match(Preparer *p, const Expr *expr) {
    Node *node = new_node(p, expr, eval_match);
    node->left = prepare(p, expr->match.subject);
    const CaseArm **tail = &node->arms;
    for (const Arm *arm = expr->match.arms; arm; arm = arm->next) {
        CaseArm *prepared = prepare_arm(p, arm);
        *tail = prepared;
        tail = &prepared->next;
    }
    return node;
}
