/* The threads that take jobs from the queue and plan them. */
#ifndef OARP_SERVER_WORK_WORKERS_H
#define OARP_SERVER_WORK_WORKERS_H

#include "server/settings.h"
#include "server/store/store.h"

typedef struct workers workers;

/* They stay idle until workers_poll is first called. */
workers *workers_new(const settings *flags, store *database);

/* Has a free worker look at the queue. */
void workers_poll(workers *self);

void workers_hear(workers *self, store_event event, const identifier *job_id);

/* Stores the progress of the running jobs, and renews the leases that are due. */
void workers_report(workers *self);

/* Running jobs go back to the queue. */
void workers_stop(workers *self);
void workers_free(workers *self);

#endif
