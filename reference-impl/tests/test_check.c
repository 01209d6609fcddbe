// What the checker reports, where, and what it proves. The suite's cases see only the first error.
#include "front_end.h"

#define HIDE "fn hide(x) { x } "

// `expected` has a line `code: the source under the span` for each diagnostic.
static void expect_diagnostics(const char *source, const char *expected) {
    Front front;
    check_source(&front, source);
    Buffer found = new_buffer();
    for (size_t i = 0; i < front.unit.diagnostic_count; i++) {
        const NcsDiagnostic *each = front.unit.diagnostics[i];
        add_format(&found, "%s: %.*s\n", each->kind, (int)(each->end - each->start),
                   source + each->start);
    }
    if (strcmp(buffer_string(&found), expected) != 0)
        fail_msg("%s\ngave\n%sand not\n%s", source, found.bytes, expected);
    buffer_free(&found);
    close_front(&front);
}

static void expect_message(const char *source, const char *message) {
    Front front;
    assert_false(check_source(&front, source));
    assert_string_equal(first_error(&front.unit)->message, message);
    close_front(&front);
}

static void reports_every_code_in_source_order(void **state) {
    (void)state;
    expect_diagnostics("#![capabilities(time, rand)]\n"
                       "fn late(r: Result<Int, Int>) -> Result<Int, Bool> { rand::int(); Ok(r?) }\n"
                       "const EARLY: Int = 1.5;\n"
                       "fn main() -> Int {\n"
                       "    let n = 1; n += 2;\n"
                       "    match n > 1 { true => net::connect(n) };\n"
                       "    Some(n)?\n"
                       "}\n"
                       "print(1); print(2);",
                       "W_CAP_UNUSED: time\n"
                       "E_ERROR_CONVERT: r?\n"
                       "E_TYPE: 1.5\n"
                       "E_IMMUTABLE_ASSIGN: n += 2\n"
                       "E_NONEXHAUSTIVE_MATCH: match n > 1\n"
                       "E_CAP_UNDECLARED: net::connect\n"
                       "E_QUESTION_CONTEXT: Some(n)?\n"
                       "E_MAIN_AND_TOPLEVEL: print(1);\n");
}

static void blames_the_innermost_part(void **state) {
    (void)state;
    expect_diagnostics("let a: [(Int, Bool?)] = [(1, None), (2, Some(3)), (4.0, None)];",
                       "E_TYPE: 3\nE_TYPE: 4.0\n");
    expect_diagnostics("let a: Int = if true { 1 } else { loop { break 'x'; } };", "E_TYPE: 'x'\n");
    expect_diagnostics("let m: {Int: Bool} = {1: true, false: 2};", "E_TYPE: false\nE_TYPE: 2\n");
    expect_diagnostics("struct P { x: Int } P { x: 1, y: 2 }; P {};", "E_TYPE: y\nE_TYPE: P {}\n");
    expect_diagnostics("fn two<T>(a: T, b: T) {} two([1], [true]);", "E_TYPE: [true]\n");
}

static void reports_each_mistake_once(void **state) {
    (void)state;
    expect_diagnostics("let a = 1 + true; let b: String = -a * 2; b.len();", "E_TYPE: 1 + true\n");
    expect_diagnostics("match 1 { Some(x) => x.y + 1 };", "E_TYPE: Some(x)\n");
    expect_diagnostics("fn f(n: Int) -> Int { n? }", "E_TYPE: n?\n");
    expect_diagnostics("let mut a = []; a.push(1); a = [a]; !2;", "E_TYPE: 2\n");
    expect_diagnostics("let mut n = 1; n += 'c';", "E_TYPE: n += 'c'\n");
    expect_diagnostics("let mut (a, b): (Int, [Int]) = (1, []); a = 'c'; b.push('d');",
                       "E_TYPE: 'c'\nE_TYPE: 'd'\n");
}

