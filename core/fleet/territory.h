/* Divides legs among robots so that each robot's share lies together.
 *
 * The robots are halved again and again. At each halving the legs are lined up between two poles,
 * by their distances along the floor, and the line is cut where the work is in proportion. */
#ifndef OARP_CORE_TERRITORY_H
#define OARP_CORE_TERRITORY_H

#include "core/fleet/trips.h"

typedef struct {
    leg_list legs;    /* as given, but with long passes in pieces */
    uint32_t *owners; /* the robot of each leg */

    const fleet *robots;
    const robot_searches *searches;
    pose_router router;
    uint32_t *nodes;       /* of the roadmap, one near each leg */
    uint32_t *robot_order; /* every halving divides a run of these */
    float **positions;     /* of each leg between the poles of the halving at each robot */
} territories;

/* Every robot must have a start. */
territories territories_create(arena *memory, const split_terms *terms, const leg_list *legs);

/* Sets `owners`, giving each robot work in proportion to its weight within its region. */
void territories_divide(arena *memory, territories *division, const double *weights);

/* Roughly the seconds that a robot takes for its territory, with no tour. */
typedef struct {
    double work, commuting; /* the second is to get there and back once */
} territory_estimate;

territory_estimate *estimate_territories(arena *memory, const territories *division);

/* Tours each robot's territory, and cuts the tour into trips. */
work_split split_by_territory(arena *memory, split_terms terms, const territories *division);

#endif
