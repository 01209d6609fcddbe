#include "campaign/campaign.h"

#include "findings/groups.h"
#include "util/terminal.h"

#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

static const double SAVE_SECONDS = 5;
static const double LOG_SECONDS = 10;
static const double WINDOW_SECONDS = 0.5;

static int64_t batches_for(int64_t programs) {
    return (programs + BATCH_SIZE - 1) / BATCH_SIZE;
}

static int64_t listed_batches(const Campaign *campaign) {
    return batches_for((int64_t)campaign->files.count + campaign->replayed.count);
}

static int64_t all_batches(const Campaign *campaign) {
    return listed_batches(campaign) + batches_for(campaign->count);
}

static bool is_mine(const Campaign *campaign, int64_t batch) {
    return batch % campaign->store.shard.count == campaign->store.shard.index - 1;
}

static bool teaches(const Campaign *campaign, int64_t batch) {
    int64_t generated = batch - listed_batches(campaign);
    return campaign->steering && generated >= 0 && is_scout(generated);
}

// The first batch from `batch` on that has work for this shard or something to teach it.
static int64_t next_batch(const Campaign *campaign, int64_t batch) {
    while (batch < all_batches(campaign) && !teaches(campaign, batch) &&
           !(is_mine(campaign, batch) && (batch + 1) * BATCH_SIZE > campaign->store.next))
        batch++;
    return batch;
}

static bool must_stop(const Campaign *campaign) {
    return process_interrupted() ||
           (campaign->seconds > 0 && clock_seconds() - campaign->started >= campaign->seconds);
}

static void show_progress(Campaign *campaign) {
    const Store *store = &campaign->store;
    bool live = isatty(STDERR_FILENO);
    if (clock_seconds() - campaign->last_log < (live ? 0.2 : LOG_SECONDS))
        return;
    campaign->last_log = clock_seconds();
    Groups groups = groups_make(store->findings, store->finding_count);
    Text line = {0};
    text_printf(&line,
                "%.0f s: %" PRId64 " programs, %" PRId64 " different, %" PRId64
                " reduced, %zu findings",
                store->seconds, store->tallies[TALLY_PROGRAMS], store->tallies[TALLY_DIFFERENT],
                store->tallies[TALLY_REDUCED], groups.count);
    if (live)
        progress_show("%s", line.data);
    else
        fprintf(stderr, "%s\n", line.data);
    text_free(&line);
    free(groups.items);
}

static bool flush_recording(Campaign *campaign, Error *error) {
    return !campaign->recording.stream ||
           recording_flush(&campaign->recording, &campaign->store.recorded_bytes, error);
}

static bool checkpoint(Campaign *campaign, Error *error) {
    campaign->store.seconds = clock_seconds() - campaign->started;
    show_progress(campaign);
    if (clock_seconds() - campaign->last_save < SAVE_SECONDS)
        return true;
    campaign->last_save = clock_seconds();
    return flush_recording(campaign, error) &&
           store_save(&campaign->store, campaign->folder, error);
}

// Steering sees every difference, also in a program that another shard or an earlier run counts.
static bool conclude(Campaign *campaign, Examination *examination, int64_t position) {
    const Panel *panel = &campaign->panel;
    const Program *program = examination->program;
    if (!program->unfit &&
        !(campaign->metamorphic ? examination_compare_variants(examination, panel)
                                : examination_compare(examination, panel)))
        return false;
    int64_t batch = position / BATCH_SIZE;
    bool steered = campaign->steering && batch >= listed_batches(campaign);
    bool chosen[MAX_MEMBERS + 2];
    for (size_t i = 0; i < examination->difference_count; i++)
        chosen[i] = !steered || steering_worth_reducing(campaign->steering, program,
                                                        &examination->differences[i]);
    if (!is_mine(campaign, batch) || position < campaign->store.next)
        return true;
    if (!campaign_triage(campaign, examination, chosen, position))
        return false;
    campaign->store.next = position + 1;
    return true;
}

// Fast implementations get a whole batch at once. Slow ones get few programs, so that progress
// shows and the time limit holds.
static void adjust_window(Campaign *campaign, double seconds) {
    if (seconds < WINDOW_SECONDS / 2 && campaign->window < BATCH_SIZE)
        campaign->window *= 2;
    else if (seconds > WINDOW_SECONDS &&
             (int64_t)campaign->window > campaign->panel.options->settings.jobs)
        campaign->window /= 2;
}

static bool run_window(Campaign *campaign, const Program *programs, size_t count, int64_t position,
                       bool *stopped, Error *error) {
    Examination examinations[BATCH_SIZE];
    double start = clock_seconds();
    for (size_t i = 0; i < count; i++)
        examinations[i] = programs[i].unfit ? (Examination){.program = &programs[i]}
                                            : examination_start(&campaign->panel, &programs[i]);
    for (size_t i = 0; i < count && !*stopped; i++)
        *stopped = !examination_wait(&examinations[i]) || (i > 0 && must_stop(campaign));
    adjust_window(campaign, clock_seconds() - start);

    bool ok = true;
    for (size_t i = 0; i < count; i++) {
        if (ok && !*stopped) {
            *stopped =
                !conclude(campaign, &examinations[i], position + (int64_t)i) || must_stop(campaign);
            ok = checkpoint(campaign, error);
        }
        examination_free(&examinations[i]);
    }
    return ok;
}