static void explains_itself(void **state) {
    (void)state;
    expect_message("let a: {String: [(Int,)]} = Ok(1);",
                   "expected `{String: [(Int,)]}`, found `Result<Int, _>`");
    expect_message("fn f() -> Int { 1; }",
                   "expected `Int`, found `Unit`: this block ends without a value");
    expect_message("1 < 2.0;", "`<` needs two Ints or two Floats, not `Int` and `Float`");
    expect_message("fn f(a) {} f(1, 2);", "`f` takes 1 argument, but is given 2");
    expect_message("struct P { a, b, c } P { a: 1, c: 2 };", "this `P` lacks the field `b`");
    expect_message("const K = [1]; K[0] = 2;", "cannot assign to a part of `K`: it is a constant");
}

static void accepts_what_could_run(void **state) {
    (void)state;
    static const char *const sources[] = {
        "let mut a = 1; let b = a; loop { a + \"x\"; b + \"y\"; a = \"z\"; }",
        "let xs = [[1]]; xs[0][1] + \"a\"; xs[0].push(\"b\");",
        "let m = {1: 1}; m[2] + 'c'.to_string(); m.insert(2, \"b\");",
        "struct Bag<T> { all: [T] } let b = Bag { all: [] }; b.all.push(1); b.all.push('c');",
        "let mut best = None; best = Some(2); match best { Some(n) => n + 1, None => 0 };",
        "fn f(c: Bool) -> Int { if c { return 1; } else { panic(\"no\"); }; }",
        "fn f() -> Int { while true { return 1; } }",
        "fn f() -> Int { print(return 1); }",
        "fn make<T>() -> (Sender<T>, Receiver<T>) { channel() } let (tx, rx) = make(); tx.send(1);",
        "fn f(e: Error) -> String { match e { IoError::NotFound => \"\", _ => e.message() } }",
        "nothing(1).more(2); len(1, 2); string::nothing(3); [1].nothing();",
        "match 1 { Undeclared::One => 1 };",
    };
    for (size_t i = 0; i < COUNT_OF(sources); i++)
        expect_diagnostics(sources[i], "");
}

static void does_not_mistake_a_branch_for_an_exit(void **state) {
    (void)state;
    static const char *const bodies[] = {
        "{ c && return 1; }",
        "{ while c { return 1; }; }",
        "{ spawn return 1; }",
        "{ if c { return 1; }; }",
        "{ loop { break; }; }",
        "{ let mut x; x = 1; }",
        "{ for x in [] { x; }; }",
        "{ while true { break; }; }",
        "{ match c { true => return 1, _ => 2 }; }",
    };
    for (size_t i = 0; i < COUNT_OF(bodies); i++) {
        char source[128], expected[128];
        snprintf(source, sizeof source, "fn f(c: Bool) -> Int %s", bodies[i]);
        snprintf(expected, sizeof expected, "E_TYPE: %s\n", bodies[i]);
        expect_diagnostics(source, expected);
    }
}

// The value that the source's last statement binds, assigns, or passes as its last argument.
static const Expr *last_value(const Unit *unit) {
    const Stmt *last = unit->top->body->block.statements;
    while (last->next)
        last = last->next;
    if (last->kind == STMT_ITEM)
        return last->item->function->body;
    if (last->kind == STMT_LET)
        return last->value;
    if (last->value->kind == EXPR_ASSIGN)
        return last->value->binary.right;
    const Expr *argument = last->value->call.arguments;
    while (argument->next)
        argument = argument->next;
    return argument;
}

static void expect_proofs(const char *const *sources, size_t count, bool is_proven) {
    for (size_t i = 0; i < count; i++) {
        Front front;
        if (!check_source(&front, sources[i]) || last_value(&front.unit)->is_proven != is_proven)
            fail_msg("%s", sources[i]);
        close_front(&front);
    }
}

