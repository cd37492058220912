/* The map as it was given, for the last check. It shares no code with the planner's tests. */
#ifndef OARP_CORE_OBSTACLES_H
#define OARP_CORE_OBSTACLES_H

#include "core/base/arena.h"
#include "core/request/request.h"

/* A shape's edges in their own order, under a binary tree of boxes. Node n has the children 2n and
 * 2n + 1. */
typedef struct {
    oarp_shape shape;
    segment_list edges;
    box *boxes;
    size_t leaves;
} edge_tree;

typedef struct {
    const oarp_raster *raster; /* NULL for polygons */
    edge_tree outline, keep_out, stations;
    bool is_open_outside; /* the outlines are no walls, */
    edge_tree beyond;     /* but these obstacles are */
} obstacles;

/* A convex polygon, anticlockwise. It may be no more than a line or a point. */
typedef struct {
    const point *corners;
    size_t count;
} figure;

bool figures_touch(figure one, figure other, double radius);

obstacles obstacles_of(arena *memory, const oarp_floor *map, const plan_request *request);

/* The same without the docks' stations, if a robot at this place may stand in one. */
obstacles obstacles_for_docking(const obstacles *all, point at, double radius);

/* Whether the edge of the free floor comes within `radius` of the figure, or lies in it. */
bool obstacles_touch(const obstacles *all, figure shape, double radius);

/* Whether a point is outside the outlines, or in a keep-out. */
bool obstacles_hold(const obstacles *all, point at);

#endif
