/* What a plan's routes tell about a battery. */
#ifndef OARP_CORE_CHARGE_H
#define OARP_CORE_CHARGE_H

#include <math.h>

#include "oarp.h"

/* Seconds of driving that are left, this long into a trip. A robot begins its first trip with
 * `first`, and the others `full`. The time counts in milliseconds, as a stored plan has it. */
static inline double charge_after(const oarp_route *trip, double first, double full,
                                  double seconds) {
    return fmax(0, (trip->trip == 0 ? first : full) - round(seconds * 1000) / 1000);
}

#endif
