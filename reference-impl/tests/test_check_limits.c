// Large and hostile sources: the checker's memory stays linear, it ends, and it stays sound.
#include "front_end.h"

// `prefix`, then `middle` many times, `between`, `last` as many times, and `suffix`. In the
// repeated parts `@` is the turn's number and `$` the next.
typedef struct {
    const char *prefix, *middle, *between, *last, *suffix;
    bool is_rejected;
} Shape;

static void repeat(Buffer *out, const char *text, int count) {
    for (int turn = 0; turn < count; turn++) {
        for (const char *c = text; *c; c++) {
            if (*c == '@' || *c == '$')
                add_format(out, "%d", turn + (*c == '$'));
            else
                buffer_add_char(out, *c);
        }
    }
}

// Gives the bytes that the check took, for each byte of source.
static double check_shape(const Shape *shape, int count) {
    Buffer source = new_buffer();
    buffer_add_string(&source, shape->prefix);
    repeat(&source, shape->middle, count);
    buffer_add_string(&source, shape->between);
    repeat(&source, shape->last, count);
    buffer_add_string(&source, shape->suffix);
    Front front;
    if (check_source(&front, buffer_string(&source)) == shape->is_rejected)
        fail_msg("%s%s%s: %s", shape->prefix, shape->middle, shape->between,
                 shape->is_rejected ? "accepted" : first_error(&front.unit)->message);
    double ratio = (double)front.check_bytes / (double)source.length;
    close_front(&front);
    buffer_free(&source);
    return ratio;
}

// Those that are rejected show that no limit was reached on the way to their mistake.
static void ordinary_shapes_stay_exact_and_linear(void **state) {
    (void)state;
    static const Shape shapes[] = {
        {"", "fn f@(xs: [Int]) -> [Int] { f$(xs) }", "", "", "f0([true]);", true},
        {"let a0 = [1];", "let a$ = a@; a$.push(@);", "", "", "a9[0] + true;", true},
        {"enum E { Last,", "V@(Bool),", "} match 0.f() {", "E::V@(true) | E::V@(false) => @,", "}",
         true},
        {"enum E {", "V@,", "} match (E::V0, true) {", "(E::V@, _) => @,", "}", false},
        {"struct S { last: Int,", "f@: Int,", "} S {", "f@: @,", "};", true},
        {"struct S {", "f@: Int,", "} fn f(s: S) { match s {", "S { f@: 0 } => s.f@,", "} }", true},
        {"match 1 { 0", "|@", "=> 0 }", "", "", true},
    };
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        double small = check_shape(&shapes[i], 500), large = check_shape(&shapes[i], 5000);
        if (large > 2 * small + 1)
            fail_msg("%s: %.1f bytes a byte, up from %.1f", shapes[i].middle, large, small);
    }
}

static void a_missing_conversion_is_found_among_up_to_128(void **state) {
    (void)state;
    Shape shape = {"enum E { V }",
                   "struct S@; impl From for E { fn from(s: S@) -> E { E::V } }",
                   "",
                   "",
                   "fn f() -> Result<Int, E> { Err(1)? }",
                   true};
    check_shape(&shape, 128);
    shape.is_rejected = false; // left to the run time
    double small = check_shape(&shape, 129);
    assert_true(check_shape(&shape, 5000) <= 2 * small + 1);
}

static void the_tallest_trees_fit_the_stack(void **state) {
    (void)state;
    static const Shape shapes[] = {
        {"1", "+1", "", "", "+true;", true},
        {"true", "&&true", "", "", "&&1;", true},
        {"\"\"", ".trim()", "", "", "+1;", true},
        {"struct S; impl S { fn m(self) -> S { self } } S", ".m()", "", "", "+1;", true},
        {"struct S { s: S } fn f(s: S) { let mut t = s; t", ".s", "", "", "= 1; }", true},
        {"fn f(x) { let mut y = x; y", "[0]", "", "", "= 1; }", false},
        {"fn f(x) { x", "()", "", "", "}", false},
        {"fn f(x) { x", "?", "", "", "}", false},
        {"fn f(x) { x", ".await", "", "", "}", false},
        {"let n: Int = ", "if true { 1 } else ", "", "", "{ true };", true},
    };
    for (size_t i = 0; i < COUNT_OF(shapes); i++)
        check_shape(&shapes[i], MAX_TREE_HEIGHT - 20);
}

