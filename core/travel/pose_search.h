/* A* on the lattice of poses, led by the distance to the goal across the lattice's open blocks. */
#ifndef OARP_CORE_POSE_SEARCH_H
#define OARP_CORE_POSE_SEARCH_H

#include "core/base/heap.h"
#include "core/base/table.h"
#include "core/travel/ramps.h"

/* A pose on the way, and the word that leads to it. */
typedef struct {
    pose at;
    word letters;
} stage_post;

/* One thread's means to search. */
typedef struct {
    const pose_lattice *poses;
    LIST(stage_post) path; /* as last found; its first post is the start, and has no word */
    size_t visits;         /* of all searches so far */

    pose from, to;
    LIST(struct node) nodes;
    heap frontier, block_frontier;
    hash_table seconds, block_distances, near_goal;
    int32_t roomy_grain, tight_grain; /* poses in a square of so many cells count as one */
    double most;
} pose_search;

pose_search pose_search_create(arena *memory, const pose_lattice *poses);

/* Gives up on a way of over `most` seconds. Only with no such limit does it try every pose. */
bool search_poses(pose_search *work, pose from, pose to, double most);

#endif
