/* The white paper round a drawing looks like floor. */
#ifndef OARP_CORE_PAPER_H
#define OARP_CORE_PAPER_H

#include "core/floor/region.h"

/* Whether `*part` of `fits` is likely to be paper. If so, moves it to the enclosed part with the
 * most `pixels`, unless that is far smaller. `free` is a raster's, and `fits` is `gap` within it.
 */
bool leave_paper(arena *memory, const region *free, const region *fits, double gap,
                 region_parts parts, const double *pixels, size_t *part);

#endif
