/* Reads the robots of a canonical request, with or without a fleet. */
#ifndef OARP_API_REQUEST_ROBOTS_H
#define OARP_API_REQUEST_ROBOTS_H

#include "api/request/places.h"

size_t request_robot_count(const json_t *request);

/* One robot's `name`, `start`, `max_speed` and so on. NULL if it has none. */
const json_t *request_robot_field(const json_t *request, size_t robot, const char *name);

/* A number that all robots share, such as `tool_width`. */
double request_robot_number(const json_t *request, const char *name);

/* Returns how many there are, or 0 if it is no list of pairs, or has over MOST_BODY_CORNERS. */
size_t footprint_corners(const json_t *list, oarp_point *corners);

#endif
