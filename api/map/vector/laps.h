/* A recording is rarely one clean lap: it begins at the house, goes on past its start, or goes
 * round twice. */
#ifndef OARP_API_MAP_VECTOR_LAPS_H
#define OARP_API_MAP_VECTOR_LAPS_H

#include "api/map/vector/sketch.h"

/* A line of fewer points was drawn or typed, and not recorded. */
enum { FEWEST_FIXES = 20 };

/* Replaces each line of the feature at hand with its laps, if it has any and is more than one clean
 * lap. An obstacle's line stays beside its laps, so that it never blocks less. */
bool laps_take(sketch *drawn);

/* Whether laps_take will find any in the last line. */
bool last_line_has_laps(sketch *drawn);

#endif
