/* oarp: plans the route that sweeps a floor in the least time.
 *
 * Lengths are metres, times are seconds and angles are radians, counter-clockwise from +x, with y
 * up. Calls share no state, so any number of threads may plan at once. Later releases add fields:
 * start from oarp_default_options() and set fields by name. */
#ifndef OARP_H
#define OARP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
    OARP_OK,
    OARP_BAD_FIELD,
    OARP_BAD_MAP,
    OARP_NO_ROOM,
    OARP_START_BLOCKED,
    OARP_END_BLOCKED,
    OARP_BATTERY_TOO_SMALL,
    OARP_TOO_LARGE,
    OARP_NO_MEMORY,
    OARP_CANCELLED,
    OARP_INTERNAL
} oarp_status;

typedef struct {
    oarp_status status;
    char detail[320]; /* names the cause, the limit and what to try */
} oarp_error;

typedef struct {
    double x, y;
} oarp_point;

/* A loop of either winding. The first point is not repeated at the end. */
typedef struct {
    const oarp_point *points;
    size_t point_count;
    bool hole;
} oarp_ring;

/* Polygons that do not overlap: each outline, then its holes. With no rings it is empty. */
typedef struct {
    const oarp_ring *rings;
    size_t ring_count;
} oarp_shape;

/* One bit a pixel, set where the floor is free. Row 0 is the bottom row. A row takes
 * (columns + 63) / 64 words, and column c is bit c % 64 of word c / 64. Spare bits are 0. */
typedef struct {
    const uint64_t *free;
    size_t columns, rows;
    double resolution; /* the side of a pixel */
    oarp_point origin; /* the outer corner of the lower left pixel */
    double yaw;        /* of the rows, about the origin */
} oarp_raster;

/* The free floor: the raster if it has pixels, else the shape. The caller owns the memory. */
typedef struct {
    oarp_raster raster;
    oarp_shape shape;
} oarp_floor;

typedef struct {
    double tool_width; /* the side of the square tool */
    double clearance;  /* the centre stays this far from all that is not free floor */
    double max_speed, acceleration, turn_rate;
} oarp_robot;

typedef enum { OARP_EFFORT_FAST, OARP_EFFORT_NORMAL, OARP_EFFORT_THOROUGH } oarp_effort;

typedef struct {
    oarp_robot robot;
    const oarp_point *start; /* the route returns here; NULL leaves the choice to the planner */
    double coverage; /* the share of the reachable floor; 0 takes 0.95 and all that is cheap */
    oarp_effort effort;
    uint64_t seed;
} oarp_options;

typedef enum { OARP_START, OARP_COVER, OARP_TRANSIT } oarp_action;

/* The yaw and the action are those of the leg that ends here. */
typedef struct {
    double x, y, yaw, time;
    oarp_action action;
} oarp_waypoint;

/* One trip of one robot. */
typedef struct {
    size_t robot, trip;
    double duration, length;
    size_t turns;
    const oarp_waypoint *waypoints;
    size_t waypoint_count;
} oarp_route;

typedef struct {
    double duration; /* of all routes */
    double longest;  /* the busiest robot's time */
    double length;
    size_t turns;
    double coverage, covered_area, reachable_area, unreachable_area;
} oarp_summary;

typedef struct oarp_plan oarp_plan;

/* A round robot as wide as its tool: 1 m/s, 0.5 m/s^2 and 30 degrees a second. */
oarp_options oarp_default_options(double tool_width);

/* Returns NULL, and fills in `error`, if there is no plan. */
oarp_plan *oarp_plan_floor(const oarp_floor *floor, const oarp_options *options, oarp_error *error);

const oarp_summary *oarp_plan_summary(const oarp_plan *plan);

/* Returns NULL past the last route. */
const oarp_route *oarp_plan_route(const oarp_plan *plan, size_t index);

void oarp_plan_free(oarp_plan *plan);

#ifdef __cplusplus
}
#endif

#endif
