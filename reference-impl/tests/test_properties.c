// Seeded properties of the algorithms behind the library, each against something simpler.
#include <math.h>
#include <time.h>

#include "base/number.h"
#include "runtime/map.h"

#include "script.h" // last, since cmocka makes `fail` a macro

static void floats_read_back_and_have_no_digit_to_spare(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int i = 0; i < 5000; i++) {
        uint64_t bits = next_random(&seed) >> 1;
        double number;
        memcpy(&number, &bits, sizeof number);
        if (i % 3 == 0)
            number = i % 2 ? (double)(bits % 100000) / 1000 : ldexp(1, (int)(bits % 2098) - 1074);
        if (!isfinite(number) || number == 0)
            continue;
        char room[NUMBER_ROOM];
        NcsText text = format_float(number, room);
        assert_true(read_float(text) == number);
        room[text.length] = '\0';
        assert_true(strtod(room, NULL) == number);

        const char *first = room + strspn(room, "0.");
        const char *end = room + text.length;
        while (end[-1] == '0')
            end--;
        int digits = (int)(end - first) - (memchr(first, '.', (size_t)(end - first)) != NULL);
        char shorter[64];
        snprintf(shorter, sizeof shorter, "%.*e", digits - 2, number);
        assert_true(digits == 1 || strtod(shorter, NULL) != number);
    }
}

// 2^53 + 1 lies midway between two Floats, so the last of very many digits decides.
static void a_far_digit_breaks_a_tie(void **state) {
    (void)state;
    char text[2100];
    int length = snprintf(text, sizeof text, "9007199254740993.%02000d", 1);
    assert_true(read_float((NcsText){text, (size_t)length}) == 9007199254740994.0);
    assert_true(read_float((NcsText){text, (size_t)length - 1}) == 9007199254740992.0);
}

static void dates_agree_with_the_c_library(void **state) {
    (void)state;
    NcsVm *vm = ncs_new(NCS_COMPAT, NULL, NULL);
    uint64_t seed = 2;
    for (int i = 0; i < 2000; i++) {
        time_t when = (time_t)(next_random(&seed) >> (10 + i % 30)) * (i % 2 ? 1 : -1);
        struct tm parts;
        assert_non_null(gmtime_r(&when, &parts));
        char source[512];
        char expected[128];
        snprintf(source, sizeof source,
                 "use datetime::year; use datetime::month; use datetime::day; let t = %lld;"
                 "[year(t), month(t), day(t), datetime::weekday(t),"
                 " t - datetime::from_ymd(year(t), month(t), day(t))]",
                 (long long)when);
        snprintf(expected, sizeof expected, "[%d, %d, %d, %d, %d]", parts.tm_year + 1900,
                 parts.tm_mon + 1, parts.tm_mday, parts.tm_wday,
                 parts.tm_hour * 3600 + parts.tm_min * 60 + parts.tm_sec);
        eval_text(vm, source);
        assert_text(outcome_of(vm), expected);
    }
    ncs_free(vm);
}

// Nearly all `a`, so that partial matches abound. Both searches and the seams of their pieces.
static void splitting_agrees_with_strstr(void **state) {
    (void)state;
    enum {
        LENGTH = 40000
    };
    static char text[LENGTH + 1];
    static char source[LENGTH + 512];
    NcsVm *vm = ncs_new(NCS_COMPAT, NULL, NULL);
    uint64_t seed = 3;
    for (int round = 0; round < 120; round++) {
        for (size_t i = 0; i < LENGTH; i++)
            text[i] = next_random(&seed) % (round % 2 ? 40 : 3) ? 'a' : 'b';
        char pattern[140];
        int length = 1 + round;
        snprintf(pattern, sizeof pattern, "%.*s", length, text + 16384 - next_random(&seed) % 130);
        snprintf(source, sizeof source, "string::split(\"%s\", \"%s\")", text, pattern);
        assert_true(eval_text(vm, source));
        size_t piece = 0;
        const char *rest = text;
        for (const char *at; (at = strstr(rest, pattern)); rest = at + length)
            assert_int_equal(ncs_value_string(ncs_value_item(ncs_result(vm), piece++)).length,
                             at - rest);
        assert_int_equal(ncs_value_count(ncs_result(vm)), piece + 1);
    }
    ncs_free(vm);
}

