#include "core/floor/areas.h"

#include "core/floor/outline.h"
#include "core/floor/scan.h"

wall_index index_for_tool(arena *memory, const floor_model *floor, const segment_list *edges,
                          box bounds) {
    double tool = floor->robot.tool.width, reach = greater(tool, 2 * floor->tool_outline.reach);
    return wall_index_build(memory, edges, box_grown(bounds, reach), 2 * tool);
}

/* On a raster it takes in the pixels that its edge crosses, or a stripe there could be missed. */
static region pixels_of_area(arena *memory, const floor_model *floor, oarp_shape area,
                             segment_list *edges) {
    lattice pixels = floor->free.lattice;
    add_shape_edges(edges, area, floor->frame);
    region inside = region_of_shape(memory, pixels, area, floor->frame);
    if (!floor->is_raster) return inside;
    region crossed = region_of_capsules(memory, pixels, edges, 0.49 * pixels.pixel);
    return region_union(memory, &inside, &crossed);
}

void lay_area(arena *memory, floor_model *floor, oarp_shape area) {
    segment_list edges = {.memory = memory};
    region inside = pixels_of_area(memory, floor, area, &edges);
    floor->area = floor->has_area ? region_intersection(memory, &inside, &floor->area) : inside;
    floor->has_area = true;
    box bounds = inside.runs.count > 0 ? region_bounds(&inside) : (box){{0, 0}, {0, 0}};
    bounds = box_grown(bounds, 4 * inside.lattice.pixel + floor->robot.tool.width);
    floor->boundaries[floor->boundary_count++] =
        (work_boundary){inside, index_for_tool(memory, floor, &edges, bounds)};
    for (size_t i = 0; i < floor->area_sides.count; i++) PUSH(&edges, floor->area_sides.items[i]);
    floor->area_sides = edges;
}

region within_area(arena *memory, const floor_model *floor, oarp_shape area, const region *set) {
    region inside = pixels_of_area(memory, floor, area, &(segment_list){.memory = memory});
    return region_intersection(memory, set, &inside);
}

region within_zones(arena *memory, const floor_model *floor, const plan_request *request,
                    const region *set) {
    if (request->zone_count == 0) return *set;
    LIST(oarp_ring) rings = {.memory = memory};
    for (const plan_zone *zone = request->zones; zone < request->zones + request->zone_count;
         zone++)
        for (size_t r = 0; r < zone->area.ring_count; r++) PUSH(&rings, zone->area.rings[r]);
    return within_area(memory, floor, (oarp_shape){rings.items, rings.count}, set);
}

box wanted_bounds(const plan_request *request) {
    if (request->zone_count == 0 && request->area.ring_count == 0)
        return (box){{-INFINITY, -INFINITY}, {INFINITY, INFINITY}};
    if (request->zone_count == 0) return shape_bounds(request->area, SAME_AXES);
    box bounds = empty_box();
    for (size_t i = 0; i < request->zone_count; i++) {
        box around = shape_bounds(request->zones[i].area, SAME_AXES);
        bounds = box_with(box_with(bounds, around.low), around.high);
    }
    return bounds;
}
