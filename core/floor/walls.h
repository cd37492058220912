/* Exact tests of legs against walls: the edges of polygons, or of a raster's free pixels. */
#ifndef OARP_CORE_WALLS_H
#define OARP_CORE_WALLS_H

#include "core/floor/wall_walk.h"

/* Only what lies within `bounds` is kept. */
wall_index wall_index_build(arena *memory, const segment_list *walls, box bounds, double side);

/* Whether no wall comes within `radius` of the leg. */
bool walls_clear(const wall_index *walls, segment leg, double radius);

/* The shape that is moved along a line. */
typedef enum { PROBE_DISC, PROBE_SQUARE } probe_shape;

/* Replaces `gaps` with the parts of the line, in metres from its start, where a probe `radius`
 * from centre to side touches no wall. A gap may lie on either side of the walls. */
void walls_gaps(const wall_index *walls, segment line, probe_shape shape, double radius,
                interval_list *gaps);

/* How far a disc can move from `line.from` towards `line.to`. */
double walls_reach(const wall_index *walls, segment line, double radius);

/* How far a clear leg can move to its left (or right, if `wanted` is negative), up to `wanted`. */
double walls_leeway(const wall_index *walls, segment leg, double radius, double wanted);

#endif
