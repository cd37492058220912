/* Plans of parallel stripes, which need no search. */
#ifndef OARP_CORE_STRIPED_H
#define OARP_CORE_STRIPED_H

#include "core/methods/methods.h"
#include "core/search/improve.h"

/* The pattern that a person would draw, for a floor that is a rectangle, or so vast that a search
 * has nothing to gain. Returns false if the floor is neither, or the pattern misses the goal. */
bool plan_plainly(workspace *job, const goal *aim, solution *found);

#endif
