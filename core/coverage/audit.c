#include "core/coverage/audit.h"

#include "core/floor/outline.h"
#include "core/floor/size.h"

enum { AUDIT_TILES = 6000, MOST_TILES_PER_TOOL = 8, LEGS_PER_CHECK = 256 };

coverage audit_create(arena *memory, const floor_model *floor, const sample_table *table,
                      const resumed_work *earlier) {
    double side = sqrt(region_area(&floor->target) / AUDIT_TILES);
    side = clamp(side, floor->spacing / MOST_TILES_PER_TOOL, floor_tile_side(floor));
    /* The odd factor keeps the samples out of step with pixels and passes. */
    return coverage_of_rest(memory, floor, table, earlier, side * 0.9871, 0.382);
}

void stamp_corner(coverage *swept, const corner *end, double width, stamp_list *stamps) {
    stamps->count = 0;
    leg_shape shape = shape_to(end);
    stamp_shape(swept, &shape, width, stamps);
}

void sweep_routes(arena *memory, coverage *swept, const route_list *routes, double tool_width) {
    arena *scratch = arena_open(memory);
    stamp_list stamps = {.memory = scratch};
    coverage_clear(swept);
    for (size_t r = 0; r < routes->count; r++) {
        const corner_list *corners = &routes->items[r].corners;
        for (size_t i = 1; i < corners->count; i++) {
            if (i % LEGS_PER_CHECK == 0) check_cancelled(memory);
            if (corners->items[i].kind == LEG_DOCK) continue;
            stamp_corner(swept, &corners->items[i], tool_width, &stamps);
            stamps_add(&stamps);
        }
    }
    arena_close(scratch);
}

shares shares_of(const coverage *swept, tally part) {
    return (shares){(double)part.all / greater((double)swept->total.all, 1),
                    (double)part.open / greater((double)swept->total.open, 1)};
}

shares missed_shares(const coverage *swept) { return shares_of(swept, coverage_missed(swept)); }

/* The share of the floor that lies in a thin band by the walls, where a machine may have to leave
 * it: to swing its tail, or to round a corner. To miss more than that, it must leave a whole part.
 */
static double margin_share(const floor_model *floor, const sweep_settings *sweep) {
    if (floor->traits.headland == 0 && sweep->pattern != PATTERN_STRIPES) return 0;
    double band = greater(easing_margin(&floor->robot) / 2, floor->robot.tool.width / 4);
    return band * shape_perimeter(floor->target_outline) /
           (region_area(&floor->target) + NEGLIGIBLE);
}

bool falls_short(const plan_request *request, const floor_model *floor, const sweep_settings *sweep,
                 shares missed) {
    double asked =
        sweep->coverage > 0 ? sweep->coverage : AUTO_COVERAGE - margin_share(floor, sweep);
    static const double PRECISION = 0.001; /* of the measure, so no smaller shortfall counts */

    return request->method == METHOD_REFINED &&
           (1 - missed.all < asked - PRECISION || 1 - missed.open < OPEN_COVERAGE);
}
