/* Places where much floor is missed, and short passes that would sweep them. */
#ifndef OARP_CORE_GAPS_H
#define OARP_CORE_GAPS_H

#include "core/search/stretch.h"

/* Near the stretch. A place is listed the more often, the more of it is missed. */
point_list find_gaps(arena *memory, stretch *part);

/* The best of a few random passes there, if any pays. */
bool best_pass_near(stretch *part, pose_router *router, point gap, segment *best);

#endif
