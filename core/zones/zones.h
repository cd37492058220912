/* Plans zone by zone. Each is planned as a whole floor is. */
#ifndef OARP_CORE_ZONES_H
#define OARP_CORE_ZONES_H

#include "core/methods/methods.h"

/* The legs that sweep are marked with their zones. */
solution plan_zones(workspace *job, solution (*plan_one)(workspace *));

#endif
