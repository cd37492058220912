/* ArduPilot has no arcs. It plans each leg from rest to rest, and rounds a corner by starting the
 * next leg while it brakes on this one. So short legs make it crawl, and it passes inside a
 * waypoint. These are the few waypoints whose rounded corners follow the route. */
#ifndef OARP_API_PLAN_EXPORTS_MISSION_CORNERS_H
#define OARP_API_PLAN_EXPORTS_MISSION_CORNERS_H

#include "api/plan/exports/writers.h"

/* The sharpest corner that stands for a piece of an arc. */
enum { CORNER_MOST_DEGREES = 50 };

/* The one course, with corners for its points. It shares the legs: free only its points, after a
 * failure too. */
bool corners_choose(const export_content *content, course *route, problem *fault);

#endif
