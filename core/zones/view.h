/* One zone as a floor and a request of its own, which share the whole floor's walls and ways. */
#ifndef OARP_CORE_VIEW_H
#define OARP_CORE_VIEW_H

#include "core/search/workspace.h"

typedef struct {
    const floor_model *floor;
    plan_request request; /* has no zones, and only the earlier work that counts for this one */
    bool is_off_floor;    /* it has no floor that a robot can reach */
    bool is_begun;        /* by the plan that is resumed */
} zone_view;

/* The request with a zone's settings, and no zones. */
plan_request request_in_zone(plan_request whole, const plan_zone *zone);

zone_view view_zone(arena *memory, const workspace *job, size_t zone);

/* What the view's swept legs leave. */
shares view_missed(arena *memory, const workspace *job, const zone_view *view);

#endif