static void proves_typed_values(void **state) {
    (void)state;
    static const char *const sources[] = {
        "fn f(xs: [Int]) {} fn g(x) { x } let xs: [Int] = g([]); f(xs);",
        "fn f(xs: [Int]) {} let xs = []; xs.push(1); f(xs);",
        "struct S { xs: [Int] } let s = S { xs: [] }; s.xs.push(1);",
        "let mut m: {String: [Int]} = {}; m[\"k\"] = [1];",
        "let mut n: Int = 0; n += 1;",
        "let xs: [Int] = collections::reverse([1]);",
        "let r: Result<[Int], Error> = if true { Ok([1]) } else { Err(2) };",
        "fn same<T>(xs: [T]) -> [T] { xs } let xs: [Int] = same([1]);",
        "fn f(r: Result<Int, ParseError>) -> Result<[Int], IoError> { Ok([r?]) }",
        ("enum E { V } impl From for E { fn from(n: Int) -> E { E::V } }"
         "fn f(r: Result<Int, Int>) -> Result<Int, E> { Ok(r?) }"),
    };
    expect_proofs(sources, COUNT_OF(sources), true);
}

static void leaves_all_else_to_the_run_time(void **state) {
    (void)state;
    static const char *const sources[] = {
        HIDE "let xs: [Int] = [1, hide(2)];",
        HIDE "let xs = [1]; xs.push(hide(2)); let ys: [Int] = xs;",
        HIDE "let mut (a, b): (Int, Int) = (1, 2); a = hide(3); let c: Int = a;",
        HIDE "let mut m: {Int: Int} = {}; m[hide(1)] = 2;",
        HIDE "let mut n: Int = 0; n += hide(1);",
        HIDE "let mut p = hide(1); p.x = 1;",
        HIDE "let p = hide(1); p.push(1);",
        HIDE "fn lie<T>(x: T) -> T { hide('c') } let n: Int = lie(1);",
        HIDE "fn lie<T>() -> [T] { hide(['c']) } let xs: [Int] = lie();",
        HIDE "fn lie<T>(x: T) -> T { hide(2.0) } let n: Int = -lie(1);",
        HIDE "struct B<T> { v: T } let mut b: B<Int> = B { v: 1 }; b.v = hide('c');"
             "let n: Int = b.v;",
        "struct B<T> { v: T } fn f(x) { x.m() } impl B<Int> { fn m(self) -> B<Int> { self } }",
        "let (tx, rx) = channel::<Int>(); let n: Int = rx.recv();",
        "struct S; impl S { fn to_string(self) { 1 } } fn f(x) -> String { x.to_string() }",
        "fn f(x) -> Int { if true { return x; } 1 }",
        "fn f(x) -> Option<Int> { x?; None }",
        "enum E { V } impl From for E { fn from(n: Int) { n } }"
        "fn f(r: Result<Int, Int>) -> Result<Int, E> { Ok(r?) }",
        // Each walk widens one more of these.
        "let mut (a, b, c, d, e, f, g, h, i) = (1, 1, 1, 1, 1, 1, 1, 1, 1);"
        "loop { a = b; b = c; c = d; d = e; e = f; f = g; g = h; h = i; i = 'c'; break; }"
        "let n: Int = a;",
    };
    expect_proofs(sources, COUNT_OF(sources), false);
}

static void knows_when_nothing_is_dynamic(void **state) {
    (void)state;
    static const struct {
        const char *source;
        bool is_static;
    } rows[] = {
        {"fn f(n: Int) -> [Int] { [n * 2] } fn main() { print(f(1)[0]); }", true},
        {"fn f(n) { n * 2 }", false},
        {"if [1, true][0] {}", false},
        {"json::stringify(None);", false},
        {"spawn 1;", false},
        {"fn f<K>(k: K) { {k: 1} }", false},
        {"[].len(1); [1].len(1);", false},
        {"fn main(n: Int) {}", false},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        Front front;
        if (!check_source(&front, rows[i].source) || front.is_static != rows[i].is_static)
            fail_msg("%s", rows[i].source);
        close_front(&front);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reports_every_code_in_source_order),
        cmocka_unit_test(blames_the_innermost_part),
        cmocka_unit_test(reports_each_mistake_once),
        cmocka_unit_test(explains_itself),
        cmocka_unit_test(accepts_what_could_run),
        cmocka_unit_test(does_not_mistake_a_branch_for_an_exit),
        cmocka_unit_test(proves_typed_values),
        cmocka_unit_test(leaves_all_else_to_the_run_time),
        cmocka_unit_test(knows_when_nothing_is_dynamic),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
