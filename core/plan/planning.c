#include "core/plan/planning.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "core/base/clock.h"

void begin_stage(planning *job, const char *stage, double progress) {
    if (job->memory->in_task) return;
    oarp_plan *plan = job->plan;
    double now = clock_steady();
    if (job->stage) {
        size_t slot = 0;
        while (slot < plan->stage_count && strcmp(plan->timing[slot].stage, job->stage) != 0)
            slot++;
        if (slot == plan->stage_count) plan->timing[plan->stage_count++].stage = job->stage;
        plan->timing[slot].seconds += now - job->stage_start;
    }
    job->stage = stage;
    job->stage_start = now;
    if (stage) report_progress(job, progress);
}

void report_progress(planning *job, double progress) {
    const plan_host *host = job->memory->ledger->host;
    job->progress = greater(job->progress, progress);
    if (host->progress && !job->memory->in_task)
        host->progress(host->context, job->stage, job->progress);
    check_cancelled(job->memory);
}

planning planning_copy(arena *memory, const planning *job) {
    const box everywhere = {{-INFINITY, -INFINITY}, {INFINITY, INFINITY}};
    planning copy = *job;
    copy.memory = memory;
    copy.way = navigator_create(memory, job->roads);
    copy.swept = coverage_window(memory, &job->swept, everywhere);
    copy.audit = coverage_window(memory, &job->audit, everywhere);
    return copy;
}

void add_warning(planning *job, const char *code, const char *format, ...) {
    plan_warning *warning = &job->plan->warnings[job->plan->warning_count++];
    warning->code = code;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(warning->detail, sizeof warning->detail, format, arguments);
    va_end(arguments);
}
