/* What a job's tracks are, and what they swept. */
#ifndef OARP_API_TRACK_REPORT_H
#define OARP_API_TRACK_REPORT_H

#include "api/plan/plan.h"
#include "api/plan/stored.h"

/* Thinned, for drawing. */
bool tracks_write(const stored_job *job, document *out, problem *fault);

bool report_json(const stored_job *job, const map *floor, document *out, problem *fault);

typedef struct {
    const char *place, *job_id;
    const char *heard_at; /* when the last poses came, in RFC 3339; NULL if none has */
} page_heading;

/* One HTML file, to print or to send. `map_json` is the map as clients see it. */
bool report_page(const stored_job *job, const map *floor, const json_t *map_json,
                 const page_heading *heading, document *out, problem *fault);

#endif
