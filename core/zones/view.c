#include "core/zones/view.h"

#include "core/floor/build.h"

/* A tool reaches a little way through a door that is too narrow. Less than the first many tools
 * squared, and than the second share of the zone, does not make the room behind it reachable. */
static const double GLIMPSE_TOOLS = 1, GLIMPSE_SHARE = 0.1;

static bool is_off_floor(const floor_model *floor) {
    double tool = floor->robot.tool.width;
    return region_area(&floor->target) <=
           lesser(GLIMPSE_TOOLS * tool * tool, GLIMPSE_SHARE * region_area(&floor->unreachable));
}

/* What was swept for another zone does not count, as floor that two share is swept in both. */
static void keep_own_swept(arena *memory, const plan_request *whole, size_t zone, zone_view *view) {
    LIST(swept_leg) own = {.memory = memory};
    for (size_t i = 0; i < whole->earlier.swept_count; i++) {
        size_t swept_for = whole->earlier.swept[i].zone;
        if (swept_for == 0 || swept_for == zone + 1) PUSH(&own, whole->earlier.swept[i]);
        view->is_begun |= swept_for == zone + 1;
    }
    view->request.earlier.swept = own.items;
    view->request.earlier.swept_count = own.count;
}

/* Of each remaining route, the part from the zone's first leg to its last. */
static void keep_own_remaining(arena *memory, const plan_request *whole, size_t zone,
                               plan_request *request) {
    LIST(oarp_route) own = {.memory = memory};
    for (size_t r = 0; r < whole->earlier.remaining_count; r++) {
        const oarp_route *rest = &whole->earlier.remaining[r];
        size_t first = 0, last = 0;
        for (size_t i = 1; i < rest->waypoint_count; i++) {
            if (rest->waypoints[i].zone != zone + 1) continue;
            if (last == 0) first = i - 1;
            last = i;
        }
        if (last > 0)
            PUSH(&own, (oarp_route){.waypoints = rest->waypoints + first,
                                    .waypoint_count = last - first + 1});
    }
    request->earlier.remaining = own.items;
    request->earlier.remaining_count = own.count;
}

plan_request request_in_zone(plan_request whole, const plan_zone *zone) {
    whole.zones = NULL;
    whole.zone_count = 0;
    whole.robot.max_speed = lesser(whole.robot.max_speed, zone->sweep.max_speed);
    whole.sweep = zone->sweep;
    return whole;
}

zone_view view_zone(arena *memory, const workspace *job, size_t zone) {
    const plan_zone *asked = &job->request->zones[zone];
    zone_view view = {.request = request_in_zone(*job->request, asked)};
    view.floor = floor_model_within(memory, job->floor, asked, &view.request);
    view.is_off_floor = is_off_floor(view.floor);
    keep_own_swept(memory, job->request, zone, &view);
    keep_own_remaining(memory, job->request, zone, &view.request);
    return view;
}

shares view_missed(arena *memory, const workspace *job, const zone_view *view) {
    coverage audit = audit_create(memory, view->floor, job->audit.table, &view->request);
    return missed_shares(&audit);
}
