/* What the stages of one plan share. */
#ifndef OARP_CORE_PLANNING_H
#define OARP_CORE_PLANNING_H

#include "core/coverage/audit.h"
#include "core/fleet/berths.h"
#include "core/partition/partition.h"

/* The least shares that a refined plan sweeps: of the reachable floor if the request names none,
 * and always of the open floor. */
#define AUTO_COVERAGE 0.95
#define OPEN_COVERAGE 0.995

typedef struct {
    arena *memory;
    const plan_request *request;
    oarp_plan *plan;
    const char *stage;
    double stage_start, progress;

    const site *floor;
    const roadmap *roads;
    navigator way; /* for the planning thread alone */
    fleet robots;
    number_list angles;
    segment_list straight_walls;
    coverage swept; /* for searching */
    coverage audit; /* for measuring */

    size_t cells_to_sweep;
    partition_list wings; /* that the plan started from */
    bool out_of_range;    /* of every battery, for some floor */
} planning;

/* Charges the time since the last call to the stage that was under way. NULL starts none. */
void begin_stage(planning *job, const char *stage, double progress);
void report_progress(planning *job, double progress);

/* A copy for a task to make a draft with. It reports neither stages nor progress. */
planning planning_copy(arena *memory, const planning *job);

void add_warning(planning *job, const char *code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* The two methods. Each returns routes whose legs are labelled, in order of robot and trip. */
route_list plan_by_ranks(planning *job);
route_list plan_refined(planning *job);

#endif
