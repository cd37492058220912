#include "core/zones/map_areas.h"

#include "core/floor/areas.h"
#include "core/zones/view.h"
#include "core/zones/zones.h"

typedef LIST(plan_zone) zone_list;

/* In tools squared. A zone that is drawn by hand takes in a sliver of the area next to it. */
static const double LEAST_SHARED = 1;

static plan_zone zone_of_area(const plan_request *request, const map_stripes *own) {
    plan_zone zone = {.sweep = request->sweep};
    zone.area = own->area;
    if (own->has_angle && !zone.sweep.has_sweep_angle && !zone.sweep.has_guide_line) {
        zone.sweep.has_sweep_angle = true;
        zone.sweep.sweep_angle = own->angle;
    }
    if (own->has_edge_passes && zone.sweep.edge_passes == 0)
        zone.sweep.edge_passes = own->edge_passes;
    return zone;
}

static zone_list areas_to_sweep(const workspace *job) {
    const plan_request *request = job->request;
    const floor_model *floor = job->floor;
    double least = lesser(LEAST_SHARED * pow(floor->robot.tool.width, 2),
                          region_area(&floor->target) / (double)(request->stripes_count + 1));
    zone_list zones = {.memory = job->memory};
    for (size_t i = 0; i < request->stripes_count; i++) {
        arena *scratch = arena_open(job->memory);
        region shared = within_area(scratch, floor, request->stripes[i].area, &floor->target);
        if (region_area(&shared) > least) PUSH(&zones, zone_of_area(request, &request->stripes[i]));
        arena_close(scratch);
    }
    return zones;
}

static bool all_agree(const zone_list *zones) {
    const plan_zone *first = zones->items;
    for (const plan_zone *other = first + 1; other < first + zones->count; other++)
        if (other->sweep.has_sweep_angle != first->sweep.has_sweep_angle ||
            fabs(remainder(other->sweep.sweep_angle - first->sweep.sweep_angle, PI)) > NEGLIGIBLE ||
            other->sweep.edge_passes != first->sweep.edge_passes)
            return false;
    return true;
}

/* Earlier work is marked with the request's zones, not these, so all of it counts for each. */
static plan_request request_for_areas(const workspace *job, const zone_list *areas) {
    plan_request request = *job->request;
    swept_leg *swept =
        arena_copy(job->memory, request.earlier.swept, request.earlier.swept_count, sizeof *swept);
    for (size_t i = 0; i < request.earlier.swept_count; i++) swept[i].zone = 0;
    request.earlier.swept = swept;
    request.earlier.remaining_count = 0;
    request.zones = areas->items;
    request.zone_count = areas->count;
    request.zones_in_order = false;
    return request;
}

static solution plan_apart(workspace *job, const zone_list *areas) {
    const plan_request *asked = job->request, request = request_for_areas(job, areas);
    job->request = &request;
    solution found = plan_zones(job, plan_by_method);
    job->request = asked;
    for (route *own = found.routes.items; own < found.routes.items + found.routes.count; own++)
        for (size_t i = 0; i < own->corners.count; i++) own->corners.items[i].zone = (zone_mark){0};
    return found;
}

solution plan_by_map_areas(workspace *job) {
    if (job->request->sweep.pattern != PATTERN_STRIPES || job->request->method == METHOD_OARP)
        return plan_by_method(job);
    zone_list areas = areas_to_sweep(job);
    if (areas.count == 0) return plan_by_method(job);
    if (!all_agree(&areas)) return plan_apart(job, &areas);
    plan_request request = request_in_zone(*job->request, areas.items);
    job->request = arena_copy(job->memory, &request, 1, sizeof request);
    workspace_aim(job->memory, job);
    return plan_by_method(job);
}
