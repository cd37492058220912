/* What the patterns of parallel stripes share. They need no search. */
#ifndef OARP_CORE_FIELD_H
#define OARP_CORE_FIELD_H

#include "core/passes/stripes.h"
#include "core/patterns/pattern.h"

/* A floor whose edge loops have been laid. */
typedef struct {
    edge_loops loops;
    size_t edge_passes; /* as the plan reports them */
    oarp_shape bare;    /* what is left for the stripes */
    oarp_shape core;    /* the same on a floor that nothing has swept, and without the nooks */
    region inner;       /* beyond the headland; it has no runs if links may go anywhere */
    oarp_shape inner_outline;
    point_list directions; /* one for each proposal */
} field;

/* With `depth` loops. The inner floor lies beyond them, and `headland` tools from any wall. With a
 * headland of 0, there is none. */
field *lay_field(workspace *space, size_t depth, size_t headland);

/* The loops that a turn needs to be made on. */
static inline size_t loops_for_turns(const floor_model *floor) {
    return (size_t)ceil(floor->traits.headland / floor->spacing);
}

/* The stripes on these lines that fit, and sweep enough to be worth their turn. */
stripe_list stripes_that_pay(arena *memory, const floor_model *floor, const field *laid,
                             const inner_floor *inner, stripe_lines lines);

/* The field's loops, and those of the stripes that the robot can get onto and off. */
proposal proposal_of_stripes(arena *memory, workspace *space, const field *laid,
                             const stripe_list *stripes, point direction);

/* Stripes inside a field's loops, in one of its directions. */
proposal propose_inside_loops(arena *memory, workspace *space, const void *shared, size_t variant);

/* Sets the field's directions, and returns how many there are. */
size_t choose_directions(const workspace *space, field *laid);

#endif
