/* A* on the lattice of poses, from both ends until they meet. Each is led by the distance to the
 * other across the lattice's open blocks. */
#ifndef OARP_CORE_POSE_SEARCH_H
#define OARP_CORE_POSE_SEARCH_H

#include "core/base/heap.h"
#include "core/base/table.h"
#include "core/travel/ramps.h"

/* A pose on a path, and the Dubins path that leads to it. */
typedef struct {
    pose at;
    dubins_path curve;
} path_pose;

/* The search from one end. */
typedef struct {
    passage direction;
    pose root;
    ramp_list ramps;
    LIST(struct node) nodes;
    heap frontier, block_frontier;
    hash_table seconds; /* to each pose; once it is visited, -1 less the index of its node */
    hash_table block_distances;
} search_front;

/* One thread's state for the search. */
typedef struct {
    const pose_lattice *poses;
    LIST(path_pose) path; /* as last found; the start has no Dubins path */
    size_t visits;        /* of all searches so far */

    search_front fronts[2];
    int32_t roomy_grain, tight_grain; /* poses in a square of so many cells count as one */
    double most;
    bool is_in_sight; /* one end from the other, so that the distance needs no search */
} pose_search;

pose_search pose_search_create(arena *memory, const pose_lattice *poses);

/* Gives up on a path of over `most` seconds. Only with no such limit does it try every pose. */
bool search_poses(pose_search *work, pose from, pose to, double most);

#endif
