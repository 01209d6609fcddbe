// From a difference to findings in the store.
#include "campaign/campaign.h"

#include "util/escape.h"
#include "util/files.h"
#include "util/hash.h"
#include "util/memory.h"
#include "util/terminal.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    TRIALS = 8000,     // for one reduction
    GRACE_SECONDS = 5, // for the reduction that is under way when the time is up
};

// What one difference reduces to.
typedef struct {
    Difference plain; // with its symptom kept
    Difference root;  // the same, unless a milder symptom could be laid bare
} Reduction;

static void reduction_free(Reduction *reduction) {
    difference_free(&reduction->plain);
    difference_free(&reduction->root);
}

static bool is_live(const Difference *difference) {
    return difference->odd->impl && (!difference->baseline || difference->baseline->impl);
}

static bool reduce_fully(const Campaign *campaign, const Difference *difference, double deadline,
                         Reduction *reduction) {
    const Panel *panel = &campaign->panel;
    Effort effort = {TRIALS, deadline};
    Difference *plain = &reduction->plain;
    *plain = difference_copy(difference);
    bool ok = !is_live(plain) || difference_reduce(panel, plain, KEEP_SYMPTOM, effort);
    reduction->root = difference_copy(plain);
    bool has_error = plain->symptom.expected.length > 0 || plain->symptom.actual.length > 0;
    if (ok && is_live(plain) && has_error && !outcome_is_fault(&plain->actual) &&
        !plain->unrepeatable)
        ok = difference_reduce(panel, &reduction->root, SEEK_ROOT, effort);
    return ok;
}

// A recording cannot be reduced, but an entry holds what its script was reduced to back then.
static bool find_recorded_reduction(const Campaign *campaign, const Program *program,
                                    const Difference *difference, Reduction *reduction) {
    Program reduced = {0};
    Examination examination = {0};
    Error ignored;
    json_t *entry = json_object_get(program->recorded, "reduced");
    bool ok = !entry || !program_from_entry(&reduced, entry, campaign->panel.profile, &ignored) ||
              examine(&examination, &campaign->panel, &reduced);
    for (size_t i = 0; i < examination.difference_count; i++) {
        Difference *smaller = &examination.differences[i];
        if (smaller->odd == difference->odd) {
            text_free(&smaller->symptom.detail);
            smaller->symptom.detail = text_from(json_field(entry, "signature"));
            difference = smaller;
        }
    }
    *reduction = (Reduction){difference_copy(difference), difference_copy(difference)};
    examination_free(&examination);
    program_free(&reduced);
    return ok;
}

static void add_finding(Campaign *campaign, Finding finding, int64_t position) {
    finding.first = position;
    finding.known = known_matches(&campaign->known, &campaign->panel.lexicon, &finding);
    store_add(&campaign->store, finding);
}

static bool store_reduction(Campaign *campaign, const Reduction *reduction, const char *origin,
                            int64_t position) {
    Finding root = finding_make(&campaign->panel, &reduction->root, origin, NULL);
    // Half reduced, it would pass for a new cause. It is only worth having if its symptom is new.
    if (reduction->root.cut_short && (store_has_key(&campaign->store, &root.cause.key) ||
                                      known_has_key(&campaign->known, &root.cause.key))) {
        finding_free(&root);
        return false;
    }
    if (!symptom_equal(&reduction->plain.symptom, &reduction->root.symptom)) {
        Finding plain = finding_make(&campaign->panel, &reduction->plain, origin, NULL);
        cause_free(&plain.cause);
        plain.cause = cause_copy(&root.cause);
        plain.indirect = true;
        add_finding(campaign, plain, position);
    }
    add_finding(campaign, root, position);
    return true;
}

// A hash stands in for the message: it is enough to tell two symptoms apart.
static json_t *reduced_entry(const Difference *root) {
    json_t *entry = recording_entry(&root->request, &root->actual);
    if (root->symptom.detail.length > 0)
        json_object_set_new(entry, "signature",
                            json_sprintf("%016" PRIx64, hash_text(&root->symptom.detail)));
    return entry;
}

static void record(Campaign *campaign, const Examination *examination, const bool *chosen,
                   const Reduction *reductions) {
    const Panel *panel = &campaign->panel;
    size_t last = panel->count - 1;
    json_t *entry = recording_entry(&examination->program->request, &examination->outcomes[last]);
    Text mistake = list_join(&examination->program->mistake, "|");
    if (mistake.length > 0)
        json_object_set_new(entry, "mistake", json_from_text(&mistake));
    text_free(&mistake);
    for (size_t i = 0; i < examination->difference_count; i++) {
        const Difference *root = &reductions[i].root;
        if (examination->differences[i].odd != &panel->members[last])
            continue;
        if (chosen[i] && !root->cut_short)
            json_object_set_new(entry, "reduced", reduced_entry(root));
        else
            json_object_set_new(entry, "repeat", json_true());
    }
    recording_append(&campaign->recording, entry);
}

