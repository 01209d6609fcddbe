// The usefulness algorithm, asked about one more arm `_`. Each arm is a row of tests on parts of
// the value. The search picks a part, and tries each constructor that it could have with the rows
// that remain possible. No rows left: the assumptions so far describe a missing value. A row with
// no tests left: it covers them. Wildcards are not stored, so wide patterns cost what is written.
#include "check/exhaustive.h"

#include "syntax/syntax.h"

// The problem is as hard as satisfiability, so all its resources are limited.
#define MAX_SEARCH_DEPTH 128
#define STEPS_PER_PATTERN_BYTE 64
#define SPARE_STEPS 4000000
#define BASE_BYTES (512 * KIB)
#define BYTES_PER_PATTERN_BYTE 40

typedef struct Test {
    const struct Test *next;
    Part *part;
    const Pattern *pattern; // neither a wildcard nor a binding
} Test;

typedef struct Row {
    struct Row *next;
    const Test *tests;
    const Pattern *head; // while a part is examined: what the row asks of it
} Row;

// Rows that ask for some constructor at a part, and rows that accept any.
typedef struct {
    Row *specific, *general;
    bool has_open; // some row asks for a literal of an open family, so only `general` counts
} Split;

typedef enum {
    COVERED,
    MISSING,
    UNDECIDED, // past a limit
} Verdict;

typedef struct {
    Coverage *coverage;
    size_t steps_left, byte_limit;
    uint32_t depth;
    Phrase missing;
} Search;

static Verdict search_rows(Search *search, const Row *rows);

static bool is_exhausted(const Search *search) {
    return !search->steps_left || search->coverage->scratch->top.live > search->byte_limit;
}

static void spend(Search *search, size_t steps) {
    search->steps_left -= steps < search->steps_left ? steps : search->steps_left;
}

static bool matches_all(const Pattern *pattern) {
    return pattern->kind == PATTERN_WILDCARD || pattern->kind == PATTERN_BINDING;
}

static const Test *add_test(Search *search, const Test *tests, Part *part, const Pattern *pattern) {
    Test *test = SCRATCH(search->coverage->scratch, Test, 1);
    *test = (Test){tests, part, pattern};
    return test;
}

static Row *add_row(Search *search, Row *rows, const Test *tests, const Pattern *head) {
    Row *row = SCRATCH(search->coverage->scratch, Row, 1);
    *row = (Row){rows, tests, head};
    return row;
}

static Constructor constructor_of(Search *search, const Pattern *pattern) {
    spend(search, 1 + (pattern->kind == PATTERN_STRUCT ? pattern->count : 0));
    return pattern_constructor(search->coverage->unit, pattern);
}

// Files a row under what `pattern` asks of the examined part: once for each alternative.
static void file_row(Search *search, Split *split, const Test *rest, const Pattern *pattern) {
    spend(search, 1);
    if (pattern->kind == PATTERN_OR) {
        for (const Pattern *each = pattern->parts; each && !is_exhausted(search); each = each->next)
            file_row(search, split, rest, each);
    } else if (matches_all(pattern)) {
        split->general = add_row(search, split->general, rest, NULL);
    } else if (constructor_of(search, pattern).family != FAMILY_OPEN) {
        split->specific = add_row(search, split->specific, rest, pattern);
    } else {
        split->has_open |= pattern->kind == PATTERN_LITERAL;
    }
}

static void split_row(Search *search, Split *split, const Row *row, const Part *part) {
    const Test *found = row->tests;
    for (; found && found->part != part; found = found->next)
        spend(search, 1);
    if (!found) {
        split->general = add_row(search, split->general, row->tests, NULL);
        return;
    }
    const Test *rest = found->next;
    for (const Test *test = row->tests; test != found; test = test->next)
        rest = add_test(search, rest, test->part, test->pattern);
    file_row(search, split, rest, found->pattern);
}

// Turns the parts of a row's head into tests, ahead of its others and in their order. False if one
// asks for a literal of an open family: such a row can never help to cover anything.
static bool unfold_head(Search *search, Row *row, const Part *part) {
    Coverage *coverage = search->coverage;
    const Pattern *head = row->head;
    const Test *rest = row->tests;
    const Test **link = &row->tests;
    uint32_t index = 0;
    for (const Pattern *inner = head->parts; inner; inner = inner->next, index++) {
        spend(search, 1);
        if (matches_all(inner))
            continue;
        if (inner->kind == PATTERN_LITERAL && constructor_of(search, inner).family == FAMILY_OPEN)
            return false;
        if (inner->field)
            index = find_field(coverage->unit, path_variant(&head->path), inner->field)->index;
        Test *test = SCRATCH(coverage->scratch, Test, 1);
        *test = (Test){rest, part_at(coverage->unit, &coverage->parts, part, index), inner};
        *link = test;
        link = &test->next;
    }
    return true;
}

static Verdict search_assuming(Search *search, Part *part, const Constructor *constructor,
                               Row *specific, Row *general) {
    ScratchMark mark = search->coverage->scratch->top;
    Row **end = &specific;
    while (*end && !is_exhausted(search)) {
        if (unfold_head(search, *end, part))
            end = &(*end)->next;
        else
            *end = (*end)->next;
    }
    *end = general;
    part->assumed = constructor;
    Verdict verdict = search_rows(search, specific);
    part->assumed = NULL;
    search->coverage->scratch->top = mark;
    return verdict;
}

