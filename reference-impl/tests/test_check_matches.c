// Exhaustiveness against brute force: every value of a small type is tried on every arm.
#include "front_end.h"

#define TYPES "enum E { A, B(Bool, Int), C { x: Bool, y: Bool } } struct S { e: E, o: Bool? }"

// A value of `(S, Bool)` is a number, whose digits in these bases say what each part is.
enum {
    VARIANT,
    FIRST,
    SECOND,
    IS_SOME,
    PAYLOAD,
    FLAG,
    DIGIT_COUNT
};
#define VALUE_COUNT 96
static const unsigned BASES[DIGIT_COUNT] = {3, 2, 2, 2, 2, 2};

typedef unsigned __int128 Values; // a bit for each
#define ALL ((((Values)1) << VALUE_COUNT) - 1)

typedef struct {
    uint64_t seed;
    Buffer text;
} Writer;

typedef Values (*Former)(Writer *writer, int digit);

static Values where(int digit, unsigned is) {
    Values values = 0;
    for (unsigned value = 0; value < VALUE_COUNT; value++) {
        unsigned rest = value;
        for (int i = 0; i < digit; i++)
            rest /= BASES[i];
        values |= (Values)(rest % BASES[digit] == is) << value;
    }
    return values;
}

static Values put(Writer *writer, const char *text, Values values) {
    buffer_add_string(&writer->text, text);
    return values;
}

// Writes `before`, then a wildcard, one `form` or several. Gives the values that it matches.
static Values any_of(Writer *writer, const char *before, Former form, int digit) {
    put(writer, before, 0);
    if (draw(&writer->seed, 3) == 0)
        return put(writer, "_", ALL);
    Values values = form(writer, digit);
    while (draw(&writer->seed, 5) == 0) {
        put(writer, " | ", 0);
        values |= form(writer, digit);
    }
    return values;
}

static Values boolean(Writer *writer, int digit) {
    unsigned truth = draw(&writer->seed, 2);
    return put(writer, truth ? "true" : "false", where(digit, truth));
}

// The digit 0 stands for all the Ints that no pattern names.
static Values integer(Writer *writer, int digit) {
    return put(writer, "7", where(digit, 1));
}

static Values option(Writer *writer, int digit) {
    if (draw(&writer->seed, 2))
        return put(writer, "None", where(digit, 0));
    return put(writer, ")", where(digit, 1) & any_of(writer, "Some(", boolean, PAYLOAD));
}

static Values variant(Writer *writer, int digit) {
    unsigned index = draw(&writer->seed, 3);
    Values values = where(digit, index);
    if (index == 0)
        return put(writer, "E::A", values);
    if (index == 1) {
        values &= any_of(writer, "E::B(", boolean, FIRST);
        return put(writer, ")", values & any_of(writer, ", ", integer, SECOND));
    }
    values &= any_of(writer, "E::C { y: ", boolean, SECOND);
    if (draw(&writer->seed, 2))
        values &= any_of(writer, ", x: ", boolean, FIRST);
    return put(writer, " }", values);
}

static Values record(Writer *writer, int digit) {
    Values values = any_of(writer, "S { e: ", variant, digit);
    return put(writer, " }", values & any_of(writer, ", o: ", option, IS_SOME));
}

static Values pair(Writer *writer) {
    put(writer, "(", 0);
    Values values = record(writer, VARIANT);
    return put(writer, ")", values & any_of(writer, ", ", boolean, FLAG));
}

// The missing pattern that the checker names for these arms, or "".
static void find_gap(const char *items, const char *arms, char gap[256]) {
    Buffer source = new_buffer();
    add_format(&source, "%s fn f(v) { match v { ", items);
    buffer_add_string(&source, arms);
    buffer_add_string(&source, " } }");
    Front front;
    gap[0] = '\0';
    if (!check_source(&front, buffer_string(&source))) {
        const NcsDiagnostic *error = first_error(&front.unit);
        assert_int_equal(error->code, NCS_E_NONEXHAUSTIVE_MATCH);
        assert_int_equal(sscanf(strstr(error->message, "covers `"), "covers `%255[^`]", gap), 1);
    }
    close_front(&front);
    buffer_free(&source);
}

static void agrees_with_brute_force(void **state) {
    (void)state;
    Writer writer = {0x5EED, new_buffer()};
    int complete = 0, rounds = 1500;
    for (int round = 0; round < rounds; round++) {
        Values covered = 0;
        writer.text.length = 0;
        for (uint32_t arms = 1 + draw(&writer.seed, 24); arms > 0; arms--) {
            Values values = pair(&writer);
            bool is_guarded = draw(&writer.seed, 8) == 0;
            covered |=
                put(&writer, is_guarded ? " if v => 0, " : " => 0, ", is_guarded ? 0 : values);
        }
        char gap[256];
        find_gap(TYPES, buffer_string(&writer.text), gap);
        if ((covered == ALL) != !gap[0])
            fail_msg("%s\ngave the gap `%s`", writer.text.bytes, gap);
        complete += covered == ALL;

        // Each gap is real and new, so adding them as arms must come to an end.
        for (int added = 0; gap[0] && round % 10 == 0; added++) {
            assert_in_range(added, 0, VALUE_COUNT);
            add_format(&writer.text, "%s => 0, ", gap);
            find_gap(TYPES, buffer_string(&writer.text), gap);
        }
    }
    assert_in_range(complete, rounds / 5, rounds * 4 / 5);
    buffer_free(&writer.text);
}

static void names_the_gap(void **state) {
    (void)state;
    static const char *const rows[][2] = {
        {"1 => 0, \"a\" => 0", "_"},
        {"_ if v => 0", "_"},
        {"Some(1) => 0, None => 0", "Some(_)"},
        {"Ok(Some(())) => 0, Err(_) => 0", "Ok(None)"},
        {"(true,) => 0", "(false,)"},
        {"(_, true, _) => 0, (None, _, _) => 0", "(Some(_), false, _)"},
        {"E::A | E::C { .. } => 0", "E::B(_, _)"},
        {"E::A | E::B(_, _) => 0", "E::C { .. }"},
        {"E::A | E::B(_, _) | E::C { y: true } => 0", "E::C { y: false, .. }"},
        {"S { o: None } | S { e: E::A } => 0", "S { e: E::B(_, _), o: Some(_) }"},
        {"Some(_) | None | Ok(_) => 0", "Err(_)"},
        {"Some(_, _) | None => 0", "Some(_)"},
        {"Some(_) | None | Ok(_) | Err(_) => 0", ""},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        char gap[256];
        find_gap(TYPES, rows[i][0], gap);
        assert_string_equal(gap, rows[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(agrees_with_brute_force),
        cmocka_unit_test(names_the_gap),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
