#include "compare/difference.h"

#include "compare/signature.h"
#include "impl/process.h"
#include "reduce/tandem.h"
#include "reduce/tokens.h"
#include "util/terminal.h"

enum {
    STEP_MARGIN = 4, // a candidate may take this many times the steps of the script
    MIN_STEPS = 5000,
    MAX_TIMEOUTS = 40, // in one reduction
    ENTRY_LISTS = 4,   // in a request
};

Difference difference_make(const Panel *panel, const Request *request, const Ruling *ruling,
                           const Member *odd, const Outcome *actual) {
    return (Difference){
        .odd = odd,
        .baseline = ruling->baseline,
        .request = request_copy(request),
        .expected = ruling->expected ? outcome_copy(ruling->expected) : (Outcome){0},
        .actual = outcome_copy(actual),
        .symptom = symptom_of(panel->suite, &panel->lexicon, ruling->expected, actual),
    };
}

Difference difference_copy(const Difference *difference) {
    Difference copy = *difference;
    const Symptom *symptom = &difference->symptom;
    copy.request = request_copy(&difference->request);
    copy.original = text_copy(&difference->original);
    copy.expected = outcome_copy(&difference->expected);
    copy.actual = outcome_copy(&difference->actual);
    copy.symptom =
        (Symptom){text_copy(&symptom->expected), text_copy(&symptom->actual),
                  text_copy(&symptom->reason), text_copy(&symptom->detail), symptom->gap};
    return copy;
}

void difference_free(Difference *difference) {
    request_free(&difference->request);
    text_free(&difference->original);
    outcome_free(&difference->expected);
    outcome_free(&difference->actual);
    symptom_free(&difference->symptom);
}

// A reduction under way. `best` always holds the outcomes of the last trial that succeeded.
typedef struct {
    const Panel *panel;
    Difference *best;
    Text source; // of that trial
    Aim aim;
    double deadline;
    int timeouts;
    Edit edit;      // that made the candidate at hand
    bool remembers; // off for the runs that check whether a difference repeats
    bool unparsed;  // the last run ended in a parse error
} Search;

// Whether the baseline's outcome leaves room for the symptom. Most candidates fail here, which
// saves running the other implementation.
static bool is_promising(const Search *search, const Outcome *expected) {
    const Suite *suite = search->panel->suite;
    const Difference *best = search->best;
    if (outcome_is_fault(expected) ||
        (hit_budget(suite, expected) && !hit_budget(suite, &best->expected)))
        return false;
    if (best->actual.status == OUTCOME_CRASH || !(expected->reported & PART_KIND))
        return true;
    if (expected->status == OUTCOME_ERROR && text_equal(&expected->kind, &best->symptom.expected))
        return true;
    // With a fault on the other side, the baseline's own error is no part of the symptom.
    if (outcome_is_fault(&best->actual) && text_equal(&expected->kind, &best->expected.kind))
        return true;
    bool goes_on = expected->status == OUTCOME_VALUE || expected->output.count > 0 ||
                   expected->effects.count > 0 || outlasts(suite, expected, &best->actual);
    return goes_on && (best->symptom.expected.length == 0 || search->aim == SEEK_ROOT);
}

static bool run_counted(Search *search, const Member *member, const Request *request,
                        Outcome *outcome) {
    uint64_t key = search->remembers ? memo_key(request) : 0;
    if (!memo_find(member->memo, key, outcome)) {
        if (!member_run(member, request, outcome))
            return false;
        memo_keep(member->memo, key, outcome);
    }
    search->timeouts += outcome->status == OUTCOME_TIMEOUT;
    search->unparsed = text_is(&outcome->phase, "parse");
    return true;
}

// A wrong result may take a new form only where a part stands in for the whole, which peels off
// the code that observes it. After any other edit, a new form is more likely another bug.
static bool keeps_symptom(const Search *search, const Symptom *found) {
    const Symptom *wanted = &search->best->symptom;
    if (symptom_equal(found, wanted))
        return true;
    bool may_shed = search->aim == SEEK_ROOT && !outcome_is_fault(&search->best->actual);
    // An error after unequal output can be a mere bystander: deleting it leaves the unequal output.
    if (may_shed && found->gap.form == GAP_LINES && !symptom_is_wrong_result(wanted))
        return true;
    if (symptom_is_wrong_result(found))
        return search->edit == EDIT_HOIST && (may_shed || symptom_is_wrong_result(wanted));
    return may_shed && symptom_is_milder(found, wanted);
}

