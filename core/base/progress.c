#include "core/base/progress.h"

#include <string.h>

#include "core/base/clock.h"

void begin_stage(progress_meter *progress, const char *stage, double done) {
    if (progress->memory->in_task) return;
    plan_notes *notes = progress->notes;
    double now = clock_steady();
    if (progress->stage) {
        size_t slot = 0;
        while (slot < notes->stage_count && strcmp(notes->timing[slot].stage, progress->stage) != 0)
            slot++;
        if (slot == notes->stage_count) notes->timing[notes->stage_count++].stage = progress->stage;
        notes->timing[slot].seconds += now - progress->stage_start;
    }
    progress->stage = stage;
    progress->stage_start = now;
    if (stage) report_progress(progress, done);
}

static double done_in_all(const progress_meter *progress) {
    return progress->before + progress->done * (1 - progress->before - progress->after);
}

void report_progress(progress_meter *progress, double done) {
    const plan_host *host = progress->memory->ledger->host;
    progress->done = greater(progress->done, done);
    if (host->progress && !progress->memory->in_task)
        host->progress(host->context, progress->stage, done_in_all(progress));
    check_cancelled(progress->memory);
}

progress_meter progress_within(const progress_meter *whole, interval part) {
    progress_meter meter = *whole;
    meter.done = 0;
    double span = 1 - whole->before - whole->after, from = greater(part.from, whole->done);
    meter.before += span * from;
    meter.after += span * (1 - greater(part.to, from));
    return meter;
}

void progress_return(progress_meter *whole, const progress_meter *part) {
    whole->stage = part->stage;
    whole->stage_start = part->stage_start;
    double span = 1 - whole->before - whole->after;
    if (span > 0) whole->done = (done_in_all(part) - whole->before) / span;
}