enum {
    KEYS = 200,
    ABSENT = -1
};

static void assert_map_is(Value map, const int64_t *model) {
    size_t count = 0;
    for (int64_t key = 0; key < KEYS; key++) {
        if (model[key] == ABSENT)
            continue;
        assert_int_equal(map_entry(map, count)[0].integer, key);
        assert_int_equal(map_entry(map, count++)[1].integer, model[key]);
    }
    assert_int_equal(map_count(map), count);
}

// A node's third and fourth items are its children.
static int height_of(Value tree) {
    if (tree.kind == NCS_UNIT)
        return 0;
    int left = height_of(tree.object->items[2]);
    int right = height_of(tree.object->items[3]);
    return 1 + (left > right ? left : right);
}

static void maps_agree_with_an_array_and_spare_their_copies(void **state) {
    (void)state;
    NcsVm *vm = ncs_new(NCS_V1, NULL, NULL);
    start_budgets(vm);
    int64_t model[KEYS];
    memset(model, ABSENT, sizeof model);
    Value map = new_map(vm);
    uint64_t seed = 4;
    for (int round = 0; round < 200; round++) {
        Value copy = retain(map);
        int64_t before[KEYS];
        memcpy(before, model, sizeof model);
        for (int i = 0; i < 50; i++) {
            int64_t key = round < 4 ? round * 50 + i : (int64_t)(next_random(&seed) % KEYS);
            bool removes = round >= 4 && next_random(&seed) % 2;
            if (removes)
                assert_int_equal(map_remove(vm, &map, int_value(key)).kind,
                                 model[key] == ABSENT ? KIND_UNSET : NCS_INT);
            else
                *map_place(vm, &map, int_value(key)) = int_value(round);
            model[key] = removes ? ABSENT : round;
        }
        assert_map_is(map, model);
        assert_map_is(copy, before);
        assert_in_range(height_of(map.object->items[0]), 1, 18);
        release(vm, copy);
    }
    release(vm, map);
    assert_int_equal(ncs_live_bytes(vm), 0);
    ncs_free(vm);
}

// Steps count the bytes and items that are copied, so they show a quadratic loop without a clock.
static void growing_takes_steps_in_proportion(void **state) {
    static const char *const bodies[] = {
        "xs.push(i)",
        "s = s + \"ab\" + i.to_string()",
        "s += s.len().to_string()",
        "xs.push(0); xs[i / 2] = i",
        "m[i * 7919 % 100003] = i",
        "b.xs.push(i); b.s = b.s + \"ab\"",
        "b.xs.push(i); first(b.xs)",
        "match b.xs { _ => b.xs.push(i) }",
    };
    (void)state;
    NcsVm *vm = ncs_new(NCS_V1, NULL, NULL);
    for (size_t i = 0; i < sizeof bodies / sizeof *bodies; i++) {
        uint64_t steps[2];
        for (int large = 0; large < 2; large++) {
            char source[512];
            snprintf(source, sizeof source,
                     "struct B { xs: [Int], s: String } fn first(xs: [Int]) -> Int { xs[0] }"
                     "let mut b = B { xs: [], s: \"\" }; let mut m: {Int: Int} = {};"
                     "let mut xs = []; let mut s = \"\"; let mut i = 0;"
                     "while i < %d { %s; i += 1; }",
                     large ? 20000 : 2000, bodies[i]);
            assert_true(eval_text(vm, source));
            steps[large] = ncs_steps(vm);
        }
        assert_in_range(steps[1] / steps[0], 9, 12);
    }
    ncs_free(vm);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(floats_read_back_and_have_no_digit_to_spare),
        cmocka_unit_test(a_far_digit_breaks_a_tie),
        cmocka_unit_test(dates_agree_with_the_c_library),
        cmocka_unit_test(splitting_agrees_with_strstr),
        cmocka_unit_test(maps_agree_with_an_array_and_spare_their_copies),
        cmocka_unit_test(growing_takes_steps_in_proportion),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
