/* The job request, from a client's bytes to the canonical form that a job keeps.
 *
 *     given = request_parse(body);
 *     look up request_map_id(given) and, if there is one, request_resumed_id(given);
 *     request_check(given, map, resumed, &checked);
 *     store checked.json and checked.resume_state; hash request_key(&checked). */
#ifndef OARP_API_REQUEST_H
#define OARP_API_REQUEST_H

#include "api/buffer.h"
#include "api/request/resume.h"

/* A JSON object in any common encoding. NULL, with the fault, if the body is not one. */
json_t *request_parse(span body, problem *fault);

/* Borrowed from `given`. NULL, with the fault, if it names no map. */
const char *request_map_id(const json_t *given, problem *fault);

/* The same for any body with a `map_id`. */
const char *request_read_map_id(const fields *body);

/* The site that `given` is for, or NULL. Such a request goes through site_resolve first. */
const char *request_site_id(const json_t *given);

/* The job that `given` resumes, or NULL. A malformed `resume` is left for request_check. */
const char *request_resumed_id(const json_t *given);

typedef struct {
    /* Every field is there, with null for none. Sent again, it checks to itself. `priority` is a
     * number; `label` and `webhook` (an http or https URL) are strings or null, and `metadata` is
     * an object or null. */
    json_t *json;
    /* What earlier plans swept and what they left, so that their jobs may be deleted. Opaque,
     * versioned bytes; empty without `resume`. */
    buffer resume_state;
} checked_request;

/* `map` is the map as clients see it. `resumed` is NULL unless request_resumed_id names a job.
 * On failure there is nothing to free. */
bool request_check(const json_t *given, const json_t *map, const resumed_job *resumed,
                   checked_request *checked, problem *fault);

/* Appends all that decides the plan: map id, fields, resume state and planner version. The caller
 * checks key->failed. */
void request_key(const checked_request *checked, buffer *key);

void checked_request_free(checked_request *checked);

#endif
