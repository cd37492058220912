/* Tells the host how far a plan has come, and times its stages. */
#ifndef OARP_CORE_PROGRESS_H
#define OARP_CORE_PROGRESS_H

#include "core/base/arena.h"
#include "core/base/notes.h"

/* In a task's arena, it neither reports nor times. */
typedef struct {
    arena *memory;
    plan_notes *notes;
    const char *stage;
    double stage_start, done;
    double before, after; /* the shares of the plan that lie outside what this meter measures */
} progress_meter;

/* Charges the time since the last call to the stage that was under way. NULL starts none. */
void begin_stage(progress_meter *progress, const char *stage, double done);
void report_progress(progress_meter *progress, double done);

/* A meter that runs from 0 to 1 over a part of the plan. It takes over the stage under way, until
 * progress_return hands that back. */
progress_meter progress_within(const progress_meter *whole, interval part);
void progress_return(progress_meter *whole, const progress_meter *part);

#endif
