/* A fixed set of threads. Each does its duty when called, and between duties helps with the tasks
 * of the others. So one job can use all of them, and many jobs never use more. */
#ifndef OARP_SERVER_WORK_CREW_H
#define OARP_SERVER_WORK_CREW_H

#include "core/planner.h"
#include "server/base/cores.h"

typedef struct crew crew;

/* `member` counts from 0. */
typedef void (*crew_duty)(void *context, size_t member);

/* With no duty, the threads only help. With one, they run at a lower priority. NULL if they cannot
 * be started. */
crew *crew_start(size_t size, crew_duty duty, void *context);

/* Has the next free member do its duty. Calls that no one has taken up yet count as one. */
void crew_call(crew *self);

/* As plan_host.run_tasks. The caller works too, and need not be a member. */
void crew_run_tasks(crew *self, plan_task task, void *argument, size_t count);

/* Waits for the threads to end. The crew may still be called, to no effect. */
void crew_dismiss(crew *self);

/* Dismisses and frees it. */
void crew_stop(crew *self);

#endif