// Moves the rows of `family` out of `split`, into a list for each constructor. With fewer rows
// than constructors one is surely absent, so only enough lists are made to find the first.
static Row **group_rows(Search *search, Split *split, const Constructor *family, uint32_t *count) {
    *count = 1;
    for (const Row *row = split->specific; row && *count < family->siblings; row = row->next)
        ++*count;
    Row **groups = SCRATCH(search->coverage->scratch, Row *, *count);
    for (Row **link = &split->specific; *link;) {
        Row *row = *link;
        Constructor constructor = constructor_of(search, row->head);
        if (!in_same_family(&constructor, family)) {
            link = &row->next;
            continue;
        }
        *link = row->next;
        if (constructor.index < *count) {
            row->next = groups[constructor.index];
            groups[constructor.index] = row;
        }
    }
    return groups;
}

// An Any can be matched against several families. Each of them must then be covered.
static Verdict search_families(Search *search, Part *part, Split *split) {
    while (split->specific) {
        Constructor constructor = constructor_of(search, split->specific->head);
        uint32_t count;
        Row **groups = group_rows(search, split, &constructor, &count);
        // What covers a constructor that no row names covers all the others too.
        for (constructor.index = 0; constructor.index < count; constructor.index++)
            if (!groups[constructor.index])
                return search_assuming(search, part, &constructor, NULL, split->general);
        for (constructor.index = 0; constructor.index < count; constructor.index++) {
            Row *group = groups[constructor.index];
            Verdict verdict = search_assuming(search, part, &constructor, group, split->general);
            if (verdict != COVERED)
                return verdict;
        }
    }
    return COVERED;
}

// The row that is nearest to being decided. Examining it first keeps most searches narrow.
static const Row *shortest_row(Search *search, const Row *rows) {
    const Row *best = rows;
    size_t least = SIZE_MAX;
    for (const Row *row = rows; row && least; row = row->next) {
        size_t length = 0;
        for (const Test *test = row->tests; test && length < least; test = test->next)
            length++;
        spend(search, 1 + length);
        if (length < least) {
            best = row;
            least = length;
        }
        if (!search->steps_left)
            break;
    }
    return best;
}

static Verdict search_rows(Search *search, const Row *rows) {
    if (is_exhausted(search) || search->depth == MAX_SEARCH_DEPTH)
        return UNDECIDED;
    if (!rows) {
        describe_assumed(&search->missing, &search->coverage->parts, search->coverage->root);
        return MISSING;
    }
    const Test *test = shortest_row(search, rows)->tests;
    if (!test)
        return COVERED;

    Split split = {0};
    for (const Row *row = rows; row && !is_exhausted(search); row = row->next)
        split_row(search, &split, row, test->part);
    if (is_exhausted(search))
        return UNDECIDED;
    search->depth++;
    Verdict verdict = split.specific && !split.has_open
                          ? search_families(search, test->part, &split)
                          : search_rows(search, split.general);
    search->depth--;
    return verdict;
}

// Whether the pattern names a type that the unit does not declare, whose values are unknown.
static bool names_unknown_type(const Pattern *pattern) {
    bool has_path = pattern->kind == PATTERN_VARIANT || pattern->kind == PATTERN_STRUCT;
    if (has_path && !path_variant(&pattern->path))
        return true;
    for (const Pattern *part = pattern->parts; part; part = part->next)
        if (names_unknown_type(part))
            return true;
    return false;
}

void start_coverage(Coverage *coverage, Unit *unit, Scratch *scratch) {
    *coverage = (Coverage){.unit = unit, .scratch = scratch, .spare_steps = SPARE_STEPS};
    coverage->root = NEW(unit, Part);
}

static Verdict search_arms(Search *search, const Arm *arms) {
    Coverage *coverage = search->coverage;
    Row *rows = NULL;
    size_t bytes = 0;
    for (const Arm *arm = arms; arm; arm = arm->next) {
        if (names_unknown_type(arm->pattern))
            return UNDECIDED;
        if (arm->guard)
            continue;
        if (matches_all(arm->pattern))
            return COVERED;
        rows = add_row(search, rows, add_test(search, NULL, coverage->root, arm->pattern), NULL);
        bytes += 1 + arm->pattern->span.end - arm->pattern->span.start;
    }
    search->steps_left = coverage->spare_steps + STEPS_PER_PATTERN_BYTE * (bytes + 1);
    search->byte_limit = coverage->scratch->top.live + BASE_BYTES + BYTES_PER_PATTERN_BYTE * bytes;
    Verdict verdict = search_rows(search, rows);
    if (search->steps_left < coverage->spare_steps)
        coverage->spare_steps = search->steps_left;
    return verdict;
}

void check_exhaustive(Coverage *coverage, const Expr *match) {
    ScratchMark mark = coverage->scratch->top;
    Search search = {.coverage = coverage};
    if (search_arms(&search, match->match.arms) == MISSING)
        report(coverage->unit, NCS_E_NONEXHAUSTIVE_MATCH,
               (Span){match->span.start, match->match.subject->span.end},
               "this `match` is not exhaustive: no arm without a guard covers `%s`",
               search.missing.text);
    coverage->scratch->top = mark;
}
