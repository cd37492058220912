/* Small changes to the curves of a route. Each move is given a vertex. */
#ifndef OARP_CORE_CURVES_H
#define OARP_CORE_CURVES_H

#include "core/search/stretch.h"

void change_radius(stretch *part, size_t index);

/* A larger arc that bulges as far out as this one, so it still clears what it goes round. */
void widen_curve(stretch *part, size_t index);

/* Moves all of the turn between two passes along them. */
void slide_turn(stretch *part, size_t index);

/* Replaces a few vertices by a word. */
void replace_turn(stretch *part, size_t index);

/* Tries an arc in place of each spin, and a larger one for each fresh arc. */
void round_corners(stretch *part, bool only_fresh);

#endif
