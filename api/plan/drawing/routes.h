/* The lines of a plan's routes, and the places where they start and end. */
#ifndef OARP_API_PLAN_DRAWING_ROUTES_H
#define OARP_API_PLAN_DRAWING_ROUTES_H

#include "api/plan/drawing/sheet.h"
#include "api/plan/exports/writers.h"
#include "core/base/geometry.h"

const char *robot_colour(size_t robot);

/* Puts them first in the legend, though they are drawn last. */
void list_routes(sheet *page, const export_content *content);

void draw_routes(sheet *page, const export_content *content);

/* Widens `bounds` to hold the docks' stations. */
box with_stations(box bounds, const export_content *content);

#endif
