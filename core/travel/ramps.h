/* Ramps: short paths between any pose and the lattice. */
#ifndef OARP_CORE_RAMPS_H
#define OARP_CORE_RAMPS_H

#include "core/travel/poses.h"

enum { MOST_RAMPS = 64 };

typedef enum { LEAVING = 1, ARRIVING = -1 } passage;

typedef struct {
    lattice_pose items[MOST_RAMPS];
    size_t count;
} ramp_list;

/* Poses of the lattice that are a short drive after `at`, or before it, if walls allow. They lead
 * to the connected poses, or are led to from those. */
void list_ramps(const pose_lattice *poses, pose at, passage direction, ramp_list *ramps);

/* The quickest Dubins path that is clear and takes under `most` seconds. */
bool find_dubins_path(const floor_model *floor, pose from, pose to, double most,
                      dubins_path *found);

/* The longest that a ramp's Dubins path may take. */
double ramp_seconds(const machine *robot, pose from, pose to);

/* Whether the robot can get from this pose to where it works, or from there to this pose. */
bool pose_is_joined(const pose_lattice *poses, pose at, passage direction);

/* Cuts a pass back until the robot can get onto it and off it: in both directions unless that loses
 * much, and else in one, for which its ends may be swapped. Returns false if nothing is left. A
 * rough cut goes by the lattice alone. */
bool trim_for_turns(const pose_lattice *poses, segment *pass, bool is_one_way, bool is_rough);

#endif