// An error that comes after the difference would only confuse whoever reads the case.
static bool adds_error(const Difference *best, const Outcome *actual) {
    return best->symptom.expected.length > 0 && actual->status == OUTCOME_ERROR &&
           !text_equal(&actual->kind, &best->actual.kind);
}

// Whether the error is now about another of the script's names, which makes it another error.
// A name that the script did not have before comes from renaming.
static bool changes_subject(const Search *search, const Outcome *actual) {
    const Text *old_message = &search->best->actual.message;
    if (search->best->symptom.actual.length == 0 || text_is(&actual->phase, "parse") ||
        text_equal(old_message, &actual->message))
        return false;
    Text before = message_subject(text_string(old_message));
    Text after = message_subject(text_string(&actual->message));
    Tokens tokens = tokens_read(&search->panel->lexicon, &search->source);
    bool was_there = false;
    for (size_t i = 0; i < tokens.count; i++)
        was_there |=
            tokens.items[i].kind == TOKEN_NAME && token_is(&tokens.items[i], text_string(&after));
    bool changes = was_there && !text_equal(&before, &after);
    tokens_free(&tokens);
    text_free(&before);
    text_free(&after);
    return changes;
}

// Runs both sides, and keeps their outcomes if the symptom shows. The caller keeps the request.
static bool shows_again(Search *search, const Request *request, const Text *original) {
    Difference *best = search->best;
    Request baseline_request = *request;
    if (best->transform)
        baseline_request.source = *original;

    Outcome expected = {0};
    Outcome actual = {0};
    const Outcome *basis = best->baseline ? &expected : NULL;
    bool shows = (!basis || (run_counted(search, best->baseline, &baseline_request, &expected) &&
                             is_promising(search, &expected))) &&
                 run_counted(search, best->odd, request, &actual) && !adds_error(best, &actual) &&
                 compare_outcomes(search->panel->suite, basis, &actual) == RELATION_DIFFERENT;
    Symptom symptom =
        shows ? symptom_of(search->panel->suite, &search->panel->lexicon, basis, &actual)
              : (Symptom){0};
    shows = shows && keeps_symptom(search, &symptom) && !changes_subject(search, &actual);

    outcome_free(shows ? &best->expected : &expected);
    outcome_free(shows ? &best->actual : &actual);
    symptom_free(shows ? &best->symptom : &symptom);
    if (shows) {
        best->expected = expected;
        best->actual = actual;
        best->symptom = symptom;
        text_resize(&search->source, 0);
        text_append(&search->source, text_string(&request->source), request->source.length);
    }
    return shows;
}

static bool must_stop(const Search *search) {
    if (search->deadline > 0 && clock_seconds() > search->deadline)
        search->best->cut_short = true;
    return search->best->cut_short || search->timeouts >= MAX_TIMEOUTS || process_interrupted();
}

static Trial judge_pair(void *context, const Text *original, const Text *variant) {
    Search *search = context;
    if (must_stop(search))
        return TRIAL_STOP;
    Request request = search->best->request;
    request.source = *variant;
    if (shows_again(search, &request, original))
        return TRIAL_INTERESTING;
    return search->unparsed ? TRIAL_MALFORMED : TRIAL_DULL;
}

static Trial judge_source(void *context, const Text *candidate, Edit edit) {
    Search *search = context;
    search->edit = edit;
    Trial trial = judge_pair(search, NULL, candidate);
    search->edit = EDIT_OTHER;
    return trial;
}

// Takes ownership of `changed`, which replaces the request if the symptom stays.
static bool try_request(Search *search, Request changed) {
    Difference *best = search->best;
    bool taken = !must_stop(search) && shows_again(search, &changed, &best->original);
    request_free(taken ? &best->request : &changed);
    if (taken)
        best->request = changed;
    return taken;
}

