/* One change to the corners of a stretch. A plain machine's is tried here, by the quickest means.
 */
#ifndef OARP_CORE_CHANGE_H
#define OARP_CORE_CHANGE_H

#include "core/search/stretch.h"

/* Replaces the corners from `from` up to, but not including, `to`, if the new legs are clear and
 * the value rises, or falls by no more than the temperature lets it. */
verdict try_corners(stretch *part, size_t from, size_t to, const point *corners, size_t count);

#endif
