/* The exact test of a turning body against one wall. */
#ifndef OARP_CORE_SWING_H
#define OARP_CORE_SWING_H

#include "core/machine/body.h"
#include "core/machine/leg.h"

enum { SWING_AXES = 4 };

/* A body on an arc or in a spin, of at most a half turn, as the centre of the turn sees it. */
typedef struct {
    point centre;
    point rotation; /* the cosine and the sine of the turn, taken anticlockwise */
    double gap;
    interval ring; /* the squares of the least and the greatest distance that it reaches */
    /* How far it reaches along and across its first facing and its last. */
    point axes[SWING_AXES];
    interval extents[SWING_AXES];
    size_t corner_count;
    point corners[MOST_BODY_CORNERS]; /* at the clockwise end */
    double radii[MOST_BODY_CORNERS];
} body_swing;

/* Walls will be given in `frame`. */
void swing_body(const machine_body *body, const leg_shape *turn, axes frame, double gap,
                body_swing *swing);

/* Whether it comes within the gap. The body must not lie across the wall to begin with. */
bool swing_touches(const body_swing *swing, segment wall);

#endif
