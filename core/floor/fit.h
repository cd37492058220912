/* Whether the real body fits, along a line, on an arc or in a spin. */
#ifndef OARP_CORE_FIT_H
#define OARP_CORE_FIT_H

#include "core/floor/model.h"
#include "core/machine/leg.h"

/* Whether no wall comes within `gap` of the body on a leg. On an arc or in a spin, the body must
 * not lie across a wall to begin with. */
bool body_clears(const wall_index *walls, const machine_body *body, const leg_shape *shape,
                 double gap);

/* Whether the body keeps its clearance, and the solid tool stays on free floor. */
bool leg_fits(const floor_model *floor, const leg_shape *shape);

/* Each of the two on its own, and exactly: no disc stands for the tool. */
bool body_fits(const floor_model *floor, const leg_shape *shape);
bool tool_bar_fits(const floor_model *floor, const leg_shape *shape);

static inline bool pose_fits(const floor_model *floor, pose at) {
    leg_shape still = line_shape(at.at, at.at, direction_at(at.heading), false);
    return leg_fits(floor, &still);
}

/* Whether the robot can get from one facing to the other where it stands. */
bool spin_fits(const floor_model *floor, point at, point facing, point next_facing);

/* Legs in a row from one pose to another, with the spins before, between and after them. */
bool path_fits(const floor_model *floor, pose from, const leg_shape *legs, size_t count, pose to);

/* Whether the bare body stays on free floor, as on a leg into a dock. It may touch a wall. */
bool bare_body_clears(const wall_index *walls, const machine_body *body, const leg_shape *shape);

static inline bool bare_body_fits(const floor_model *floor, const leg_shape *shape) {
    return bare_body_clears(&floor->walls, &floor->robot.body, shape);
}

#endif
