/* Small changes to a route's corners. */
#ifndef OARP_CORE_POLISH_H
#define OARP_CORE_POLISH_H

#include "core/search/stretch.h"

/* Tries one random small change at every corner, or at every fresh one. */
void polish_sweep(stretch *part, bool only_fresh);

/* Tries to make one corner of each short leg's two, or of each fresh one's. */
void merge_short_legs(stretch *part, bool only_fresh);

/* Moves passes together where a gap between them is too thin for the samples to price. */
void close_hairlines(stretch *part);

#endif
