/* The floor that passes under each robot's tool, in the tool's true shape. */
#ifndef OARP_API_PLAN_DRAWING_BAND_H
#define OARP_API_PLAN_DRAWING_BAND_H

#include "api/plan/drawing/sheet.h"
#include "api/plan/exports/writers.h"

void draw_bands(sheet *page, const export_content *content);

#endif
