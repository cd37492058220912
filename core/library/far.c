#include "core/library/far.h"

#include "core/floor/outline.h"

static double gap_between(box a, box b) {
    return hypot(greater(0, greater(a.low.x - b.high.x, b.low.x - a.high.x)),
                 greater(0, greater(a.low.y - b.high.y, b.low.y - a.high.y)));
}

bool polygon_lies_far(oarp_shape shape, box map, double *metres) {
    double width = greater(map.high.x - map.low.x, map.high.y - map.low.y);
    for (size_t r = 0; r < shape.ring_count; r++) {
        *metres = gap_between(map, shape_bounds((oarp_shape){&shape.rings[r], 1}, SAME_AXES));
        if (!shape.rings[r].hole && *metres > width) return true;
    }
    return false;
}