static void the_deepest_nesting_fits_the_stack(void **state) {
    (void)state;
    static const Shape shapes[] = {
        {"let a: ", "[", "Int", "]", " = 1;", true},
        {"let a = ", "Some(", "1", ")", "; a + 1;", true},
        {"fn f(x) { match x { ", "Some(", "_", ")", " => 1 } }", true},
        {"fn f(x) { match x { ", "(", "true", ",)", " => 1 } }", false}, // past the search's depth
        {"fn f(x) { match x { ", "(true|", "true", ")", " => 1 } }", true},
    };
    for (size_t i = 0; i < COUNT_OF(shapes); i++)
        check_shape(&shapes[i], MAX_NESTING - 10);
}

static void growing_types_are_cut_off(void **state) {
    (void)state;
    static const Shape shapes[] = {
        {"let a0 = 1;", "let a$ = (a@, a@);", "", "", "", false},
        {"let a0 = 1;", "let a$ = [a@];", "", "", "", false},
        {"fn d<T>(x: T) -> (T, T) { (x, x) } 1", "; let a = d(d(d(d(d(d(d(@)))))))", "", "", ";",
         false},
        {"let mut a = [];", "a = [a];", "", "", "", false},
        {"", "let mut a@ = 1;", "loop {", "a@ = a$;", "a0 = true; }", false},
        {"let a = (1, 1, 1, 1, 1); let b = (a, a, a, a); let c = [[[[[[(b, b, b, b)]]]]]];",
         "struct S@; [[[[[[[[[[(c, S@)]]]]]]]]]];", "", "", "", false},
    };
    for (size_t i = 0; i < COUNT_OF(shapes); i++)
        assert_in_range((int)check_shape(&shapes[i], 4000), 0, 64);
}

static void nothing_is_proven_against_a_type_that_was_cut_off(void **state) {
    (void)state;
    Buffer source = new_buffer();
    for (int i = 0; i < 2; i++) {
        buffer_add_string(&source, i ? "]) -> [(" : "fn f(x: [(");
        repeat(&source, i ? "Bool, " : "Int, ", 200);
        buffer_add_string(&source, "Int)");
    }
    buffer_add_string(&source, "] { x }");
    Front front;
    assert_true(check_source(&front, buffer_string(&source)));
    assert_false(front.unit.top->body->block.statements->item->function->body->is_proven);
    assert_false(front.is_static);
    close_front(&front);
    buffer_free(&source);
}

// No `holes + 1` pigeons have a hole each: the arms cover every value, but no short proof says so.
static void add_pigeonhole_match(Buffer *out, int holes, bool has_gap) {
    buffer_add_string(out, "match v {");
    for (int pigeon = has_gap; pigeon <= holes; pigeon++) {
        buffer_add_string(out, "S {");
        for (int hole = 0; hole < holes; hole++)
            add_format(out, "f%d: false,", pigeon * holes + hole);
        buffer_add_string(out, "} => 0,");
    }
    for (int a = 0; a < holes * (holes + 1); a++)
        for (int b = a + holes; b < holes * (holes + 1); b += holes)
            add_format(out, "S { f%d: true, f%d: true } => 0,", a, b);
    buffer_add_string(out, "};");
}

static void a_hard_match_is_left_to_the_run_time(void **state) {
    (void)state;
    Buffer source = new_buffer();
    buffer_add_string(&source, "struct S {");
    repeat(&source, "f@: Bool,", 132);
    buffer_add_string(&source, "} fn f(v: S) {");
    for (int i = 0; i < 4; i++)
        add_pigeonhole_match(&source, 11, false);
    add_pigeonhole_match(&source, 2, true); // still judged, after the others took the spare work
    buffer_add_string(&source, "}");
    Front front;
    assert_false(check_source(&front, buffer_string(&source)));
    assert_int_equal(front.unit.diagnostic_count, 1);
    assert_true(front.unit.diagnostics[0]->start > source.length - 400);
    assert_in_range(front.check_bytes, 0, 4 * MIB);
    close_front(&front);
    buffer_free(&source);
}

static void errors_of_an_early_walk_do_not_count(void **state) {
    (void)state;
    check_shape(&(Shape){"let mut a = 1;", "!a;", "a = true;", "", "", false}, 2 * MAX_DIAGNOSTICS);
    check_shape(&(Shape){"let a = 1;", "!a;", "", "", "", true}, 2 * MAX_DIAGNOSTICS);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ordinary_shapes_stay_exact_and_linear),
        cmocka_unit_test(a_missing_conversion_is_found_among_up_to_128),
        cmocka_unit_test(the_tallest_trees_fit_the_stack),
        cmocka_unit_test(the_deepest_nesting_fits_the_stack),
        cmocka_unit_test(growing_types_are_cut_off),
        cmocka_unit_test(nothing_is_proven_against_a_type_that_was_cut_off),
        cmocka_unit_test(a_hard_match_is_left_to_the_run_time),
        cmocka_unit_test(errors_of_an_early_walk_do_not_count),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
