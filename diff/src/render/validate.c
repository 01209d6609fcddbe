#include "render/validate.h"

#include "findings/stored.h"
#include "record/record.h"
#include "record/summary.h"
#include "render/shape.h"
#include "util/memory.h"

#define REQUIRED(name, type)                                                                       \
    { .key = (name), .kind = SHAPE_##type }
#define OPTIONAL(name, type)                                                                       \
    { .key = (name), .kind = SHAPE_##type, .optional = true }
#define CHOICE(name, values)                                                                       \
    { .key = (name), .kind = SHAPE_STRING, .choices = (values) }
#define NESTED(name, type, inner)                                                                  \
    { .key = (name), .kind = SHAPE_##type, .fields = (inner) }
#define MAYBE_NESTED(name, type, inner)                                                            \
    { .key = (name), .kind = SHAPE_##type, .fields = (inner), .optional = true }

static const Shape IMPLEMENTATION[] = {REQUIRED("name", STRING), REQUIRED("version", STRING), {0}};
static const Shape SUITE[] = {
    REQUIRED("name", STRING),      REQUIRED("title", STRING),    REQUIRED("comment", STRING),
    REQUIRED("profiles", STRINGS), OPTIONAL("chapters", OBJECT), {0},
};
static const Shape RULE[] = {
    REQUIRED("text", STRING),
    REQUIRED("sections", STRINGS),
    REQUIRED("tags", STRINGS),
    REQUIRED("levels", OBJECT),
    {0},
};
static const Shape MISMATCH[] = {
    REQUIRED("failure", STRING),
    REQUIRED("what", STRING),
    REQUIRED("expected", STRING),
    REQUIRED("actual", STRING),
    {0},
};
static const Shape BASELINE[] = {CHOICE("state", "new known changed fixed"), {0}};
static const Shape RUN_ERROR[] = {OPTIONAL("kinds", STRINGS), {0}};
// Of an outcome, and of an expectation.
static const Shape ENDING[] = {
    REQUIRED("status", STRING),
    OPTIONAL("output", ARRAY),
    OPTIONAL("effects", STRINGS),
    OPTIONAL("warnings", STRINGS),
    MAYBE_NESTED("error", OBJECT, RUN_ERROR),
    {0},
};
static const Shape RESULT[] = {
    REQUIRED("case", STRING),
    REQUIRED("profile", STRING),
    REQUIRED("area", STRING),
    REQUIRED("file", STRING),
    REQUIRED("source", STRING),
    REQUIRED("about", STRING),
    REQUIRED("repeat", STRING),
    REQUIRED("rules", STRINGS),
    CHOICE("level", "required advisory"),
    CHOICE("verdict", "pass fail skip"),
    OPTIONAL("blocking", FLAG),
    OPTIONAL("security", FLAG),
    OPTIONAL("failure", STRING),
    OPTIONAL("skip_reason", STRING),
    OPTIONAL("unchecked", STRINGS),
    OPTIONAL("microseconds", COUNT),
    MAYBE_NESTED("mismatches", LIST, MISMATCH),
    MAYBE_NESTED("baseline", OBJECT, BASELINE),
    NESTED("expected", OBJECT, ENDING),
    MAYBE_NESTED("outcome", OBJECT, ENDING),
    {0},
};
static const Shape STALE[] = {REQUIRED("case", STRING), REQUIRED("profile", STRING), {0}};
static const Shape SUMMARY[] = {
    REQUIRED("ok", FLAG),
    OPTIONAL("stray_faults", COUNT),
    OPTIONAL("microseconds", COUNT),
    NESTED("stale", LIST, STALE),
    {0},
};
static const Shape RECORD[] = {
    NESTED("implementation", OBJECT, IMPLEMENTATION),
    NESTED("suite", OBJECT, SUITE),
    REQUIRED("profiles", STRINGS),
    NESTED("rules", TABLE, RULE),
    NESTED("results", LIST, RESULT),
    NESTED("summary", OBJECT, SUMMARY),
    {0},
};

static const Shape STRESS_SETTINGS[] = {
    REQUIRED("suite", STRING),
    REQUIRED("implementation", STRING),
    OPTIONAL("profiles", STRINGS),
    {0},
};
static const Shape STRESS_CHECK[] = {
    REQUIRED("checked", COUNT),
    REQUIRED("required", COUNT),
    REQUIRED("advisory", COUNT),
    {0},
};
static const Shape VIOLATION[] = {
    REQUIRED("check", STRING), CHOICE("level", "required advisory"), REQUIRED("subject", STRING),
    REQUIRED("what", STRING),  OPTIONAL("excerpt", STRING),          OPTIONAL("repeat", STRING),
    OPTIONAL("run", STRING),   OPTIONAL("rules", STRINGS),           {0},
};
static const Shape STRESS[] = {
    NESTED("settings", OBJECT, STRESS_SETTINGS), REQUIRED("runs", COUNT),
    NESTED("checks", TABLE, STRESS_CHECK),       MAYBE_NESTED("budgets", TABLE, NULL),
    NESTED("violations", LIST, VIOLATION),       {0},
};

static const Shape DIFF_SETTINGS[] = {
    REQUIRED("suite", STRING),
    REQUIRED("profile", STRING),
    REQUIRED("method", STRING),
    NESTED("implementations", LIST, IMPLEMENTATION),
    {0},
};
static const Shape TALLIES[] = {
    REQUIRED("programs", COUNT),     REQUIRED("same", COUNT),    REQUIRED("different", COUNT),
    REQUIRED("inconclusive", COUNT), REQUIRED("skipped", COUNT), {0},
};
static const Shape FINDING[] = {
    REQUIRED("file", STRING),     REQUIRED("implementation", STRING),
    REQUIRED("symptom", STRING),  REQUIRED("source", STRING),
    REQUIRED("expected", STRING), REQUIRED("actual", STRING),
    REQUIRED("command", STRING),  {0},
};
static const Shape DIFF[] = {
    NESTED("settings", OBJECT, DIFF_SETTINGS),
    NESTED("tallies", OBJECT, TALLIES),
    NESTED("findings", LIST, FINDING),
    {0},
};

static bool check_version(const json_t *record, Error *error) {
    long long version = record_number(record, "version");
    if (!record_is(record, "format", RECORD_FORMAT))
        return fail(error, "this is no record of a run; `ncs-conform run --json FILE` writes one");
    if (version < 1)
        return fail(error, "version is not a number from 1 up");
    return version == 1 ||
           fail(error, "version %lld is newer than this ncs-conform, which reads version 1",
                version);
}

static bool check_rules(const json_t *record, Error *error) {
    const json_t *results = json_object_get(record, "results");
    for (size_t i = 0; i < json_array_size(results); i++) {
        const char *id;
        size_t count = 0;
        while (record_rule(record, json_array_get(results, i), count, &id))
            count++;
        if (id)
            return fail(error, "results[%zu] cites the rule '%s', which is not in rules", i, id);
        if (count == 0)
            return fail(error, "results[%zu] cites no rule", i);
    }
    return json_array_size(results) > 0 || fail(error, "results is empty");
}

// Reports take some figures from the summary and count others; the two must not disagree.
static bool check_summary(const json_t *record, Error *error) {
    static const char *const COUNTS[] = {"total", "passed",  "failed",   "advisory",
                                         "known", "skipped", "blocking", "security"};
    const json_t *results = json_object_get(record, "results");
    const json_t *stated = json_object_get(record, "summary");
    json_t *counted = summary_new();
    for (size_t i = 0; i < json_array_size(results); i++)
        summary_add(counted, json_array_get(results, i));

    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(COUNTS); i++) {
        if (!json_equal(json_object_get(stated, COUNTS[i]), json_object_get(counted, COUNTS[i])))
            ok = fail(error, "summary.%s is not %lld, which the results add up to", COUNTS[i],
                      record_number(counted, COUNTS[i]));
    }
    json_decref(counted);
    return ok && (record_flag(stated, "ok") == summary_passes(stated) ||
                  fail(error, "summary.ok disagrees with the results"));
}

bool validate_record(const json_t *record, Error *error) {
    return check_version(record, error) && shape_check(record, RECORD, error) &&
           check_rules(record, error) && check_summary(record, error);
}

bool validate_stress(const json_t *summary, Error *error) {
    return check_stored_kind(summary, "stress", error) && shape_check(summary, STRESS, error);
}

bool validate_diff(const json_t *summary, Error *error) {
    return check_stored_kind(summary, "diff-summary", error) && shape_check(summary, DIFF, error);
}
