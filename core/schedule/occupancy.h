/* The floor that a robot fills as it stands or moves, and whether two robots would come too near.
 */
#ifndef OARP_CORE_OCCUPANCY_H
#define OARP_CORE_OCCUPANCY_H

#include "core/machine/machine.h"

/* A convex polygon, which may be only a line or a point, and all within `radius` of it. */
typedef struct {
    const point *corners;
    size_t count;
    double radius;
} convex_shape;

/* One shape for each solid. It starts as {0}, which takes no room. */
typedef struct {
    convex_shape shapes[2];
    size_t count;
    box bounds;
} occupancy;

/* The body and the solid tool, each with its half of the separation added to its clearance. */
solid_list solids_kept_apart(const machine *robot, double separation);

/* On a leg, and in the spin onto it from `facing`. It errs on the large side. */
occupancy occupancy_on_leg(arena *memory, const solid_list *solids, point facing,
                           const leg_shape *leg);
occupancy occupancy_at(arena *memory, const solid_list *solids, pose at);

bool occupancies_meet(const occupancy *one, const occupancy *other);

#endif
