#include "api/map/extent.h"

#include <math.h>

extent extent_empty(void) { return (extent){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}}; }

void extent_add(extent *box, oarp_point point) {
    if (point.x < box->low.x) box->low.x = point.x;
    if (point.y < box->low.y) box->low.y = point.y;
    if (point.x > box->high.x) box->high.x = point.x;
    if (point.y > box->high.y) box->high.y = point.y;
}

extent extent_of(const oarp_point *points, size_t count) {
    extent box = extent_empty();
    for (size_t i = 0; i < count; i++) extent_add(&box, points[i]);
    return box;
}

extent extent_common(extent a, extent b) {
    return (extent){{fmax(a.low.x, b.low.x), fmax(a.low.y, b.low.y)},
                    {fmin(a.high.x, b.high.x), fmin(a.high.y, b.high.y)}};
}
