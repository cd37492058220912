/* The resume state: what earlier jobs swept and left, as the job that resumes them keeps it. */
#ifndef OARP_API_REQUEST_EARLIER_H
#define OARP_API_REQUEST_EARLIER_H

#include "api/plan/stored.h"
#include "core/tracks/driven.h"

/* `warnings` are for the plan to give. The caller checks out->failed. */
void earlier_work_write(const driven_work *work, const json_t *warnings, buffer *out);

typedef struct {
    swept_leg *swept;
    size_t swept_count;
    oarp_route *remaining;
    size_t remaining_count;
    oarp_leg *waypoints; /* of all the routes */
    json_t *warnings;    /* may be NULL */
} earlier_work;

/* Starts from {0}, which an empty state leaves as it is. Free it after a failure too. */
bool earlier_work_read(span state, earlier_work *work, problem *fault);
void earlier_work_free(earlier_work *work);

#endif