static bool ran_away(const Examination *examination) {
    for (size_t cell = 0; cell < examination->rows * examination->width; cell++)
        if (outcome_is_fault(&examination->outcomes[cell]))
            return examination->relation == RELATION_INCONCLUSIVE;
    return false;
}

static void tally(Store *store, const Examination *examination, bool reduced, int64_t position) {
    static const Tally BY_RELATION[] = {
        [RELATION_SAME] = TALLY_SAME,
        [RELATION_INCONCLUSIVE] = TALLY_INCONCLUSIVE,
        [RELATION_DIFFERENT] = TALLY_DIFFERENT,
    };
    bool ran = !examination->program->unfit;
    store->tallies[TALLY_PROGRAMS]++;
    store->tallies[ran ? BY_RELATION[examination->relation] : TALLY_SKIPPED]++;
    store->tallies[TALLY_VARIANTS] += ran ? (int64_t)examination->rows - 1 : 0;
    store->tallies[TALLY_REDUCED] += reduced;
    if (ran_away(examination))
        store_add_runaway(store, position, examination->program->origin.data);
}

// A recorded difference that was passed over as a repeat has no reduced form to show.
static bool is_recorded_repeat(const Campaign *campaign, const Program *program,
                               const Difference *difference) {
    return !difference->odd->impl && json_is_true(json_object_get(program->recorded, "repeat")) &&
           difference->baseline == campaign->panel.reference;
}

bool campaign_triage(Campaign *campaign, const Examination *examination, const bool *chosen,
                     int64_t position) {
    const Program *program = examination->program;
    size_t count = examination->difference_count;
    Reduction *reductions = count ? xalloc(count * sizeof *reductions) : NULL;
    double deadline =
        campaign->seconds > 0 ? campaign->started + campaign->seconds + GRACE_SECONDS : 0;
    bool ok = true;
    for (size_t i = 0; i < count && ok; i++) {
        const Difference *difference = &examination->differences[i];
        if (!chosen[i] || is_recorded_repeat(campaign, program, difference))
            continue;
        ok = difference->odd->impl
                 ? reduce_fully(campaign, difference, deadline, &reductions[i])
                 : find_recorded_reduction(campaign, program, difference, &reductions[i]);
    }

    bool reduced = false;
    for (size_t i = 0; i < count && ok; i++)
        if (reductions[i].root.odd)
            reduced |= store_reduction(campaign, &reductions[i], program->origin.data, position);
    if (ok)
        tally(&campaign->store, examination, reduced, position);
    if (ok && campaign->recording.stream && !program->unfit)
        record(campaign, examination, chosen, reductions);
    for (size_t i = 0; i < count; i++)
        reduction_free(&reductions[i]);
    free(reductions);
    return ok;
}

static void add_known_cause(Campaign *campaign, const Difference *difference) {
    *ARRAY_PUSH(campaign->known.causes, campaign->known.cause_count) =
        cause_of(&campaign->panel, difference);
}

// A known script is reduced too, so that any case will do as one.
static bool probe_known(Campaign *campaign, const Program *program, const char *path) {
    Examination examination;
    bool ok = examine(&examination, &campaign->panel, program);
    for (size_t i = 0; i < examination.difference_count && ok; i++) {
        Reduction reduction;
        ok = reduce_fully(campaign, &examination.differences[i], 0, &reduction);
        add_known_cause(campaign, &reduction.root);
        reduction_free(&reduction);
    }
    if (ok && examination.difference_count == 0) {
        progress_clear();
        complain("note: the known finding %s no longer differs", path);
    }
    examination_free(&examination);
    return ok;
}

bool campaign_learn_known(Campaign *campaign, const TextList *paths, Error *error) {
    const Panel *panel = &campaign->panel;
    TextList files = {0};
    bool ok = true;
    for (size_t i = 0; i < paths->count && ok; i++) {
        const char *path = text_string(&paths->items[i]);
        if (is_folder(path))
            ok = folder_walk(path, &panel->suite->extensions, &files, error);
        else
            list_add(&files, path);
    }
    list_sort_unique(&files);
    for (size_t i = 0; i < files.count && ok; i++) {
        const char *path = text_string(&files.items[i]);
        Program program = {0};
        progress_show("known finding %zu of %zu", i + 1, files.count);
        ok = program_load(&program, panel->suite, panel->profile, path, error);
        if (ok && !program.unfit && campaign->replayed.stream)
            list_push(&campaign->known.sources,
                      bare_source(&panel->lexicon, &program.request.source));
        else if (ok && !program.unfit && panel_can_run(panel, &program.request))
            ok = probe_known(campaign, &program, path) || fail(error, "interrupted");
        program_free(&program);
    }
    list_free(&files);

    for (size_t i = 0; i < campaign->store.finding_count && ok; i++) {
        Finding *finding = &campaign->store.findings[i];
        finding->known = known_matches(&campaign->known, &panel->lexicon, finding);
    }
    return ok;
}
