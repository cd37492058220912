/* A batch of poses, from a client's JSON to the bytes that are kept, and back to poses. */
#ifndef OARP_API_TRACK_BATCH_H
#define OARP_API_TRACK_BATCH_H

#include "api/buffer.h"
#include "api/problem.h"
#include "core/tracks/track.h"

typedef struct {
    size_t route;
    size_t given_count, pose_count; /* of those with one time, only one is kept */
    buffer content;                 /* the same for the same poses. The caller frees it. */
} checked_batch;

/* `map` is the map as clients see it. */
bool batch_check(const json_t *given, const json_t *map, size_t route_count, checked_batch *batch,
                 problem *fault);

typedef LIST(track_pose) pose_list;

/* One route's poses in order of time, each time once, from batches that were joined in any order.
 */
pose_list poses_of_route(arena *memory, span batches, size_t route);

#endif
