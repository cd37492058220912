/* oarp: plans a short route that sweeps a floor.
 *
 *     oarp_request *request = oarp_request_new(0.8);
 *     oarp_set(request, OARP_TURNING_RADIUS, 1.2);
 *     oarp_choose(request, OARP_PATTERN_STRIPES);
 *     oarp_plan *plan = oarp_plan_request(&floor, request, &error);
 *
 * Lengths are metres, times are seconds and angles are radians, counter-clockwise from +x, with y
 * up. Calls share no state, so any number of threads may plan at once. A function that takes an
 * index returns NULL past the last. */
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
    OARP_INTERNAL,
    OARP_TANK_TOO_SMALL,
    OARP_DEADLINE_TOO_SHORT,
    OARP_ROBOTS_BLOCKED
} oarp_status;

typedef struct {
    double x, y;
} oarp_point;

typedef struct {
    const char *name; /* a literal, such as "limit" */
    double value;
} oarp_value;

enum { OARP_MAX_VALUES = 6 };

/* What an error or a warning is about, for a program to read. Its detail is for a person. */
typedef struct {
    char field[96]; /* the setting to look at, such as "fleet[1].start", or empty */
    bool has_at;
    oarp_point at;
    oarp_value values[OARP_MAX_VALUES + 1]; /* up to the first with no name */
} oarp_facts;

typedef struct {
    oarp_status status;
    char detail[320]; /* names the cause, the limit and what to try */
    oarp_facts facts;
} oarp_error;

/* ---- The floor ---- */

/* A loop of either winding. The first point is not repeated at the end. */
typedef struct {
    const oarp_point *points;
    size_t point_count;
    bool hole;
} oarp_ring;

/* All that is in any of some polygons: each outline, then its holes. With no rings it is empty. */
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

/* ---- The request ----
 *
 * It copies what it is given, and keeps its first error for oarp_plan_request to report. So no
 * call before that one needs a check, even for NULL. Settings have the service's names. */

typedef struct oarp_request oarp_request;

/* A round robot as wide as its square tool, which turns on the spot. */
oarp_request *oarp_request_new(double tool_width);
void oarp_request_free(oarp_request *request);

/* A robot of a fleet, or a zone: if there are zones, only they are swept. Each is a part of the
 * request, is freed with it, and may replace those of its settings that are marked R or Z. */
oarp_request *oarp_add_robot(oarp_request *request);
oarp_request *oarp_add_zone(oarp_request *request, const char *name, oarp_shape area);

/* Of a robot or a zone. A name tells oarp_resume which robot is which. */
void oarp_set_name(oarp_request *request, const char *name);
/* Only the robot of this name sweeps the zone. */
void oarp_set_zone_robot(oarp_request *zone, const char *name);

typedef enum {
    OARP_TOOL_LENGTH,      /* from front to back; by default its width, and 0 for a boom */
    OARP_TOOL_OFFSET,      /* of its middle, ahead of the turning centre */
    OARP_TOOL_OVERHANG,    /* at each tip, which may pass over obstacles; the rest is solid */
    OARP_CLEARANCE,        /* by default half the tool, or 0.05 round a footprint */
    OARP_TURNING_RADIUS,   /* above 0, no curve is tighter, and the robot never spins */
    OARP_REVERSE_SPEED,    /* above 0, it may back up */
    OARP_MAX_SPEED,        /* R Z; by default 1 */
    OARP_ACCELERATION,     /* by default 0.5 */
    OARP_TURN_RATE,        /* by default 30 degrees a second */
    OARP_BATTERY_TIME,     /* R; of driving on a full charge */
    OARP_BATTERY_LEFT,     /* R */
    OARP_BATTERY_RESERVE,  /* the share of a full charge that a trip leaves; by default 0.15 */
    OARP_COVERAGE,         /* Z; a share of the reachable floor; 0 is 0.95 and all that is cheap */
    OARP_OVERLAP,          /* Z; of neighbouring passes */
    OARP_SWEEP_ANGLE,      /* Z; by default the planner's choice */
    OARP_EDGE_PASSES,      /* Z; loops along the walls */
    OARP_MAX_CELLS,        /* tool-sized squares of floor; by default 2^24, and 0 for no limit */
    OARP_MAX_BYTES,        /* of memory while planning; by default 0, for no limit */
    OARP_TOOL_WIDTH,       /* as given to oarp_request_new */
    OARP_CHARGE_TIME,      /* R; from empty to full, at an even rate */
    OARP_TANK_AREA,        /* R; that one tankful works: length with the tool on, times its width */
    OARP_TANK_LEFT,        /* R */
    OARP_REFILL_TIME,      /* R; at the dock, to fill the tank */
    OARP_SEPARATION,       /* between two robots, beyond both their clearances */
    OARP_DEADLINE,         /* by which every robot is at its end; what does not fit is left */
    OARP_PRIORITY,         /* only Z; before a deadline, higher ones are kept first */
    OARP_TOOL_SIDE_OFFSET, /* of its middle, to the left of the turning centre */
    OARP_STRIPE_SHIFT      /* Z; moves the stripes to the left */
} oarp_setting;

