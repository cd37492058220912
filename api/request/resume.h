/* `resume`: what a job takes over from the plans before it. */
#ifndef OARP_API_REQUEST_RESUME_H
#define OARP_API_REQUEST_RESUME_H

#include "api/request/fields.h"
#include "api/request/request.h"
#include "core/planner.h"

/* Checks the field against the earlier job, and writes the resume state. `*robots` becomes the list
 * of {"name", "start", "dock"} that says where that job's robots are; the caller releases it. */
bool check_resume(const fields *request, const json_t *frame, const resumed_job *resumed,
                  buffer *state, json_t **robots);

/* A resume state as the planner takes it. */
typedef struct {
    swept_leg *swept;
    size_t swept_count;
    plan_route *remaining;
    size_t remaining_count;
    plan_waypoint *waypoints; /* of all the routes */
} earlier_work;

/* Starts from {0}, which an empty state leaves as it is. Free it after a failure too. */
bool earlier_work_read(span state, earlier_work *work, problem *fault);
void earlier_work_free(earlier_work *work);

#endif
