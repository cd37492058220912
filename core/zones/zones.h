/* Plans zone by zone. Each is planned by the request's method, as a whole floor is. */
#ifndef OARP_CORE_ZONES_H
#define OARP_CORE_ZONES_H

#include "core/methods/methods.h"

/* The legs that sweep are marked with their zones. */
solution plan_zones(workspace *job);

#endif
