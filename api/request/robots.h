/* The fields that describe the robots: `robot`, `start`, `dock`, `end` and `fleet`. */
#ifndef OARP_API_REQUEST_ROBOTS_H
#define OARP_API_REQUEST_ROBOTS_H

#include "api/request/places.h"

extern const char *const ROBOT_FIELDS[];

/* What all robots share. */
bool check_robot(const fields *request);

/* What each has for itself. Needs the canonical `robot`. `map_dock` may be NULL. So may
 * `earlier_robots`, the robots as a resumed job left them, each with the fields of a fleet's. */
bool check_fleet(const fields *request, map_places *where, const json_t *map_dock,
                 const json_t *earlier_robots);

/* These read a canonical request, with or without a fleet. */
size_t request_robot_count(const json_t *request);

/* One robot's `name`, `start`, `max_speed` and so on. NULL if it has none. */
const json_t *request_robot_field(const json_t *request, size_t robot, const char *name);

/* A number that all robots share, such as `tool_width`. */
double request_robot_number(const json_t *request, const char *name);

#endif