static json_t **entries_of(Request *request, int list) {
    json_t **lists[ENTRY_LISTS] = {&request->grants, &request->host, &request->input,
                                   &request->files};
    return lists[list];
}

static bool remove_entries(Search *search, int list) {
    bool gained = false;
    for (size_t i = json_array_size(*entries_of(&search->best->request, list)); i-- > 0;) {
        Request changed = request_copy(&search->best->request);
        json_t **entries = entries_of(&changed, list);
        json_t *fewer = json_array_size(*entries) > 1 ? json_copy(*entries) : NULL;
        json_array_remove(fewer, i);
        json_decref(*entries);
        *entries = fewer;
        gained |= try_request(search, changed);
    }
    return gained;
}

// Deleting code creates endless loops. Budgets end them, and the tighter the sooner.
static void add_limits(Search *search) {
    const Difference *best = search->best;
    Request changed = request_copy(&best->request);
    panel_add_limits(search->panel, &changed);
    int64_t used =
        best->expected.steps > best->actual.steps ? best->expected.steps : best->actual.steps;
    Limit *steps = &changed.limits[LIMIT_STEPS];
    while (used > 0 && steps->value / STEP_MARGIN / 10 > used && steps->value / 10 >= MIN_STEPS)
        steps->value /= 10;
    try_request(search, changed);
}

static void remove_limits(Search *search) {
    // Without its budget such a script would only hang.
    if (hit_budget(search->panel->suite, &search->best->expected) ||
        hit_budget(search->panel->suite, &search->best->actual))
        return;
    Request changed = request_copy(&search->best->request);
    for (int kind = 0; kind < LIMIT_COUNT; kind++)
        changed.limits[kind].set = false;
    if (request_needs(&changed) == request_needs(&search->best->request))
        request_free(&changed);
    else
        try_request(search, changed);
}

static void reduce_request(Search *search, int64_t trials) {
    Difference *best = search->best;
    const Lexicon *lexicon = &search->panel->lexicon;
    add_limits(search);
    Oracle oracle = {judge_source, search, trials};
    bool gained = true;
    while (gained) {
        if (best->transform)
            reduce_tandem(lexicon, judge_pair, search, &best->original, &best->request.source);
        else
            reduce(lexicon, &oracle, &best->request.source);
        gained = false;
        for (int list = 0; list < ENTRY_LISTS; list++)
            gained |= remove_entries(search, list);
    }
    remove_limits(search);
}

static void set_timeouts(const Difference *difference, double seconds) {
    impl_set_timeout(difference->odd->impl, seconds);
    if (difference->baseline)
        impl_set_timeout(difference->baseline->impl, seconds);
}

// Candidates get less time than the campaign's scripts, since many of them may hang.
static double trial_timeout(const Difference *difference, double full) {
    double taken = difference->expected.seconds;
    if (difference->actual.status != OUTCOME_TIMEOUT && difference->actual.seconds > taken)
        taken = difference->actual.seconds;
    double seconds = full / 10 + taken * 10;
    seconds = seconds < 0.5 ? 0.5 : seconds;
    return seconds < full ? seconds : full;
}

bool difference_reduce(const Panel *panel, Difference *difference, Aim aim, Effort effort) {
    Search search = {.panel = panel, .best = difference, .aim = aim, .deadline = effort.deadline};
    if (!shows_again(&search, &difference->request, &difference->original)) {
        difference->unrepeatable = true;
        return !process_interrupted();
    }
    Difference whole = difference_copy(difference);
    double full = panel->options->settings.timeout;
    set_timeouts(difference, trial_timeout(difference, full));
    search.remembers = true;
    reduce_request(&search, effort.trials);
    search.remembers = false;
    set_timeouts(difference, full);

    // What hung for the shorter time may only have been slow.
    bool holds = difference->actual.status != OUTCOME_TIMEOUT ||
                 shows_again(&search, &difference->request, &difference->original);
    difference_free(holds ? &whole : difference);
    if (!holds)
        *difference = whole;
    text_free(&search.source);
    return !process_interrupted();
}
