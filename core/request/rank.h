/* A rank or a stripe, as a plan shows it. */
#ifndef OARP_CORE_RANK_H
#define OARP_CORE_RANK_H

#include "oarp.h"

/* In the map's axes. */
typedef struct {
    oarp_point corners[4]; /* anticlockwise */
    bool horizontal;       /* along the sweep angle */
} plan_rank;

#endif
