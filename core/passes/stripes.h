/* Straight passes in one direction and at one pitch. The work follows their number, and not the
 * floor's area. */
#ifndef OARP_CORE_STRIPES_H
#define OARP_CORE_STRIPES_H

#include "core/floor/model.h"

/* One stripe lies on the first axis. */
typedef struct {
    axes frame;
    double pitch;
} stripe_lines;

typedef struct {
    segment line;
    double area; /* of the shape, that it sweeps */
} stripe;

typedef LIST(stripe) stripe_list;

/* From edge to edge of the shape, wherever it lies under one of the lines. */
stripe_list stripes_across(arena *memory, oarp_shape shape, stripe_lines lines);

/* Shortens stripes by the tool's overhang, or extends them onto the headland if there is one. Keeps
 * the parts where the robot fits. */
stripe_list stripes_fitted(arena *memory, const floor_model *floor, const inner_floor *inner,
                           const stripe_list *stripes);

/* At most `count` directions that need few stripes, the best first, and no two alike. */
point_list stripe_directions(arena *memory, oarp_shape shape, size_t count);

#endif
