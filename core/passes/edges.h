/* Loops along the walls and round the obstacles. */
#ifndef OARP_CORE_EDGES_H
#define OARP_CORE_EDGES_H

#include "core/coverage/stamps.h"
#include "core/tour/loops.h"

typedef struct {
    size_t depth;
    bool clockwise; /* along the outline, and the other way round obstacles */
    double price;   /* the seconds that a square metre is worth */
} edge_options;

/* Where the robot's centre may be while its tool keeps to what is to be swept. */
region working_floor(arena *memory, const floor_model *floor);

/* Lays loops beside every wall, one inside the other, and sweeps them. Leaves out the legs that an
 * earlier plan has swept. */
edge_loops lay_edge_loops(arena *memory, pose_router *router, coverage *swept,
                          edge_options options);

#endif
