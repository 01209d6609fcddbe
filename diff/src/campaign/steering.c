// The model: each feature of a program causes each symptom with a chance of its own. A difference's
// blame is shared among its program's features in proportion to those chances, which are then
// estimated again from the blame (expectation-maximisation for a noisy OR).
#include "campaign/steering.h"

#include "util/hash.h"
#include "util/memory.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_FEATURES = 1024, // number 0 is in every program, and takes the blame that fits no other
    MAX_SYMPTOMS = 256,  // number 0 stands for all that came too late to get their own
    SCOUT_DENSITY = 16,  // of the first n batches, the square root of this times n are scouts
    LAST_SCOUT = 10000,
    ROUNDS = 3,         // of estimation, after each scout
    FREE_SIGHTINGS = 2, // differences of one sort that are all reduced
    MIN_BLAME = 3,      // differences that it takes before a feature is avoided
};

// A feature is left out until it spoils no more than this share of the programs...
static const double TOLERATED_SHARE = 0.004;
// ...but some batches always have it, since it may have other bugs too.
static const double MIN_PRESENCE = 0.04;

typedef struct {
    size_t symptom;
    size_t *features;
    size_t count;
} Sample;

// A sort of difference: a symptom, and the feature most to blame for it.
typedef struct {
    size_t symptom;
    size_t feature;
} Sort;

typedef double BlameTable[MAX_SYMPTOMS][MAX_FEATURES];

struct Steering {
    uint64_t salt;
    TextList features;
    TextList symptoms;
    json_t *numbers;               // of features and symptoms, by name
    double seen[MAX_FEATURES];     // scout programs that had the feature
    double withheld[MAX_FEATURES]; // scout programs that were not allowed it
    BlameTable blame;
    BlameTable next_blame;
    Sample *samples; // the differences of all scouts
    size_t sample_count;

    int64_t batch;
    Sort *sightings; // in this batch
    size_t sighting_count;
};

Steering *steering_new(uint64_t salt) {
    Steering *steering = xalloc(sizeof *steering);
    steering->salt = hash_number(salt);
    steering->numbers = json_object();
    list_add(&steering->features, "");
    list_add(&steering->symptoms, "");
    return steering;
}

void steering_free(Steering *steering) {
    if (!steering)
        return;
    list_free(&steering->features);
    list_free(&steering->symptoms);
    json_decref(steering->numbers);
    for (size_t i = 0; i < steering->sample_count; i++)
        free(steering->samples[i].features);
    free(steering->samples);
    free(steering->sightings);
    free(steering);
}

bool is_scout(int64_t batch) {
    // A batch is a scout if some square k*k falls into its stretch of the number line.
    int64_t root = 0;
    while (batch <= LAST_SCOUT && root * root < batch * SCOUT_DENSITY)
        root++;
    return batch <= LAST_SCOUT && root * root < (batch + 1) * SCOUT_DENSITY;
}

// A number in [0, 1) that depends on its arguments alone.
static double draw(const Steering *steering, int64_t batch, uint64_t purpose) {
    uint64_t bits = hash_number(hash_number(steering->salt + (uint64_t)batch) ^ purpose);
    return (double)(bits >> 11) / (double)(UINT64_C(1) << 53);
}

TextList steering_avoid(const Steering *steering, int64_t batch) {
    TextList avoided = {0};
    for (size_t feature = 1; feature < steering->features.count; feature++) {
        double blame = 0;
        for (size_t symptom = 0; symptom < steering->symptoms.count; symptom++)
            blame += steering->blame[symptom][feature];
        if (blame < MIN_BLAME)
            continue;
        double presence =
            TOLERATED_SHARE * (steering->seen[0] - steering->withheld[feature]) / blame;
        const Text *name = &steering->features.items[feature];
        double chance = draw(steering, batch, hash_text(name));
        if (chance >= presence && chance >= MIN_PRESENCE)
            list_add(&avoided, name->data);
    }
    list_sort_unique(&avoided);
    return avoided;
}

// Only scouts add names, so that the numbers are the same in every shard. 0: it has none.
static size_t number_of(Steering *steering, TextList *names, size_t room, const char *name) {
    const json_t *number = json_object_get(steering->numbers, name);
    if (number || names->count == room || !is_scout(steering->batch))
        return (size_t)json_integer_value(number);
    json_object_set_new_nocheck(steering->numbers, name, json_integer((json_int_t)names->count));
    list_add(names, name);
    return names->count - 1;
}

