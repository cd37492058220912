/* Which robot sweeps which tasks, and when. Each task is planned as a whole floor is, from where
 * its robots were before it towards where they go next. */
#ifndef OARP_CORE_ITINERARY_H
#define OARP_CORE_ITINERARY_H

#include "core/patterns/pattern.h"

/* Plans each task by `sweep`, joins each robot's visits, and cuts them into trips. Leaves out the
 * tasks that are off the floor, and those that earlier plans have finished. */
solution follow_itinerary(arena *memory, const plan_problem *problem, const task_list *tasks,
                          progress_meter *progress, solution (*sweep)(workspace *space));

#endif