void oarp_set(oarp_request *request, oarp_setting setting, double value);

/* Each line is one question, and a later answer replaces an earlier. The first is the default,
 * but a turning radius means rolling, and stripes have their edges last. */
// clang-format off
typedef enum {
    OARP_TURNING_SPOT = 0x10, OARP_TURNING_ROLLING,
    OARP_TOOL_RECTANGLE = 0x20, OARP_TOOL_ROUND,
    OARP_PATTERN_TIDY = 0x30, OARP_PATTERN_QUICKEST, OARP_PATTERN_STRIPES, /* Z */
    OARP_EDGE_ORDER_ANY = 0x40, OARP_EDGE_ORDER_FIRST, OARP_EDGE_ORDER_LAST,
    OARP_EDGE_DIRECTION_ANY = 0x50, OARP_EDGE_CLOCKWISE, OARP_EDGE_ANTICLOCKWISE,
    OARP_OUTSIDE_BLOCKED = 0x60, OARP_OUTSIDE_DRIVE,
    OARP_ZONE_ORDER_QUICKEST = 0x70, OARP_ZONE_ORDER_GIVEN,
    OARP_END_DOCK = 0x80, OARP_END_ANYWHERE, /* R */
    OARP_METHOD_REFINED = 0x90, OARP_METHOD_OARP,
    OARP_SOLVER_MATCHING = 0xa0, OARP_SOLVER_GLPK,
    OARP_KEEP_OUTS_ADD = 0xb0, OARP_KEEP_OUTS_REPLACE, /* those of an earlier request, on resuming */
    OARP_REVERSES_ANYWHERE = 0xc0, OARP_REVERSES_AT_DOCKS,
    OARP_STRIPES_ALTERNATE = 0xd0, OARP_STRIPES_ANY_WAY, /* Z */
    OARP_EDGE_PASSES_NONE = 0xe0 /* Z; in place of OARP_EDGE_PASSES */
} oarp_choice;
// clang-format on

void oarp_choose(oarp_request *request, oarp_choice choice);

/* R. By default the planner picks the start, the start is the dock, and the dock is the end. */
typedef enum { OARP_PLACE_START, OARP_PLACE_DOCK, OARP_PLACE_END } oarp_place;

/* With a yaw of NAN, the robot may face any way. */
void oarp_set_place(oarp_request *request, oarp_place place, oarp_point at, double yaw);

typedef enum {
    OARP_AREA,       /* only this is swept */
    OARP_KEEP_OUT,   /* the robot keeps its clearance from it */
    OARP_TOOL_OFF,   /* the tool never touches it while it is on */
    OARP_DRIVE_ONLY, /* floor that is only a way to other floor */
    OARP_OBSTACLES   /* what blocks the way outside, for OARP_OUTSIDE_DRIVE */
} oarp_layer;

void oarp_set_layer(oarp_request *request, oarp_layer layer, oarp_shape shape);

/* A dock's station: a rectangle that only a docking leg crosses. A start, dock or end in it that
 * has no yaw takes this one. */
void oarp_add_station(oarp_request *request, oarp_point centre, double yaw, double length,
                      double width);

/* It binds every leg whose turning centre is in the area, with the tool on or off. */
void oarp_add_speed_limit(oarp_request *request, oarp_shape area, double max_speed);

/* The body, with x ahead of the turning centre and y to its left. Its convex hull counts. */
void oarp_set_footprint(oarp_request *request, const oarp_point *corners, size_t count);

/* Z. Stripes run along this line, and one lies on it. */
void oarp_set_guide_line(oarp_request *request, oarp_point from, oarp_point to);

/* How one of a map's areas is striped, unless the request says. Add all or none. NAN and 0 leave
 * the choice to the planner. */
void oarp_add_work_area(oarp_request *request, oarp_shape area, double angle, size_t edge_passes);

typedef enum { OARP_EFFORT_FAST, OARP_EFFORT_NORMAL, OARP_EFFORT_THOROUGH } oarp_effort;

/* By default normal, and 0. An equal request gives an equal plan. */
void oarp_set_search(oarp_request *request, oarp_effort effort, uint64_t seed);

/* Called on the planning thread. `fraction` is of the whole plan. */
typedef void oarp_progress(void *context, const char *stage, double fraction);
/* Called often, on any thread that runs a task. True ends the plan as OARP_CANCELLED. */
typedef bool oarp_cancelled(void *context);
/* Runs task(argument, 0 .. count - 1) on any threads, and returns when all are done. */
typedef void oarp_run_tasks(void *context, void (*task)(void *argument, size_t index),
                            void *argument, size_t count);

