/* `resume`: what a job takes over from the plans before it. */
#ifndef OARP_API_REQUEST_RESUME_H
#define OARP_API_REQUEST_RESUME_H

#include "api/map/frame.h"
#include "api/request/request.h"

/* Checks the field against the earlier job, and writes the resume state. It needs the canonical
 * areas, zones and keep-outs, and adds those that carry over. `*robots` becomes the list of that
 * job's robots as it left them, or stays NULL; the caller releases it. */
bool check_resume(const fields *request, const map_frame *frame, const resumed_job *resumed,
                  buffer *state, json_t **robots);

#endif