static bool run_batch(Campaign *campaign, int64_t number, const Batch *batch, bool *stopped,
                      Error *error) {
    for (size_t done = 0; done < batch->count && !*stopped;) {
        size_t count =
            batch->count - done < campaign->window ? batch->count - done : campaign->window;
        if (!run_window(campaign, batch->items + done, count, number * BATCH_SIZE + (int64_t)done,
                        stopped, error))
            return false;
        done += count;
    }
    return true;
}

// A fuzzer's corpus holds files that are not text, which no adapter can be sent.
static bool load_files(Campaign *campaign, int64_t number, Batch *batch, Error *error) {
    const Panel *panel = &campaign->panel;
    for (size_t i = (size_t)number * BATCH_SIZE;
         i < campaign->files.count && batch->count < BATCH_SIZE; i++) {
        const char *path = campaign->files.items[i].data;
        if (program_load(&batch->items[batch->count++], panel->suite, panel->profile, path, error))
            continue;
        if (has_script_extension(panel->suite, path))
            return false;
        progress_clear();
        complain("skipped: %s", error->message);
    }
    return true;
}

// Starts generating a batch unless that is under way, and notes what it goes without.
static bool order_batch(Campaign *campaign, int64_t number, TextList *avoided, Error *error) {
    int64_t generated = number - listed_batches(campaign);
    if (generated < 0 || number >= all_batches(campaign) || campaign->generator.process.pid)
        return true;
    *avoided = campaign->steering ? steering_avoid(campaign->steering, generated) : (TextList){0};
    for (size_t i = 0; i < campaign->without.count; i++)
        list_add(avoided, campaign->without.items[i].data);
    list_sort_unique(avoided);
    int64_t left = campaign->count - generated * BATCH_SIZE;
    return generator_start(&campaign->generator, campaign->seed + generated * BATCH_SIZE,
                           left < BATCH_SIZE ? left : BATCH_SIZE, avoided, error);
}

static bool fetch_batch(Campaign *campaign, int64_t number, Batch *batch, Error *error) {
    const Panel *panel = &campaign->panel;
    bool generated = number >= listed_batches(campaign);
    if (!(generated ? generator_finish(&campaign->generator, batch, error)
          : campaign->replayed.stream
              ? recording_read(&campaign->replayed, number, panel->profile, batch, error)
              : load_files(campaign, number, batch, error)))
        return false;
    for (size_t i = 0; i < batch->count; i++) {
        Program *program = &batch->items[i];
        program->unfit |= !panel_can_run(panel, &program->request);
        if (generated)
            panel_add_limits(panel, &program->request);
        if (campaign->metamorphic && generated && program->variants.count == 0)
            program->unfit = true;
    }
    return true;
}

// The next batch is generated while this one runs, so steering lags one batch behind. It must lag
// by exactly one in every shard: across a gap, the lesson of this batch has to be waited for.
static bool may_order_early(const Campaign *campaign, int64_t number, int64_t next) {
    return next == number + 1 || !teaches(campaign, number);
}

bool campaign_run(Campaign *campaign, Error *error) {
    Batch batch = {0};
    TextList next_avoided = {0};
    bool ok = true;
    bool stopped = false;
    campaign->last_save = campaign->last_log = clock_seconds();
    campaign->started = clock_seconds() - campaign->store.seconds;
    campaign->window = 1;

    for (int64_t number = next_batch(campaign, 0);
         ok && !stopped && number < all_batches(campaign);) {
        int64_t next = next_batch(campaign, number + 1);
        ok = order_batch(campaign, number, &next_avoided, error) &&
             fetch_batch(campaign, number, &batch, error);
        TextList avoided = next_avoided;
        next_avoided = (TextList){0};
        if (ok && may_order_early(campaign, number, next))
            ok = order_batch(campaign, next, &next_avoided, error);

        bool steered = campaign->steering && number >= listed_batches(campaign);
        if (steered)
            steering_begin(campaign->steering, number - listed_batches(campaign));
        ok = ok && run_batch(campaign, number, &batch, &stopped, error);
        if (steered)
            steering_end(campaign->steering, &batch, &avoided);
        list_free(&avoided);
        batch_clear(&batch);
        number = next;
    }
    list_free(&next_avoided);
    campaign->store.complete = ok && !process_interrupted();
    campaign->store.seconds = clock_seconds() - campaign->started;
    return (ok || process_interrupted()) && flush_recording(campaign, error);
}
