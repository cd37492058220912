/* Routes while they are planned, and the joining of loose pieces into one. */
#ifndef OARP_CORE_ROUTE_H
#define OARP_CORE_ROUTE_H

#include "core/base/motion.h"
#include "core/tour/tour.h"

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

/* Pieces of route. Chain i is corners.items[starts.items[i]] up to the next chain's start. */
typedef struct {
    corner_list corners;
    index_list starts;
} chain_set;

static inline chain_set chains_create(arena *memory) {
    return (chain_set){{.memory = memory}, {.memory = memory}};
}
void chain_begin(chain_set *chains, point at);
void chain_add_pass(chain_set *chains, segment pass);

static inline size_t chain_end(const chain_set *chains, size_t chain) {
    return chain + 1 < chains->starts.count ? chains->starts.items[chain + 1]
                                            : chains->corners.count;
}

/* Whether transits can reach both its ends from a region of the roadmap. */
bool chain_in_region(navigator *way, const chain_set *chains, size_t chain, uint32_t wanted);

/* Tours the chains from `start` to `end` and appends the corners, transits included, to `joined`.
 * With neither terminal the tour is a loop. Returns false if some transit has no way. */
bool chains_join(arena *memory, navigator *way, const chain_set *chains, const terminal *start,
                 const terminal *end, tour_options options, corner_list *joined);

/* Appends corners[first .. last], or backwards if last < first, but for the first of them. */
void append_legs(corner_list *to, const corner *corners, size_t first, size_t last);

odometer drive_route(const oarp_robot *robot, const route *own);

static inline bool leg_is_fixed(leg_kind kind) { return kind == LEG_EDGE || kind == LEG_DOCK; }

static inline route route_create(arena *memory) {
    return (route){.corners.memory = memory, .yaw = NAN, .time_limit = INFINITY};
}

route_list routes_copy(arena *memory, const route_list *routes);

#endif
