/* How a robot gets out of a start or a dock, and into a dock or an end. */
#ifndef OARP_CORE_DOCKING_H
#define OARP_CORE_DOCKING_H

#include "core/travel/router.h"

/* A gate: a pose from which the robot is free to drive, and perhaps one straight leg between that
 * and the place. A leg is needed by a wall, and to arrive with a heading. */
typedef struct {
    pose clear;
    bool has_leg, reverse;
} gate;

typedef struct {
    point at;
    gate out, in;
    bool is_tight;      /* it has no room to move freely there, so it comes and goes by one leg */
    bool near_wall;     /* its body even lacks its clearance there */
    double yaw;         /* in which it stands there; NAN for any */
    corner_list escape; /* from the place to its gate out, if one leg will not do; else empty */
} place;

/* Where the robot has all the room that it needs. */
static inline place open_place(pose at) {
    return (place){at.at, {.clear = at}, {.clear = at}, .yaw = NAN};
}

/* Each finds one gate of a place whose `at` is set. `yaw` is the robot's there, or NAN for any. */
bool find_exit(pose_router *router, double yaw, place *spot);
bool find_entry(pose_router *router, double yaw, place *spot);

/* The last resort for a start: a gate out that several legs lead to. */
bool find_winding_exit(arena *memory, pose_router *router, double yaw, place *spot);

/* Both gates. A robot that cannot turn freely must leave facing as it came. It does so with the
 * yaw that is `liked`, if it can. */
bool find_entry_and_exit(pose_router *router, double liked, place *spot);

double longest_docking_leg(const floor_model *floor);

/* Why the robot cannot pass a place that is on free floor, or NULL if it lacks only the width. */
const char *cause_of_refusal(const pose_router *router, pose at, passage direction);

/* Start a route at a place, or finish one that has come to its gate. */
void leave_place(corner_list *corners, const place *from);
void enter_place(corner_list *corners, const place *to);

#endif
