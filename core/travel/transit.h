/* Clear ways from one place to another, and what they cost. */
#ifndef OARP_CORE_TRANSIT_H
#define OARP_CORE_TRANSIT_H

#include "core/base/heap.h"
#include "core/travel/looks.h"
#include "core/travel/pose_search.h"
#include "core/travel/roadmap.h"

/* Where a transit starts or ends. */
typedef struct {
    point at;
    double heading; /* of the robot as it leaves for the transit; NAN for any */
    bool anywhere;  /* the route may begin or end where it likes, so no transit is needed */
    bool no_entry;  /* its item cannot be driven from this end */
} terminal;

static inline pose pose_leaving(const terminal *end) { return (pose){end->at, end->heading}; }
static inline pose pose_entering(const terminal *end) {
    return (pose){end->at, reversed_heading(end->heading)};
}

/* Effort is counted in steps of a few nanoseconds, so that a plan is the same on any machine. */
enum { STEPS_PER_WORD = 1200, STEPS_PER_VISIT = 100 };

/* One thread's means to search a roadmap. */
typedef struct navigator {
    const roadmap *roads;
    const route_looks *looks; /* NULL if time alone counts */
    point_list corners;       /* of the transit last found, both ends included */
    struct visit **pages;
    uint32_t search;
    heap frontier;
    index_list near;
    point_list path;
    point source, source_gate;
    struct navigator *unruled;
    struct manoeuvres *manoeuvres;
    double steps; /* of work on words and on the lattice */
} navigator;

navigator navigator_create(arena *memory, const roadmap *roads);

/* With the looks of another. */
static inline navigator navigator_like(arena *memory, const roadmap *roads,
                                       const navigator *other) {
    navigator way = navigator_create(memory, roads);
    way.looks = other->looks;
    return way;
}

/* For what cannot be done within a pattern of stripes. With none, it is the navigator itself. */
navigator *navigator_unruled(navigator *way);

/* The nearest node with a clear leg to a place, or NO_NODE. */
uint32_t node_in_sight(navigator *way, point at);

/* The same, or for a long body that stands where it sees none, the nearest of all. */
uint32_t node_near(navigator *way, point at);

/* The roadmap's region that a place is joined to, or NO_REGION. A place that is joined to one is
 * on free floor and keeps the clearance. */
uint32_t region_at(navigator *way, point at);

/* The same for where a real body stands, which may be nearer a wall than a round one can. */
uint32_t region_near(navigator *way, point at);

/* Cuts a pass back until both its ends are joined to one region, and returns that, or NO_REGION. */
uint32_t pass_join_roadmap(navigator *way, segment *pass);

/* Finds a transit, unless it would be longer than about `longest` metres. */
bool transit_find(navigator *way, point from, point to, double longest);

/* Searches the whole roadmap from one place, after which transit_from_source is quick. */
void navigator_spread(navigator *way, point source);
void navigator_spread_from_nodes(navigator *way,
                                 const index_list *sources); /* for distances only */
bool transit_from_source(navigator *way, point to);
double distance_from_source(navigator *way, uint32_t node);

/* Pulls the transit last found as tight as its corners allow. */
void transit_tighten(navigator *way);

#endif
