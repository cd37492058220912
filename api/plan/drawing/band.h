/* The floor that passes under each robot's tool, in the tool's true shape. */
#ifndef OARP_API_PLAN_DRAWING_BAND_H
#define OARP_API_PLAN_DRAWING_BAND_H

#include "api/plan/drawing/sheet.h"
#include "api/plan/exports/writers.h"
#include "core/base/geometry.h"

/* Those of the plan, or with an overlay, of what was driven. Stripes are light and dark. */
void draw_bands(sheet *page, const export_content *content);

/* Draws the same bands again, darker, where they lie off the floor or on a keep-out. */
void draw_bands_off_floor(sheet *page, const export_content *content, const oarp_shape *keep_out);

/* Widens `bounds` to hold the plan's bands. */
box with_bands(box bounds, const export_content *content);

#endif
