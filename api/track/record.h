/* A job that robots have worked on: its plan, its tracks, and what was done before it. */
#ifndef OARP_API_TRACK_RECORD_H
#define OARP_API_TRACK_RECORD_H

#include "api/request/earlier.h"

typedef struct {
    const stored_job *job;
    json_t *plan_json;
    stored_routes routes;
    given_plan plan;
    earlier_work before;
    track *tracks;    /* one for each route */
    driven_work work; /* opens with what was swept before the job */
    ledger account;
    arena memory;
} job_record;

/* Close it after a failure too. It must not be moved. */
bool record_open(job_record *record, const stored_job *job, problem *fault);
void record_close(job_record *record);

/* Runs a step that takes from the record's memory, and so may fail as the core does. */
bool record_run(job_record *record, void (*step)(arena *memory, void *argument), void *argument,
                problem *fault);

#endif
