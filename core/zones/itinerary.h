/* Which robot sweeps which tasks, and when. Each task is planned as a whole floor is, from where
 * its robots were before it towards where they go next. */
#ifndef OARP_CORE_ITINERARY_H
#define OARP_CORE_ITINERARY_H

#include "core/patterns/pattern.h"

typedef struct itinerary itinerary;

/* Leaves out the tasks that are off the floor, and those that earlier plans have finished. */
itinerary *plan_itinerary(arena *memory, const plan_problem *problem, const task_list *tasks,
                          progress_meter *progress);

/* Opens the task that is to be planned next, or returns false if none is left. */
bool open_next_visit(itinerary *work, workspace *space);

/* Keeps the routes that were found for it, marked with its zone, and frees the workspace. */
void close_visit(itinerary *work, workspace *space, solution found);

/* Joins each robot's visits, and cuts them into trips. */
solution join_visits(itinerary *work);

#endif
