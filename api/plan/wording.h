/* The planner's messages, in the terms of the request. */
#ifndef OARP_API_PLAN_WORDING_H
#define OARP_API_PLAN_WORDING_H

#include "api/problem.h"

typedef struct {
    char text[sizeof((problem){0}).detail];
} reworded;

/* The planner knows only metres, and names a point as "(X, Y)". Where that is a start, dock or end
 * that the canonical request gave in degrees, this names it in those. */
reworded reword_for_request(const char *detail, const json_t *request);

#endif
