// Fuzzes the `json` module against Jansson and against itself. An input is a JSON document.
#include "support.h"
#include "target.h"

#include <jansson.h>
#include <math.h>

#define DEPTH_LIMIT 128 // manual 22.1

// Gives the document's value and that value's text, or nothing.
static const char SCRIPT[] = "match json::parse(fuzz::document()) {"
                             "    Some(value) => [value, json::stringify(value)],"
                             "    None => [],"
                             "}";

static NcsText document;

const char *ncs_mutator_default_grammar(void) {
    return "json";
}

static const char *require(void *user, const char *module, const char *function) {
    (void)user;
    (void)function;
    return module;
}

static NcsReply give_document(void *user, const NcsEffect *effect) {
    (void)user;
    (void)effect;
    return (NcsReply){NCS_REPLY_STRING, .text = document};
}

// One for the process: loading the script again for each input would take most of the time.
static NcsVm *interpreter(void) {
    static NcsVm *vm;
    if (!vm) {
        vm = ncs_new(NCS_COMPAT, NULL, NULL);
        ncs_grant(vm, "fuzz", NULL, 0);
        ncs_set_effects(vm, require, give_document, NULL);
        EXPECT(ncs_load(vm, SCRIPT, strlen(SCRIPT)), "no-error", "%s", ncs_error(vm)->message);
    }
    return vm;
}

// Both parts last until the next parse. `value` is NULL for `None`.
typedef struct {
    const NcsValue *value;
    NcsText text;
} Parsed;

static Parsed parse(NcsText text) {
    NcsVm *vm = interpreter();
    document = text;
    EXPECT(ncs_run(vm), "no-error", "%s", ncs_error(vm)->message);
    const NcsValue *pair = ncs_result(vm);
    if (ncs_value_count(pair) == 0)
        return (Parsed){0};
    return (Parsed){ncs_value_item(pair, 0), ncs_value_string(ncs_value_item(pair, 1))};
}

// What Jansson makes of a text, put in the manual's terms.
typedef struct {
    json_t *value;       // NULL if the text must give `None`
    bool has_no_answer;  // Jansson cannot hold a key with a NUL
    bool has_only_reals; // nor an integer past 64 bits, unless it reads all integers as reals
} Opinion;

// From the text, because a repeated key can drop the deepest part of the value.
static int nesting_of(NcsText json) {
    int depth = 0, deepest = 0;
    bool in_string = false;
    for (size_t i = 0; i < json.length; i++) {
        char c = json.bytes[i];
        i += c == '\\';
        in_string ^= c == '"';
        if (!in_string)
            depth += (c == '[' || c == '{') - (c == ']' || c == '}');
        deepest = depth > deepest ? depth : deepest;
    }
    return deepest;
}

static Opinion ask_jansson(NcsText text) {
    Opinion opinion = {0};
    // RFC 8259 allows a raw NUL nowhere, but Jansson overlooks one after a number or a word.
    if (memchr(text.bytes, '\0', text.length) || nesting_of(text) > DEPTH_LIMIT)
        return opinion;
    size_t flags = JSON_DECODE_ANY | JSON_ALLOW_NUL;
    json_error_t error;
    opinion.value = json_loadb(text.bytes, text.length, flags, &error);
    if (!opinion.value && json_error_code(&error) == json_error_numeric_overflow) {
        opinion.has_only_reals = true;
        opinion.value =
            json_loadb(text.bytes, text.length, flags | JSON_DECODE_INT_AS_REAL, &error);
    }
    opinion.has_no_answer =
        !opinion.value && json_error_code(&error) == json_error_null_byte_in_key;
    return opinion;
}

static bool matches(const NcsValue *ours, const json_t *theirs, bool has_only_reals);

static bool items_match(const NcsValue *ours, const json_t *theirs, bool has_only_reals) {
    bool is_object = json_is_object(theirs);
    size_t count = is_object ? json_object_size(theirs) : json_array_size(theirs);
    for (size_t i = 0; i < count; i++) {
        NcsText key = ncs_value_field_name(ours, i);
        if (is_object && i > 0 && text_compare(ncs_value_field_name(ours, i - 1), key) >= 0)
            return false;
        const json_t *item =
            is_object ? json_object_getn(theirs, key.bytes, key.length) : json_array_get(theirs, i);
        if (i >= ncs_value_count(ours) || !matches(ncs_value_item(ours, i), item, has_only_reals))
            return false;
    }
    return ncs_value_count(ours) == count;
}

static bool matches(const NcsValue *ours, const json_t *theirs, bool has_only_reals) {
    int64_t integer = ncs_value_int(ours);
    double real = json_real_value(theirs);
    switch (ncs_value_kind(ours)) {
    case NCS_UNIT:
        return json_is_null(theirs);
    case NCS_BOOL:
        return integer ? json_is_true(theirs) : json_is_false(theirs);
    case NCS_INT:
        return has_only_reals ? json_is_real(theirs) && real == (double)integer
                              : json_is_integer(theirs) && json_integer_value(theirs) == integer;
    case NCS_FLOAT:
        return json_is_real(theirs) && real == ncs_value_float(ours) &&
               !signbit(real) == !signbit(ncs_value_float(ours));
    case NCS_STRING:
        return json_is_string(theirs) &&
               text_equal(ncs_value_string(ours),
                          (NcsText){json_string_value(theirs), json_string_length(theirs)});
    case NCS_LIST:
        return json_is_array(theirs) && items_match(ours, theirs, has_only_reals);
    case NCS_STRUCT:
        return json_is_object(theirs) && text_equal(ncs_value_type(ours), text_of("object")) &&
               items_match(ours, theirs, has_only_reals);
    default:
        return false;
    }
}

// Jansson must read `text` as `value`, or refuse it if that is NULL.
static void expect_agreement(const char *oracle, NcsText text, const NcsValue *value) {
    Opinion opinion = ask_jansson(text);
    if (opinion.has_no_answer)
        return;
    EXPECT(!value == !opinion.value, oracle, "Jansson %s %.*s", value ? "refuses" : "accepts",
           SHOWN(text));
    EXPECT(!value || matches(value, opinion.value, opinion.has_only_reals), oracle,
           "Jansson reads another value in %.*s", SHOWN(text));
    json_decref(opinion.value);
}

static void check_round_trip(Parsed first) {
    expect_agreement("stringify-agrees", first.text, first.value);
    Buffer copy = new_buffer();
    add_text(&copy, first.text);
    NcsText text = buffer_text(&copy);
    Parsed second = parse(text);
    EXPECT(second.value && text_equal(second.text, text), "round-trip",
           "%.*s does not come back as it was", SHOWN(text));
    expect_agreement("round-trip", text, second.value);
    buffer_free(&copy);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    NcsText text = {size ? (const char *)data : "", size};
    // A script's strings are always UTF-8.
    if (size > MAX_INPUT_BYTES || valid_prefix(text) < size)
        return 0;
    Parsed parsed = parse(text);
    expect_agreement("parse-agrees", text, parsed.value);
    if (parsed.value)
        check_round_trip(parsed);
    ncs_drop_values(interpreter());
    EXPECT(ncs_live_bytes(interpreter()) == 0, "live-bytes", "values outlive the run");
    return 0;
}