/* Any of them may be NULL. */
void oarp_set_callbacks(oarp_request *request, void *context, oarp_progress *progress,
                        oarp_cancelled *cancelled, oarp_run_tasks *runner);

/* ---- The plan, which owns all that these functions return ---- */

typedef struct oarp_plan oarp_plan;

/* Returns NULL, and fills in `error`, if there is no plan. */
oarp_plan *oarp_plan_request(const oarp_floor *floor, const oarp_request *request,
                             oarp_error *error);
void oarp_plan_free(oarp_plan *plan);

typedef struct {
    double duration; /* of all routes */
    double longest;  /* the busiest robot's time */
    double length;
    size_t turns;
    double coverage, covered_area, reachable_area, unreachable_area;
} oarp_summary;

const oarp_summary *oarp_plan_summary(const oarp_plan *plan);
size_t oarp_plan_edge_passes(const oarp_plan *plan);
oarp_shape oarp_plan_missed(const oarp_plan *plan);
oarp_shape oarp_plan_unreachable(const oarp_plan *plan);

typedef enum { OARP_START, OARP_COVER, OARP_TRANSIT } oarp_action;

/* A waypoint, and the line or arc that ends there. A robot must follow the curvature and the gear:
 * the straight line between two waypoints may cross a wall. */
typedef struct {
    double x, y, yaw, time;
    oarp_action action;
    double curvature; /* 1 / radius; positive steers left, in either gear */
    bool reverse;
    bool edge;   /* part of a loop along the walls */
    size_t zone; /* 1 + the index for oarp_plan_zone, or 0 if it sweeps none */
} oarp_leg;

/* One trip of one robot. */
typedef struct {
    size_t robot, trip;
    double duration, length;
    size_t turns;
    const oarp_leg *waypoints;
    size_t waypoint_count;
} oarp_route;

typedef struct {
    const char *name;
    size_t index;     /* in the request */
    double max_speed; /* as it was asked for, or INFINITY */
    double coverage, covered_area, reachable_area;
    double duration; /* from its first sweep to its last, added over trips and robots */
} oarp_zone;

typedef struct {
    const char *code;
    char detail[240];
    oarp_facts facts;
} oarp_warning;

const oarp_route *oarp_plan_route(const oarp_plan *plan, size_t index);
const oarp_leg *oarp_plan_leg(const oarp_plan *plan, size_t route, size_t waypoint);
const oarp_zone *oarp_plan_zone(const oarp_plan *plan, size_t index); /* in the order driven */
const oarp_warning *oarp_plan_warning(const oarp_plan *plan, size_t index);

/* ---- The shift, in seconds from its start ---- */

typedef struct {
    size_t route, waypoint;
} oarp_waypoint_id;

/* Robots that obey `after` never touch and never deadlock, however late any of them runs. */
typedef struct {
    double clock;     /* when the waypoint is reached; the first of a later trip, after charging */
    double max_speed; /* on the leg that ends there, or INFINITY */
    const oarp_waypoint_id *after; /* the robot does not leave it until all these are reached */
    size_t after_count;
} oarp_timing;

typedef struct {
    size_t trips;
    double finish; /* the sum of the next three */
    double driving, waiting, charging;
} oarp_shift;

const oarp_timing *oarp_plan_timing(const oarp_plan *plan, size_t route, size_t waypoint);
const oarp_shift *oarp_plan_shift(const oarp_plan *plan, size_t robot);
double oarp_plan_finish(const oarp_plan *plan); /* the last clock */

/* ---- Resuming ---- */

/* Leaves out what `plan`, made for `earlier`, has swept. `reached` has the last waypoint reached on
 * each route, or 0. A robot with no start is where it stopped, with the charge and the water that
 * it had left. Robots are matched by name, and those with none by index. The earlier keep-outs add
 * to the request's. The earlier area, zones and, with a tool of the same width, machine stay unless
 * the request has its own. Call it last. */
void oarp_resume(oarp_request *request, const oarp_request *earlier, const oarp_plan *plan,
                 const size_t *reached);

/* Z. The same from your own records. `by` has the tool that swept the leg, and may be NULL. */
void oarp_add_swept(oarp_request *request, oarp_point from, oarp_point to, double curvature,
                    const oarp_request *by);
/* Z. A planned leg that the robot followed. Slivers left beside it are not swept again, but only
 * the swept legs count in the figures. */
void oarp_add_followed(oarp_request *request, oarp_point from, oarp_point to, double curvature,
                       const oarp_request *by);
/* Z. The next waypoint of a route to keep to where it still fits. OARP_START begins a route. */
void oarp_add_remaining(oarp_request *request, oarp_point to, oarp_action action);

#ifdef __cplusplus
}
#endif

#endif