static Sample sample_of(Steering *steering, const Program *program) {
    Sample sample = {.features = xalloc((program->features.count + 1) * sizeof(size_t)),
                     .count = 1};
    for (size_t i = 0; i < program->features.count; i++) {
        size_t feature = number_of(steering, &steering->features, MAX_FEATURES,
                                   text_string(&program->features.items[i]));
        if (feature > 0)
            sample.features[sample.count++] = feature;
    }
    return sample;
}

static size_t symptom_number(Steering *steering, const Difference *difference) {
    const Symptom *symptom = &difference->symptom;
    char *name =
        xformat("%s\n%s\n%s\n%s\n%s\n%d\n%s", text_string(&difference->odd->name),
                text_string(&symptom->expected), text_string(&symptom->actual),
                text_string(&symptom->reason), text_string(&symptom->detail),
                (int)symptom->gap.form, difference->transform ? difference->transform : "");
    size_t number = number_of(steering, &steering->symptoms, MAX_SYMPTOMS, name);
    free(name);
    return number;
}

// The small constant lets a feature that was cleared take blame again.
static double chance_of(const Steering *steering, size_t symptom, size_t feature) {
    return (steering->blame[symptom][feature] + 0.01) / (steering->seen[feature] + 1);
}

static Sort sort_of(const Steering *steering, const Sample *sample) {
    Sort sort = {sample->symptom, 0};
    for (size_t i = 0; i < sample->count; i++)
        if (chance_of(steering, sort.symptom, sample->features[i]) >
            chance_of(steering, sort.symptom, sort.feature))
            sort.feature = sample->features[i];
    return sort;
}

void steering_begin(Steering *steering, int64_t batch) {
    steering->batch = batch;
    free(steering->sightings);
    steering->sightings = NULL;
    steering->sighting_count = 0;
}

// How often the whole campaign has probably met this difference before: the scouts' differences
// that the program's features account for, scaled up, and the like ones in this batch.
static double estimate_sightings(const Steering *steering, const Sample *sample, Sort sort) {
    double blame = 0;
    for (size_t i = 0; i < sample->count; i++)
        blame += steering->blame[sample->symptom][sample->features[i]];
    double sightings =
        blame < 1 ? 0 : blame * (double)steering->batch * BATCH_SIZE / steering->seen[0];
    for (size_t i = 0; i < steering->sighting_count; i++)
        sightings += steering->sightings[i].symptom == sort.symptom &&
                     steering->sightings[i].feature == sort.feature && sort.symptom != 0;
    return sightings;
}

// Sighting number n is reduced with a chance that falls as 1/n, so the work grows as log n.
bool steering_worth_reducing(Steering *steering, const Program *program,
                             const Difference *difference) {
    Sample sample = sample_of(steering, program);
    sample.symptom = symptom_number(steering, difference);
    Sort sort = sort_of(steering, &sample);
    double sightings = estimate_sightings(steering, &sample, sort);
    *ARRAY_PUSH(steering->sightings, steering->sighting_count) = sort;
    if (is_scout(steering->batch))
        *ARRAY_PUSH(steering->samples, steering->sample_count) = sample;
    else
        free(sample.features);
    return draw(steering, steering->batch, steering->sighting_count) * (sightings + 1) <
           FREE_SIGHTINGS;
}

static void share_blame(Steering *steering) {
    size_t bytes = steering->symptoms.count * sizeof steering->blame[0];
    memset(steering->next_blame, 0, bytes);
    for (size_t i = 0; i < steering->sample_count; i++) {
        const Sample *sample = &steering->samples[i];
        double total = 0;
        for (size_t j = 0; j < sample->count; j++)
            total += chance_of(steering, sample->symptom, sample->features[j]);
        for (size_t j = 0; j < sample->count; j++)
            steering->next_blame[sample->symptom][sample->features[j]] +=
                chance_of(steering, sample->symptom, sample->features[j]) / total;
    }
    memcpy(steering->blame, steering->next_blame, bytes);
}

void steering_end(Steering *steering, const Batch *batch, const TextList *avoided) {
    if (!is_scout(steering->batch))
        return;
    for (size_t i = 0; i < batch->count; i++) {
        Sample sample = sample_of(steering, &batch->items[i]);
        for (size_t j = 0; j < sample.count; j++)
            steering->seen[sample.features[j]]++;
        free(sample.features);
    }
    for (size_t feature = 1; feature < steering->features.count; feature++)
        if (list_has(avoided, steering->features.items[feature].data))
            steering->withheld[feature] += (double)batch->count;
    for (int round = 0; round < ROUNDS; round++)
        share_blame(steering);
}
