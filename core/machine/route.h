/* Routes while they are planned. */
#ifndef OARP_CORE_ROUTE_H
#define OARP_CORE_ROUTE_H

#include "core/base/arena.h"
#include "core/machine/motion.h"

typedef enum {
    LEG_TRANSIT,
    LEG_PASS,
    LEG_EDGE, /* of a loop along the walls; it stays as it is */
    LEG_DOCK, /* to or from a place nearer a wall than the clearance; it stays as it is */
} leg_kind;

typedef struct {
    point at;
    leg_kind kind; /* of the leg that ends here */
    bool settled;  /* kept from an earlier plan, and in no need of improvement */
} corner;

typedef LIST(corner) corner_list;

typedef struct {
    corner_list corners;
    size_t robot;
    double yaw;                /* at the start; NAN for any */
    bool free_start, free_end; /* the planner may move that end */
    bool is_loop;              /* it ends where it starts, and that may be at any of its corners */
    double time_limit;
} route;

typedef LIST(route) route_list;

/* Unless the list already ends there. */
void append_corner(corner_list *to, corner next);

/* Appends corners[first .. last], or backwards if last < first, but for the first of them. */
void append_legs(corner_list *to, const corner *corners, size_t first, size_t last);

odometer drive_route(const machine *robot, const route *own);

static inline bool leg_is_fixed(leg_kind kind) { return kind == LEG_EDGE || kind == LEG_DOCK; }

static inline route route_create(arena *memory) {
    return (route){.corners.memory = memory, .yaw = NAN, .time_limit = INFINITY};
}

route_list routes_copy(arena *memory, const route_list *routes);

#endif
