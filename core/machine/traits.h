/* All that the planner's stages need to know of a machine, as quantities. They are worked out here,
 * so that no stage has to ask what kind of machine it plans for. */
#ifndef OARP_CORE_TRAITS_H
#define OARP_CORE_TRAITS_H

#include "core/machine/machine.h"

/* The moves of a search that change a curve. */
enum { CHANGE_RADIUS, WIDEN_CURVE, SLIDE_TURN, REPLACE_TURN, SQUARE_TURN, CURVE_MOVES };

typedef struct {
    double free_spin;        /* radians that it can spin wherever it fits: all or none */
    double tightest_arc;     /* a radius; 0 if it may spin instead */
    double headland;         /* the room that it needs beyond the end of a pass, to turn */
    double rolling_room;     /* the room that it needs there to turn without a stop */
    double merging;          /* the distance in which it eases onto a line beside it */
    double tool_stays_on;    /* a gap between passes this short is swept, against flicker */
    size_t legs_per_corner;  /* with its arc */
    size_t legs_per_turn;    /* at most, between two passes */
    bool fits_backwards;     /* wherever it fits, it fits facing the other way too */
    bool heading_is_implied; /* it only drives straight and spins, so places give headings */

    /* In overheads of a pass: each corner of an edge loop, and each that bends the other way. */
    double corner_price, wobble_price;
    double tidiness;     /* scales the penalties for bending in the open; 0 if it drives no arcs */
    double wander_price; /* the metres of driving that one metre of wandering counts for */
    double heat, rebuilding; /* factors of a search's temperature, and of its share of rebuilds */
    double dearest_floor;    /* in base prices: the most that it pays for any floor */
    double gap_reach;        /* in tools: how far from its route it may leave floor */
    double gap_cut;          /* in tools: how much more route is cut to visit a gap */
    double lap_chance;       /* that a rebuild removes a full circle driven only to turn */
    size_t detour_rounds;    /* between detours to missed floor; 0 for none, if each is a circle */

    size_t curve_moves[CURVE_MOVES]; /* times in a hundred moves */
} machine_traits;

machine_traits traits_of(const machine *robot);

#endif
