/* Resuming: what a request takes over from the job before it. oarp_resume and the service both come
 * here, so each rule is written once. */
#ifndef OARP_CORE_RESUME_H
#define OARP_CORE_RESUME_H

#include "core/library/defaults.h"
#include "core/tracks/driven.h"

#define NOT_BEGUN SIZE_MAX

typedef struct {
    const oarp_request *request;
    given_plan plan;     /* its waypoints count zones as `request` does */
    const double *stays; /* for each route, the seconds that it was to stay at the dock before it */
    size_t *reached;     /* for each route, the last waypoint reached or NOT_BEGUN */
    const track *tracks; /* one for each route, in place of `reached`; or NULL */
    bool is_other_map;
    bool is_elsewhere; /* that map is of another place, so no position carries over */
    bool (*same_source)(const void *, const void *); /* for values that have a source */
} earlier_job;

/* Adds what the robots swept of the plan, and what they left. A robot that has begun a trip has
 * finished those before it, and `reached` is updated to say so. */
void add_driven_work(driven_work *work, const earlier_job *earlier);

/* Fills in the fields that carry over, and each robot's place, charge and water. It changes the
 * zones of `work` from the earlier request's to this one's. A fault becomes the request's error. */
void carry_over(oarp_request *request, const earlier_job *earlier, driven_work *work);

#endif
