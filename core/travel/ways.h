/* From one pose to another, for any machine. One that turns freely takes a transit across the
 * roadmap. Any other takes the quickest word that is clear, or else a path on the lattice. */
#ifndef OARP_CORE_WAYS_H
#define OARP_CORE_WAYS_H

#include "core/travel/transit.h"

/* Appends the legs of a way, as transits, to a list that ends at `from`. A rough way is left slack.
 * Returns false, with the list as it was, if it finds none of under about `most` seconds. */
bool append_way(navigator *way, pose from, pose to, double most, bool rough, corner_list *corners);

/* The seconds of that way for a machine that does not turn freely, or INFINITY. */
double manoeuvre_time(navigator *way, pose from, pose to, double most);

/* Cuts a pass back until the robot can get onto it and off it, and may swap its ends. Returns the
 * roadmap's region that it is in, or NO_REGION. */
uint32_t pass_make_way(navigator *way, segment *pass);

/* Whether the robot can set out from a pose, or come to it. */
bool pose_has_way(navigator *way, pose own, passage direction);

/* The lattice takes in a few nooks that no search can enter. That may cost a pass, but a robot must
 * get to its dock, so this dearer test makes the search. */
bool pose_surely_reached(navigator *way, pose own);

#endif
