/* Boxes along the axes. */
#ifndef OARP_API_MAP_EXTENT_H
#define OARP_API_MAP_EXTENT_H

#include "oarp.h"

typedef struct {
    oarp_point low, high;
} extent;

extent extent_empty(void);
void extent_add(extent *box, oarp_point point);
extent extent_of(const oarp_point *points, size_t count);

static inline bool extents_meet(extent a, extent b) {
    return a.low.x <= b.high.x && b.low.x <= a.high.x && a.low.y <= b.high.y && b.low.y <= a.high.y;
}

static inline bool extent_holds(extent outer, extent inner) {
    return outer.low.x <= inner.low.x && inner.high.x <= outer.high.x &&
           outer.low.y <= inner.low.y && inner.high.y <= outer.high.y;
}

/* Its low is above its high if they do not meet. */
extent extent_common(extent a, extent b);

#endif
