/* What a daemon does by the clock: renews leases, recovers dead daemons' jobs, polls the queue in
 * case an event was lost, and deletes what has expired. */
#ifndef OARP_SERVER_WORK_KEEPER_H
#define OARP_SERVER_WORK_KEEPER_H

#include "server/work/workers.h"

typedef struct keeper keeper;

keeper *keeper_start(const settings *flags, store *database, workers *planners);
void keeper_stop(keeper *self);

#endif
