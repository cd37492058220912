/* Shape penalties: what an untidy route costs, in seconds on top of its time. One search serves
 * every pattern, as only these prices differ. */
#ifndef OARP_CORE_PENALTIES_H
#define OARP_CORE_PENALTIES_H

#include "core/floor/model.h"
#include "core/machine/leg.h"

enum { MOST_DIRECTIONS = 12 };

typedef struct {
    const floor_model *floor;
    point directions[MOST_DIRECTIONS]; /* of the walls, in pairs at right angles */
    size_t direction_count;
    double free_length; /* a leg so short is a link between passes, and may run any way */
    double skew;        /* for each further metre parallel to no wall */
    double stray;       /* on top of that, where it is beside none either */
    double free_radius; /* of a U-turn onto the next pass */
    double curve;       /* for each metre that a wider arc adds, away from the walls */
    double steering;    /* for each radian of any arc there */
    double shortest;    /* a shorter leg between two spins costs as a hairpin does */
    double hairpin;     /* for a spin that all but turns back */
    double gear_change;
    double crossing; /* each time that the route crosses itself */
    double wander;   /* for each metre of it: see search/wander.h */
} shape_penalties;

/* Each angle stands for itself and its right angles. */
shape_penalties penalties_of(const floor_model *floor, const number_list *angles,
                             plan_pattern pattern);

/* The result may point against `direction`. */
point nearest_wall_direction(const shape_penalties *penalties, point direction);

double skew_penalty(const shape_penalties *penalties, point from, point direction, double length);

double arc_penalty(const shape_penalties *penalties, segment chord, double radius, double turn);

static inline double leg_penalty(const shape_penalties *penalties, const leg_shape *leg) {
    if (leg->turn == 0) return skew_penalty(penalties, leg->from, leg->facing, leg->length);
    return arc_penalty(penalties, (segment){leg->from, leg->to}, 1 / fabs(leg->curvature),
                       leg->turn);
}

static inline double hairpin_penalty(const shape_penalties *penalties, double turn) {
    /* It starts a little under 120 degrees, and climbs steeply enough to lead a search away. */
    static const double SHARP = 115 * PI / 180, FULL = 121 * PI / 180;
    return turn > SHARP ? penalties->hairpin * lesser((turn - SHARP) / (FULL - SHARP), 1) : 0;
}

/* A transit's shape penalties, with the spins off one heading and onto another. */
double transit_penalty(const shape_penalties *penalties, const point *corners, size_t count,
                       double leaving, double arriving);

/* Replaces legs parallel to no wall by two that are, where those are clear and cost less. */
void square_off(const shape_penalties *penalties, const floor_model *floor, double leaving,
                double arriving, point_list *corners);

#endif
