/* Routes while they are planned. */
#ifndef OARP_CORE_ROUTE_H
#define OARP_CORE_ROUTE_H

#include "core/base/arena.h"
#include "core/machine/motion.h"

/* Metres. Anything nearer is the same place, to the tests of clearance too. */
#define SAME_PLACE (TOUCHING / 8)

typedef enum {
    LEG_TRANSIT,
    LEG_PASS,
    LEG_STRIPE, /* a pass that stays as it is */
    LEG_EDGE,   /* of a loop along the walls; it stays as it is */
    LEG_DOCK, /* into or out of a start, a dock or an end; it stays as it is, and sweeps nothing */
} leg_kind;

/* Metres. A shorter part of a leg could, once rounded, bend it by enough to count as a turn. */
#define SHORTEST_PART 0.1

/* Where a leg ends, and the next begins. The robot spins there if their headings differ. */
typedef struct {
    point at;
    leg_kind kind; /* of the leg that ends here, as are the curvature and the gear */
    bool settled;  /* kept from an earlier plan, and in no need of improvement */
    bool reverse;
    double curvature;
    /* In the request, from 1. Legs are marked once their zone is planned, so no search keeps it. */
    uint32_t zone;
    double max_speed; /* 0 until the legs are cut at the speed limits, to be printed */
} corner;

typedef LIST(corner) corner_list;

typedef struct {
    corner_list corners;
    size_t robot;
    double yaw;                /* at the start; NAN for any */
    double end_yaw;            /* in which another route goes on from its end; NAN if none does */
    bool free_start, free_end; /* the planner may move that end */
    bool is_loop;              /* it ends where it starts, and that may be at any of its corners */
    double time_limit;
    double work_limit; /* the metres with the tool on that its tank allows */
} route;

typedef LIST(route) route_list;

/* The leg that ends at a corner, which must not be the first of its list. */
static inline leg_shape shape_to(const corner *end) {
    return shape_between(end[-1].at, end->at, end->curvature, end->reverse);
}

static inline corner corner_after(const leg_shape *shape, leg_kind kind) {
    return (corner){shape->to, kind, .reverse = shape->reverse, .curvature = shape->curvature};
}

/* The end of the same leg when it is driven the other way, in the same gear. */
static inline corner corner_backwards(point from, const corner *end) {
    return (corner){from,      end->kind,     end->settled, end->reverse, -end->curvature,
                    end->zone, end->max_speed};
}

/* Where the robot stands after the last leg, or if there is none, with this yaw. */
pose pose_after(const corner_list *corners, double yaw);

/* Unless the list already ends there. */
void append_corner(corner_list *to, corner next);

/* Appends corners[first .. last], or backwards if last < first, but for the first of them. */
void append_legs(corner_list *to, const corner *corners, size_t first, size_t last);

static inline bool leg_is_fixed(leg_kind kind) { return kind != LEG_TRANSIT && kind != LEG_PASS; }
static inline bool leg_sweeps(leg_kind kind) { return kind != LEG_TRANSIT && kind != LEG_DOCK; }

static inline route route_create(arena *memory) {
    return (route){.corners.memory = memory,
                   .yaw = NAN,
                   .end_yaw = NAN,
                   .time_limit = INFINITY,
                   .work_limit = INFINITY};
}

/* Whether the tool is ever on, and for how many metres. Its legs must be labelled. */
bool route_sweeps(const route *trip);
double route_work(const route *trip);

/* Loose pieces of route. Chain i is corners.items[starts.items[i]] up to the next chain's start. */
typedef struct {
    corner_list corners;
    index_list starts;
} chain_set;

static inline chain_set chains_create(arena *memory) {
    return (chain_set){{.memory = memory}, {.memory = memory}};
}

void chain_begin(chain_set *chains, point at);
void chain_add_pass(chain_set *chains, segment pass);

/* Adds the legs from one corner to another of the same list, as a chain. */
void chain_add_legs(chain_set *chains, const corner *first, const corner *last);

static inline size_t chain_end(const chain_set *chains, size_t chain) {
    return chain + 1 < chains->starts.count ? chains->starts.items[chain + 1]
                                            : chains->corners.count;
}

/* Makes a loop start at another of its corners. */
void turn_loop(arena *memory, route *trip, size_t start);

route route_copy(arena *memory, const route *original);
route_list routes_copy(arena *memory, const route_list *routes);

#endif
