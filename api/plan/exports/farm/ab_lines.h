/* Finds the lines from which a terminal can lay out a field's stripes again. */
#ifndef OARP_API_PLAN_EXPORTS_FARM_AB_LINES_H
#define OARP_API_PLAN_EXPORTS_FARM_AB_LINES_H

#include "core/base/geometry.h"

/* Moves the AB lines to the front of the straight passes, and returns how many there are. Each is
 * the longest of the passes that lie a whole number of spacings beside it. There are several where
 * a map gives the parts of a field their own angles. */
size_t ab_lines_pick(segment *passes, size_t count, double spacing);

#endif
