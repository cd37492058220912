/* A floor as a grey image, north up, that spans just the floor's bounds in metres. */
#ifndef OARP_API_PLAN_DRAWING_FLOOR_PNG_H
#define OARP_API_PLAN_DRAWING_FLOOR_PNG_H

#include "api/plan/drawing/outline.h"

/* The caller checks out->failed. */
void floor_png(const map *source, const floor_outline *outline, buffer *out);

#endif
