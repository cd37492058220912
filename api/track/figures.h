/* The figures of a report, in whatever form it is given. */
#ifndef OARP_API_TRACK_FIGURES_H
#define OARP_API_TRACK_FIGURES_H

#include "api/map/map.h"
#include "api/track/record.h"
#include "core/tracks/measure.h"

/* Why a zone was not swept: for programs, and for the customer. */
typedef struct {
    const char *code, *words;
} zone_reason;

/* Of the whole job, or of one zone. */
typedef struct {
    const char *name;
    double coverage, planned_coverage;
    double covered_area, reachable_area, unreachable_area;
    double duration, planned_duration;
    const zone_reason *reason; /* NULL if it was swept, in part at least */
} report_row;

/* In seconds from the job's first pose. `finish` is NAN unless the tracks show it. */
typedef struct {
    const char *name; /* may be NULL */
    double finish, planned_finish;
} finish_row;

typedef struct {
    job_record record; /* holds all the rest */
    report_row whole;
    report_row *zones; /* those of the plan in its order, then the rest of the request's */
    size_t zone_count;
    finish_row *robots;
    size_t robot_count;
    finish_row fleet; /* the latest of the robots' */
    double length;
    size_t poses, jumps;
    oarp_shape missed;
} report_figures;

/* Close the record, after a failure too. */
bool report_measure(report_figures *figures, const stored_job *job, const map *floor,
                    problem *fault);

#endif
