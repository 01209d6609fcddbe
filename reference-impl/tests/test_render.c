// The dumps and the formatter: examples, then properties of every case and of generated programs.
#include <glob.h>

#include "front_end.h"
#include "syntax/lexer.h"

typedef bool (*Renderer)(Unit *, Buffer *);

// Empty and failed if the source does not parse.
static Buffer render(Renderer renderer, NcsText source) {
    Front front;
    Buffer out = new_buffer();
    bool is_read = open_front(&front, source);
    if (!is_read || !(renderer == render_tokens || parse_unit(&front.unit)) ||
        !renderer(&front.unit, &out))
        out.failed = true;
    close_front(&front);
    return out;
}

static void expect_rendering(Renderer renderer, const char *source, const char *expected) {
    Buffer out = render(renderer, text_of(source));
    assert_string_equal(buffer_string(&out), expected);
    buffer_free(&out);
}

static void dumps_tokens(void **state) {
    (void)state;
    expect_rendering(render_tokens, "#!run\n'l: loop /* é */ x\r\n0xF_F 1.50 'é' \"a\\n\n\x1b\"..",
                     "2:1 label 'l\n2:3 symbol :\n2:5 keyword loop\n2:18 name x\n3:1 int 0xF_F\n"
                     "3:7 float 1.50\n3:12 char 'é'\n3:16 string \"a\\n\\n\\u{1b}\"\n"
                     "4:3 symbol ..\n");
}

static void dumps_a_tree(void **state) {
    (void)state;
    expect_rendering(render_ast,
                     "#![capabilities(net.listen(80))] let mut (a, _): T? = -(0x10) * b.c[1];"
                     "a.d += 'l: loop { break 'l \"\\\"\\0\" }; match a { P { x, .. } | -1.50 if y "
                     "=> e::f::<G>(h?).i() }",
                     "script\n"
                     "  header\n"
                     "    capability net.listen 80\n"
                     "  let mut\n"
                     "    tuple-pattern\n"
                     "      bind a\n"
                     "      wildcard\n"
                     "    optional-type\n"
                     "      type T\n"
                     "    binary *\n"
                     "      unary -\n"
                     "        int 16\n"
                     "      index\n"
                     "        get c\n"
                     "          path b\n"
                     "        int 1\n"
                     "  assign +=\n"
                     "    get d\n"
                     "      path a\n"
                     "    loop 'l\n"
                     "      block\n"
                     "        tail\n"
                     "          break 'l\n"
                     "            string \"\\\"\\u{0}\"\n"
                     "  tail\n"
                     "    match\n"
                     "      path a\n"
                     "      arm\n"
                     "        or-pattern\n"
                     "          struct-pattern P\n"
                     "            field x\n"
                     "              bind x\n"
                     "            rest\n"
                     "          float -1.5\n"
                     "        guard\n"
                     "          path y\n"
                     "        method i\n"
                     "          call\n"
                     "            path e::f\n"
                     "              type G\n"
                     "            try\n"
                     "              path h\n");
}

#define FORTY "a_name_that_is_just_forty_letters_longer"

static void formats_in_the_style(void **state) {
    (void)state;
    static const char *const rows[][2] = {
        {"", ""},
        {"\xEF\xBB\xBF#!run \r\n\r\n\r\n\tf( 0xF_f,1.0E3 ,) ;;// c \r\n",
         "#!run\n\nf(0xF_f, 1.0E3); // c\n"},
        {"\"a\r\nb\r\r\n\"/*\r\n*/", "\"a\nb\r\r\n\" /*\n*/\n"},
        {"struct P<T>{x:{T:[T]}}enum E{A(T,U),B{y:T}}impl P{}",
         "struct P<T> {\n    x: {T: [T]},\n}\nenum E {\n    A(T, U),\n    B { y: T },\n}\n"
         "impl P {}\n"},
        {"let a:T<U>=if b<c{-1}else{(!d,)};if e{f}else{g}",
         "let a: T<U> = if b < c { -1 } else { (!d,) };\nif e {\n    f\n} else {\n    g\n}\n"},
        {"f(match a{1|2=>{}_=>b})", "f(match a {\n    1 | 2 => {},\n    _ => b,\n})\n"},
        {"f({a},b)", "f(\n    {\n        a\n    },\n    b,\n)\n"},
        {"f(a/*1*/,/*2*/b//3\n,c\n//4\n)",
         "f(\n    a /*1*/,\n    /*2*/ b, //3\n    c,\n    //4\n)\n"},
        {"f(" FORTY "," FORTY ",twelve_chars);", "f(" FORTY ", " FORTY ", twelve_chars);\n"},
        {"f(" FORTY "," FORTY ",thirteen_char);",
         "f(\n    " FORTY ",\n    " FORTY ",\n    thirteen_char,\n);\n"},
        {FORTY "*b+" FORTY "-" FORTY, FORTY " * b\n    + " FORTY "\n    - " FORTY "\n"},
        {FORTY "." FORTY "()?." FORTY "()", FORTY "\n    ." FORTY "()?\n    ." FORTY "()\n"},
        {"let V(" FORTY ",_" FORTY ",__" FORTY ");",
         "let V(\n    " FORTY ",\n    _" FORTY ",\n    __" FORTY "\n);\n"},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        expect_rendering(render_formatted, rows[i][0], rows[i][1]);
        expect_rendering(render_formatted, rows[i][1], rows[i][1]);
    }
}

typedef struct {
    Buffer out;
    uint64_t seed;
} Rewrite;

