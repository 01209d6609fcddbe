#include "campaign/examine.h"

#include "campaign/recording.h"
#include "util/memory.h"

#include <stdlib.h>

// Borrows from the program.
static Request request_of_row(const Program *program, size_t row) {
    Request request = program->request;
    if (row > 0)
        request.source = program->variants.items[row - 1];
    return request;
}

Examination examination_start(const Panel *panel, const Program *program) {
    Examination examination = {
        .program = program, .width = panel->count + 1, .rows = program->variants.count + 1};
    examination.jobs = xalloc(examination.rows * examination.width * sizeof(Job *));
    examination.outcomes = xalloc(examination.rows * examination.width * sizeof(Outcome));
    for (size_t row = 0; row < examination.rows; row++) {
        Request request = request_of_row(program, row);
        for (size_t i = 0; i < panel->count; i++) {
            size_t cell = row * examination.width + i;
            if (panel->members[i].impl)
                examination.jobs[cell] = member_submit(&panel->members[i], &request);
            else if (program->recorded)
                recorded_outcome(program, &examination.outcomes[cell]);
        }
    }
    return examination;
}

bool examination_wait(Examination *examination) {
    for (size_t cell = 0; cell < examination->rows * examination->width; cell++)
        if (examination->jobs[cell] &&
            !job_wait(examination->jobs[cell], &examination->outcomes[cell]))
            return false;
    return true;
}

static Difference *add_difference(Examination *examination, Difference difference) {
    Difference *added = ARRAY_PUSH(examination->differences, examination->difference_count);
    *added = difference;
    return added;
}

// The generator knows where the texts ask for an error and leave its kind open.
static bool is_left_open(const Program *program, const Difference *difference) {
    const Symptom *symptom = &difference->symptom;
    const TextList *kinds = &program->mistake;
    return symptom->expected.length > 0 && symptom->actual.length > 0 &&
           (list_has(kinds, "*") ||
            (list_has(kinds, symptom->expected.data) && list_has(kinds, symptom->actual.data)));
}

bool examination_compare(Examination *examination, const Panel *panel) {
    const Request *request = &examination->program->request;
    Ruling ruling;
    if (!panel_rule(panel, request, examination->outcomes, &ruling))
        return false;
    for (size_t i = 0; i < panel->count; i++) {
        if (!ruling.odd[i])
            continue;
        Difference difference =
            difference_make(panel, request, &ruling, &panel->members[i], &examination->outcomes[i]);
        if (is_left_open(examination->program, &difference))
            difference_free(&difference);
        else
            add_difference(examination, difference);
    }
    bool excused = ruling.relation == RELATION_DIFFERENT && examination->difference_count == 0;
    examination->relation = excused ? RELATION_SAME : ruling.relation;
    return true;
}

// Where there is a reference, it tells which of two unequal outcomes is wrong. That script can then
// be reduced on its own, which goes much further than reducing both together.
static bool blame_by_reference(Examination *examination, const Panel *panel, size_t member,
                               size_t row, bool *blamed) {
    Request request = request_of_row(examination->program, row);
    const Outcome *actual = &examination->outcomes[row * examination->width + member];
    Outcome expected = {0};
    bool answered = member_run(panel->reference, &request, &expected);
    *blamed = answered && !outcome_is_fault(&expected) &&
              compare_outcomes(panel->suite, &expected, actual) == RELATION_DIFFERENT;
    if (*blamed) {
        Ruling ruling = {.baseline = panel->reference, .expected = &expected};
        add_difference(examination,
                       difference_make(panel, &request, &ruling, &panel->members[member], actual));
    }
    outcome_free(&expected);
    return answered;
}

static bool explain_variant(Examination *examination, const Panel *panel, size_t member,
                            size_t row) {
    const Program *program = examination->program;
    const Member *odd = &panel->members[member];
    const Outcome *actual = &examination->outcomes[row * examination->width + member];
    bool blamed = false;
    if (panel->reference && panel->reference != odd &&
        !(blame_by_reference(examination, panel, member, row, &blamed) &&
          (blamed || blame_by_reference(examination, panel, member, 0, &blamed))))
        return false;
    if (blamed)
        return true;

    // A crash needs no other outcome to stand against.
    Ruling ruling = {0};
    if (compare_outcomes(panel->suite, NULL, actual) != RELATION_DIFFERENT)
        ruling = (Ruling){.baseline = odd, .expected = &examination->outcomes[member]};
    Request request = request_of_row(program, row);
    Difference *difference =
        add_difference(examination, difference_make(panel, &request, &ruling, odd, actual));
    if (ruling.baseline) {
        difference->transform = text_string(&program->transforms.items[row - 1]);
        difference->original = text_copy(&program->request.source);
    }
    return true;
}

bool examination_compare_variants(Examination *examination, const Panel *panel) {
    for (size_t member = 0; member < panel->count; member++) {
        const Outcome *first = &examination->outcomes[member];
        const Outcome *expected = outcome_is_fault(first) ? NULL : first;
        Relation relation = RELATION_SAME;
        // One difference for each member is enough: the next variant would most likely repeat it.
        for (size_t row = 0; row < examination->rows && relation != RELATION_DIFFERENT; row++) {
            const Outcome *actual = &examination->outcomes[row * examination->width + member];
            relation = compare_outcomes(panel->suite, expected, actual);
            if (relation > examination->relation)
                examination->relation = relation;
            if (relation == RELATION_DIFFERENT && !explain_variant(examination, panel, member, row))
                return false;
        }
    }
    return true;
}

bool examine(Examination *examination, const Panel *panel, const Program *program) {
    *examination = examination_start(panel, program);
    return examination_wait(examination) && examination_compare(examination, panel);
}

void examination_free(Examination *examination) {
    for (size_t cell = 0; cell < examination->rows * examination->width; cell++)
        outcome_free(&examination->outcomes[cell]);
    for (size_t i = 0; i < examination->difference_count; i++)
        difference_free(&examination->differences[i]);
    free(examination->jobs);
    free(examination->outcomes);
    free(examination->differences);
    *examination = (Examination){0};
}
