/* How a robot gets from one pose to another. The roadmap serves a machine that can turn wherever it
 * fits, and the lattice of poses any other. Which of the two is chosen once, in network.c. */
#ifndef OARP_CORE_ROUTER_H
#define OARP_CORE_ROUTER_H

#include "core/base/random.h"
#include "core/travel/transit.h"

/* What is wanted of a connection. */
typedef struct {
    pose from, to;
    double most; /* it may give up on one of more seconds */
    bool rough;  /* leaves it slack, for a caller that will improve it */
    /* Unless NULL, a search that has spread from one end, which makes it quicker to find. */
    pose_router *spread;
} connection;

typedef struct router_ops {
    bool (*connect)(pose_router *router, connection wanted, corner_list *corners);
    bool (*is_joined)(pose_router *router, pose at, passage direction);
    bool (*trim)(pose_router *router, segment *pass, bool is_one_way);
    segment (*shortest_pass)(const pose_router *router, point from);
    bool (*random_pass)(pose_router *router, generator *random, point near, segment *pass);
} router_ops;

extern const router_ops ROADMAP_ROUTER, LATTICE_ROUTER;

/* In tools: how far from its place a random pass may reach. */
#define RANDOM_PASS_REACH 2

/* Appends the legs, as transits, to a list that ends at `from`. Returns false, with the list as it
 * was, if it finds no path. What cannot be done on the headland of stripes is done across them. */
static inline bool append_path(pose_router *router, connection wanted, corner_list *corners) {
    if (router->roads->ops->connect(router, wanted, corners)) return true;
    wanted.spread = NULL;
    return router->roads->unrestricted && append_path(router_unrestricted(router), wanted, corners);
}

/* Cuts a pass back until the robot can get onto it and off it, and may swap its ends unless it is
 * one way. Returns the roadmap's region that it is in, or NO_REGION. */
static inline uint32_t trim_pass(pose_router *router, segment *pass, bool is_one_way) {
    uint32_t joined = pass_join_roadmap(router, pass);
    return joined != NO_REGION && router->roads->ops->trim(router, pass, is_one_way) ? joined
                                                                                     : NO_REGION;
}

/* Whether the robot can set out from a pose, or come to it. */
static inline bool pose_is_routable(pose_router *router, pose at, passage direction) {
    return router->roads->ops->is_joined(router, at, direction);
}

/* The seconds of a path on the lattice, or INFINITY. */
double manoeuvre_time(pose_router *router, pose from, pose to, double most);

/* The lattice takes in a few nooks that no search can enter. That may cost a pass, but a robot must
 * get to its dock, so this dearer test makes the search. */
bool pose_surely_reached(pose_router *router, pose at);

#endif
