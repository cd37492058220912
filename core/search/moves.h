/* The small changes that a search tries on a stretch. reshape.c judges them all. */
#ifndef OARP_CORE_SEARCH_MOVES_H
#define OARP_CORE_SEARCH_MOVES_H

#include "core/search/stretch.h"

/* Replaces the vertices from `from` up to, but not including, `to`, if the new legs are clear and
 * the value rises, or falls by no more than the temperature lets it. Of each new vertex it reads
 * the place, the gear and the radius, which is cut down if it does not fit. */
verdict try_vertices(stretch *part, size_t from, size_t to, const vertex *given, size_t count);

/* The same for bare places, which take their gears and radii from the vertices they replace. */
verdict try_corners(stretch *part, size_t from, size_t to, const point *places, size_t count);

void change_radius(stretch *part, size_t index);

/* A larger arc that bulges as far out as this one, so it still clears what it goes round. */
void widen_curve(stretch *part, size_t index);

/* Moves all of the turn between two passes along them. */
void slide_turn(stretch *part, size_t index);

/* Replaces a few vertices by a Dubins path. */
void replace_turn(stretch *part, size_t index);

/* Tries an arc in place of each spin, and a larger one for each fresh arc. */
void round_corners(stretch *part, bool only_fresh);

/* Tries one random small change at every corner, or at every fresh one. */
void polish_sweep(stretch *part, bool only_fresh);

/* Tries to make one corner of each short leg's two, or of each fresh one's. */
void merge_short_legs(stretch *part, bool only_fresh);

/* Moves passes together where a gap between them is too thin for the samples to price. */
void close_hairlines(stretch *part);

/* A place near the stretch, which is the likelier the more of it is missed. It may find none. */
bool random_gap(stretch *part, point *gap);

/* The best of a few random passes there, if any pays. */
bool best_pass_near(stretch *part, pose_router *router, point gap, segment *best);

void square_turn(stretch *part, size_t index);

/* Turns long legs that run with no wall into ones that do, for a machine that rolls. */
void straighten_legs(stretch *part, bool only_fresh);

#endif
