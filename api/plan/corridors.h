/* The floor that a map has only once the machine is known. */
#ifndef OARP_API_PLAN_CORRIDORS_H
#define OARP_API_PLAN_CORRIDORS_H

#include "api/map/map.h"

/* Adds drive-only floor: a corridor along each path, and the ground under a station that stands out
 * of the lawn. Call it once, before a map is used with this canonical request: to plan, to measure
 * a track, or to export. */
bool corridors_add(map *self, const json_t *request, problem *fault);

#endif
