/* The short paths from one pose to another where there are no walls: Dubins paths, Reeds-Shepp
 * paths of three segments, one wide arc, and for a robot that spins, a line between two spins. The
 * code calls them all Dubins paths. */
#ifndef OARP_CORE_DUBINS_H
#define OARP_CORE_DUBINS_H

#include "core/machine/motion.h"

enum { DUBINS_SEGMENTS = 3, MOST_DUBINS_PATHS = 5, MOST_DUBINS_LEGS = 13 };

typedef struct {
    double curvature;
    double length; /* negative in reverse */
} dubins_segment;

typedef struct {
    dubins_segment segments[DUBINS_SEGMENTS];
    double heading; /* on setting out, after any spin */
    double
        seconds; /* with what it loses against top speed at its ends, and the price of reversing */
} dubins_path;

typedef struct {
    dubins_path items[MOST_DUBINS_PATHS];
    size_t count;
} dubins_list;

/* Radians, either way. */
static inline double dubins_steering(const dubins_path *path) {
    double radians = 0;
    for (size_t i = 0; i < DUBINS_SEGMENTS; i++)
        radians += fabs(path->segments[i].curvature * path->segments[i].length);
    return radians;
}

/* A path that turns further than this looks like a circle. */
static inline bool dubins_circles(const dubins_path *path) {
    return dubins_steering(path) > 1.25 * PI;
}

static inline bool dubins_reverses(const dubins_path *path) {
    return path->segments[0].length < 0 || path->segments[1].length < 0 ||
           path->segments[2].length < 0;
}

/* The quickest first: up to `wanted` of those that take under `most` seconds. Both poses have a
 * heading. */
void list_dubins_paths(const machine *robot, pose from, pose to, size_t wanted, double most,
                       dubins_list *paths);

/* Gives the path's lines and arcs, none of over a quarter turn, and returns how many. */
size_t dubins_legs(const dubins_path *path, point from, leg_shape *legs);

#endif
