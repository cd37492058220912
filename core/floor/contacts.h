/* The parts of a ragged outline that a round robot can touch. */
#ifndef OARP_CORE_CONTACTS_H
#define OARP_CORE_CONTACTS_H

#include "core/base/arena.h"

/* Appends the edges of an outline that has the floor on its left, but for those that lie so deep
 * between corners that a disc of at least `radius` meets a corner first. Such a corner is appended
 * as a segment of no length. A disc centred on the floor touches these just if it touches a wall.
 */
void add_contacts(segment_list *contacts, oarp_shape outline, double radius);

#endif
