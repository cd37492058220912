/* `resume`: finds what the earlier job did, and has the library carry it over. */
#ifndef OARP_API_REQUEST_RESUME_H
#define OARP_API_REQUEST_RESUME_H

#include "api/plan/stored.h"
#include "api/request/places.h"

/* The succeeded job that a request resumes. */
typedef struct {
    stored_job job;
    const oarp_floor *earlier_floor, *floor; /* both NULL if the request is on that job's map */
} resumed_job;

/* Whether `given` resumes from the job's tracks, and so needs its batches. */
bool request_resumes_tracks(const json_t *given);

/* Reads all of the field but `progress`, which needs the earlier plan. `resumed` may be NULL. */
bool read_resume(const fields *request, map_places *where, const resumed_job *resumed);

/* Gives `settings`, the request as the library has it, what carries over, and writes the resume
 * state. `settings` then borrows from the resumed job's request. */
bool take_over(const fields *request, oarp_request *settings, const map_frame *frame,
               const resumed_job *resumed, buffer *state);

#endif
