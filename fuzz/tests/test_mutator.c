#include "ncs_mutator.h"

#include "kit/dice.h"

#include <jansson.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

enum {
    ROOM = 2000
};

static const uint8_t document[] = "{\"list\": [1, [2.5, \"t\\n\"], {}], \"other\": null}";

static NcsMutator *opened(const char *grammar) {
    char error[200];
    NcsMutator *mutator = ncs_mutator_new(grammar, error, sizeof error);
    assert_non_null(mutator);
    return mutator;
}

// Jansson is the judge, apart from its own limit on keys.
static void assert_json(const uint8_t *text, size_t size) {
    json_error_t error;
    json_t *value = json_loadb((const char *)text, size,
                               JSON_DECODE_ANY | JSON_ALLOW_NUL | JSON_DECODE_INT_AS_REAL, &error);
    if (!value && json_error_code(&error) != json_error_null_byte_in_key)
        fail_msg("%s in %.*s", error.text, (int)size, text);
    json_decref(value);
}

static void chains_of_mutations_keep_json_valid(void **state) {
    (void)state;
    NcsMutator *mutator = opened("json");
    uint8_t text[ROOM];
    size_t size = 0;
    for (uint64_t seed = 0; seed < 2000; seed++) {
        if (seed % 10 == 0 || size > 400) {
            size = sizeof document - 1;
            memcpy(text, document, size);
        }
        size = ncs_mutator_mutate(mutator, seed, text, size, text, sizeof text);
        assert_json(text, size);
    }
    ncs_mutator_free(mutator);
}

// Whether some seed turns `text` into one that holds `wanted`, spaces aside.
static bool can_become(const char *grammar, const char *text, const char *donor,
                       const char *wanted) {
    NcsMutator *mutator = opened(grammar);
    const uint8_t *data = (const uint8_t *)text;
    bool found = false;
    for (uint64_t seed = 0; seed < 3000 && !found; seed++) {
        uint8_t out[ROOM];
        size_t kept = 0;
        size_t size = donor ? ncs_mutator_splice(mutator, seed, data, strlen(text),
                                                 (const uint8_t *)donor, strlen(donor), out, ROOM)
                            : ncs_mutator_mutate(mutator, seed, data, strlen(text), out, ROOM);
        for (size_t i = 0; i < size; i++)
            if (out[i] != ' ')
                out[kept++] = out[i];
        found = memmem(out, kept, wanted, strlen(wanted)) != NULL;
    }
    ncs_mutator_free(mutator);
    return found;
}

static void each_kind_of_mutation_happens(void **state) {
    (void)state;
    assert_true(can_become("json", "[771,772,773]", NULL, "[771,773]"));
    assert_true(can_become("json", "[771,772]", NULL, "[771,771]"));
    assert_true(can_become("json", "[771,772]", NULL, "[771,true]"));
    assert_true(can_become("json", "[771,772]", NULL, "[771,772,null]"));
    assert_true(can_become("json", "{\"k\":771}", NULL, "{\"k\":{\"k\":{\"k\":771}}}"));
    assert_true(can_become("json", "[771]", "{\"k\":[772]}", "[[772]]"));
}

static void scripts_that_it_did_not_write_are_spliced(void **state) {
    (void)state;
    const char *donor = "// note\nfn area(width: Int) -> Int { /* a /* b */ */ width * 771 }";
    assert_true(can_become("ncscript", "let total = 5;", donor, "lettotal=width*771;"));
    assert_true(can_become("ncscript", "fn @ { let total = 5; ", donor, "lettotal=width*771;"));
}

static void the_result_depends_on_the_arguments_alone(void **state) {
    (void)state;
    NcsMutator *used = opened("json"), *fresh = opened("json");
    uint8_t first[ROOM], second[ROOM];
    for (uint64_t seed = 0; seed < 50; seed++) {
        size_t size = ncs_mutator_generate(used, seed, first, ROOM);
        ncs_mutator_mutate(used, seed, first, size, first, ROOM);
        size = ncs_mutator_mutate(used, seed, document, sizeof document - 1, first, ROOM);
        assert_int_equal(
            size, ncs_mutator_mutate(fresh, seed, document, sizeof document - 1, second, ROOM));
        assert_memory_equal(first, second, size);
    }
    ncs_mutator_free(used);
    ncs_mutator_free(fresh);
}

// The buffers are exact, so that ASan sees any step outside them.
static void any_bytes_and_any_room_are_safe(void **state) {
    (void)state;
    static const char alphabet[] = "(){}[]\"'\\/*,;=a1 \n\xff\xc3";
    NcsMutator *mutator = opened("ncscript");
    Dice dice = dice_from_seed(1);
    for (uint64_t seed = 0; seed < 1000; seed++) {
        size_t size = dice_below(&dice, 40), room = dice_below(&dice, 60);
        uint8_t *data = malloc(size), *out = malloc(room);
        for (size_t i = 0; i < size; i++)
            data[i] = (uint8_t)PICK(&dice, alphabet);
        assert_true(ncs_mutator_mutate(mutator, seed, data, size, out, room) <= room);
        assert_true(ncs_mutator_splice(mutator, seed, data, size, data, size, out, room) <= room);
        free(data);
        free(out);
    }
    ncs_mutator_free(mutator);
}

static void deep_and_long_inputs_are_survived(void **state) {
    (void)state;
    const size_t size = 70000;
    NcsMutator *mutator = opened("ncscript");
    uint8_t *text = malloc(2 * size);
    for (const char *filler = "(- "; *filler; filler++) {
        memset(text, *filler, size);
        assert_true(ncs_mutator_mutate(mutator, 1, text, size, text, 2 * size) > 0);
    }
    free(text);
    ncs_mutator_free(mutator);
}

static void a_missing_grammar_is_named(void **state) {
    (void)state;
    char error[200];
    assert_null(ncs_mutator_new("absent.ebnf", error, sizeof error));
    assert_string_equal(error, "absent.ebnf: No such file or directory");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(chains_of_mutations_keep_json_valid),
        cmocka_unit_test(each_kind_of_mutation_happens),
        cmocka_unit_test(scripts_that_it_did_not_write_are_spliced),
        cmocka_unit_test(the_result_depends_on_the_arguments_alone),
        cmocka_unit_test(any_bytes_and_any_room_are_safe),
        cmocka_unit_test(deep_and_long_inputs_are_survived),
        cmocka_unit_test(a_missing_grammar_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
