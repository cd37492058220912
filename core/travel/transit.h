/* Clear paths from one place to another, and what they cost. */
#ifndef OARP_CORE_TRANSIT_H
#define OARP_CORE_TRANSIT_H

#include "core/base/heap.h"
#include "core/travel/penalties.h"
#include "core/travel/pose_search.h"
#include "core/travel/roadmap.h"

/* Where a transit starts or ends. */
typedef struct {
    point at;
    double heading; /* of the robot as it leaves for the transit; NAN for any */
    bool anywhere;  /* the route may begin or end where it likes, so no transit is needed */
    bool no_entry;  /* its item cannot be driven from this end */
    struct pose_router *spread; /* unless NULL, a search that has spread from here */
} terminal;

static inline pose pose_leaving(const terminal *end) { return (pose){end->at, end->heading}; }
static inline pose pose_entering(const terminal *end) {
    return (pose){end->at, reversed_heading(end->heading)};
}

/* Effort is counted in steps of a few nanoseconds, so that a plan is the same on any machine. */
enum { STEPS_PER_DUBINS_PATH = 700, STEPS_PER_VISIT = 100 };

/* One thread's state for searching a roadmap. */
typedef struct pose_router {
    const roadmap *roads;
    const shape_penalties *penalties; /* NULL if time alone counts */
    bool is_rough;      /* it guesses where it can, for work that will mostly be thrown away */
    point_list corners; /* of the transit last found, both ends included */
    struct visit **pages;
    uint32_t search;
    heap frontier;
    index_list near;
    point_list path;
    point source, source_gate;
    struct pose_router *unrestricted;
    struct manoeuvres *manoeuvres;
    double steps; /* of work on Dubins paths and the lattice */
} pose_router;

pose_router router_create(arena *memory, const roadmap *roads);

/* With the shape penalties of another router. */
static inline pose_router router_like(arena *memory, const roadmap *roads,
                                      const pose_router *other) {
    pose_router router = router_create(memory, roads);
    router.penalties = other->penalties;
    return router;
}

/* For what cannot be done on the headland of stripes. With no headland, it is `router` itself. */
pose_router *router_unrestricted(pose_router *router);

/* The nearest node with a clear leg to a place, or NO_NODE. */
uint32_t node_in_sight(pose_router *router, point at);

/* The same, or for a long body that stands where it sees none, the nearest of all. */
uint32_t node_near(pose_router *router, point at);

/* The roadmap's region that a place is joined to, or NO_REGION. A place that is joined to one is
 * on free floor and keeps the clearance. */
uint32_t region_at(pose_router *router, point at);

/* The same for where a real body stands, which may be nearer a wall than a round one can. */
uint32_t region_near(pose_router *router, point at);

/* Cuts a pass back until both its ends are joined to one region, and returns that, or NO_REGION. */
uint32_t pass_join_roadmap(pose_router *router, segment *pass);

/* Finds a transit, unless it would be longer than about `longest` metres. */
bool transit_find(pose_router *router, point from, point to, double longest);

/* Searches the whole roadmap from one place, after which transit_from_source is quick. */
void router_spread(pose_router *router, point source);
/* For distances only. It stops after `most` nodes, and returns how far it then knows them. */
double router_spread_from_nodes(pose_router *router, const index_list *sources, size_t most);
bool transit_from_source(pose_router *router, point to);
double distance_from_source(pose_router *router, uint32_t node);

/* Pulls the transit last found as tight as its corners allow. */
void transit_tighten(pose_router *router);

#endif