// Writes the source's comments, without their white space.
static void list_comments(Unit *unit, void *argument) {
    Rewrite *rewrite = argument;
    Lexer lexer = start_lexer(unit, unit->source);
    for (uint32_t at = 0; at < unit->source.length; at = lexer.at) {
        for (uint32_t end = next_token(&lexer).span.start; at < end; at++)
            if ((uint8_t)unit->source.bytes[at] > ' ')
                buffer_add_char(&rewrite->out, unit->source.bytes[at]);
    }
}

// Writes the source's tokens with random layout and comments between them.
static void scatter_comments(Unit *unit, void *argument) {
    static const char *const fillers[] = {"\n",     "\r\n\n",      "/*%u*/", "/*%u*/",
                                          "//%u\n", "/*%u\r\n */", "\t"};
    Rewrite *rewrite = argument;
    Lexer lexer = start_lexer(unit, unit->source);
    uint32_t rarity = 2 + draw(&rewrite->seed, 20);
    for (Token token = {0}; token.kind != TOKEN_END;) {
        token = next_token(&lexer);
        buffer_add_char(&rewrite->out, ' ');
        for (uint32_t odds = rarity; draw(&rewrite->seed, odds) == 0; odds = 2)
            add_format(&rewrite->out, fillers[draw(&rewrite->seed, COUNT_OF(fillers))], lexer.at);
        buffer_add(&rewrite->out, unit->source.bytes + token.span.start,
                   token.span.end - token.span.start);
    }
}

static Buffer rewrite_with(void (*pass)(Unit *, void *), NcsText source, uint64_t seed) {
    Front front;
    Rewrite rewrite = {new_buffer(), seed};
    assert_true(open_front(&front, source) && run_pass(&front.unit, pass, &rewrite));
    close_front(&front);
    return rewrite.out;
}

// Frees both.
static void expect_same(const char *what, NcsText source, Buffer before, Buffer after) {
    if (after.failed || !text_equal(buffer_text(&before), buffer_text(&after)))
        fail_msg("formatting changes %s of\n%.*s\nfrom\n%.*s\nto\n%.*s", what, (int)source.length,
                 source.bytes, (int)before.length, before.bytes, (int)after.length, after.bytes);
    buffer_free(&before);
    buffer_free(&after);
}

// False if the source does not parse.
static bool formats_faithfully(NcsText source) {
    Buffer formatted = render(render_formatted, source);
    if (formatted.failed)
        return false;
    NcsText text = buffer_text(&formatted);
    expect_same("the tree", source, render(render_ast, source), render(render_ast, text));
    expect_same("the comments", source, rewrite_with(list_comments, source, 0),
                rewrite_with(list_comments, text, 0));
    expect_same("the format", source, formatted, render(render_formatted, text));
    return true;
}

// Tries the source as it is, and under `variants` other layouts.
static bool try_layouts(FILE *file, uint64_t seed, uint64_t variants) {
    Buffer source = new_buffer();
    char chunk[4096];
    assert_non_null(file);
    for (size_t length; (length = fread(chunk, 1, sizeof chunk, file));)
        buffer_add(&source, chunk, length);
    bool parses = formats_faithfully(buffer_text(&source));
    for (uint64_t i = 1; parses && i <= variants; i++) {
        Buffer variant =
            rewrite_with(scatter_comments, buffer_text(&source), (seed << 20 | i) * 0x9E3779B9U);
        assert_true(formats_faithfully(buffer_text(&variant)));
        buffer_free(&variant);
    }
    buffer_free(&source);
    return parses;
}

static void formats_every_case_faithfully(void **state) {
    (void)state;
    glob_t cases;
    assert_int_equal(glob("spec-tests/ncscript/*/*.ncs", 0, NULL, &cases), 0);
    size_t parsed = 0;
    for (size_t i = 0; i < cases.gl_pathc; i++) {
        FILE *file = fopen(cases.gl_pathv[i], "rb");
        parsed += try_layouts(file, i, 1);
        fclose(file);
    }
    assert_in_range(parsed, cases.gl_pathc / 2, cases.gl_pathc);
    globfree(&cases);
}

static void formats_generated_programs_faithfully(void **state) {
    (void)state;
    const unsigned count = 200;
    unsigned parsed = 0;
    for (unsigned seed = 1; seed <= count; seed++) {
        char command[128];
        snprintf(command, sizeof command, "\"${PLAIN_BIN:-build}/ncs-gen\" --seed %u %s", seed,
                 seed % 8 ? "--mode grammar --grammar ncscript" : "");
        FILE *program = popen(command, "r");
        parsed += try_layouts(program, seed, 3);
        assert_int_equal(pclose(program), 0);
    }
    assert_in_range(parsed, count / 2, count);
}

static void renders_the_tallest_trees_in_linear_room(void **state) {
    (void)state;
    static const char *const links[] = {"+a", ".b()", "?", " else if a {}"};
    for (size_t i = 0; i < COUNT_OF(links); i++) {
        Buffer source = new_buffer();
        buffer_add_string(&source, "let x = if a {}");
        for (int count = 20; count < MAX_TREE_HEIGHT; count++)
            buffer_add_string(&source, links[i]);
        buffer_add_char(&source, ';');
        assert_true(formats_faithfully(buffer_text(&source)));
        Buffer tree = render(render_ast, buffer_text(&source));
        assert_in_range(tree.length, MAX_TREE_HEIGHT, 128 * source.length);
        buffer_free(&tree);
        buffer_free(&source);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(dumps_tokens),
        cmocka_unit_test(dumps_a_tree),
        cmocka_unit_test(formats_in_the_style),
        cmocka_unit_test(formats_every_case_faithfully),
        cmocka_unit_test(formats_generated_programs_faithfully),
        cmocka_unit_test(renders_the_tallest_trees_in_linear_room),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
