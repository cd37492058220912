#include "core/coverage/audit.h"

#include "core/base/heap.h"
#include "core/floor/build.h"

enum { AUDIT_TILES = 12000, MOST_TILES_PER_TOOL = 8, LEGS_PER_CHECK = 256 };

coverage audit_create(arena *memory, const floor_model *floor, const sample_table *table,
                      const resumed_work *earlier) {
    double side = sqrt(region_area(&floor->target) / AUDIT_TILES);
    side = clamp(side, floor->spacing / MOST_TILES_PER_TOOL, floor_tile_side(floor));
    /* The odd factor keeps the samples out of step with pixels and passes. */
    return coverage_of_rest(memory, floor, table, earlier, side * 0.9871, 0.382);
}

static void stamp_corner(coverage *swept, const corner *end, double width, stamp_list *stamps) {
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

shares missed_shares(const coverage *swept) {
    tally missed = coverage_missed(swept);
    return (shares){(double)missed.all / greater((double)swept->total.all, 1),
                    (double)missed.open / greater((double)swept->total.open, 1)};
}

bool falls_short(const plan_request *request, const sweep_settings *sweep, shares missed) {
    static const double PRECISION = 0.001; /* of the measure, so no smaller shortfall counts */
    double asked = required_coverage(sweep);
    return request->method == METHOD_REFINED &&
           (1 - missed.all < asked - PRECISION || 1 - missed.open < OPEN_COVERAGE);
}

static bool sweeps_alone(const stamp_list *stamps, double least_share) {
    int64_t alone = 0, all = 0;
    for (size_t i = 0; i < stamps->count; i++) {
        alone += count_bits(stamps->items[i].samples & tile_swept_once(stamps->items[i].tile));
        all += count_bits(stamps->items[i].samples);
    }
    return (double)alone > least_share * (double)all;
}

typedef struct {
    corner *end;
} leg_end;

/* Of the legs that are transits so far, makes passes of those that a tool so wide cannot spare. */
static void find_passes(arena *memory, coverage *swept, route_list *routes, double width,
                        double least_share) {
    sweep_routes(memory, swept, routes, width);
    arena *scratch = arena_open(memory);
    stamp_list stamps = {.memory = scratch};
    LIST(leg_end) legs = {.memory = scratch};
    heap shortest = {.memory = scratch};
    for (size_t r = 0; r < routes->count; r++) {
        for (size_t i = 1; i < routes->items[r].corners.count; i++) {
            corner *end = &routes->items[r].corners.items[i];
            if (end->kind != LEG_TRANSIT) continue;
            heap_push(&shortest, distance(end[-1].at, end->at), (uint32_t)legs.count);
            PUSH(&legs, (leg_end){end});
        }
    }
    /* Of two legs that could each stand in for the other, the longer should do the work. */
    while (shortest.count > 0) {
        corner *end = legs.items[heap_pop(&shortest).value].end;
        /* A sample on the very edge of a strip may be there by rounding alone. */
        stamp_corner(swept, end, width - swept->side / TILE_SAMPLES, &stamps);
        end->kind = sweeps_alone(&stamps, least_share) ? LEG_PASS : LEG_TRANSIT;
        if (end->kind == LEG_PASS) continue;
        stamp_corner(swept, end, width, &stamps);
        stamps_remove(&stamps);
    }
    arena_close(scratch);
}

/* A turn is several short legs. The tool stays on through those, and does not flicker. */
static void bridge_short_transits(corner_list *corners, double longest) {
    size_t last_pass = 0;
    double idle = INFINITY;
    for (size_t i = 1; i < corners->count; i++) {
        corner *end = &corners->items[i];
        if (!leg_sweeps(end->kind)) {
            idle +=
                end->reverse || end->kind == LEG_DOCK ? INFINITY : distance(end[-1].at, end->at);
            continue;
        }
        while (idle < longest && ++last_pass < i) corners->items[last_pass].kind = LEG_PASS;
        last_pass = i;
        idle = 0;
    }
}

void label_legs(arena *memory, coverage *swept, route_list *routes, bool spares_tool) {
    /* Less new floor than this share of a leg is not worth spraying the rest of it twice. */
    double least_share = spares_tool ? 0.03 : 0;
    const floor_model *floor = swept->floor;
    for (route *own = routes->items; own < routes->items + routes->count; own++)
        for (size_t i = 1; i < own->corners.count; i++)
            if (own->corners.items[i].kind == LEG_PASS) own->corners.items[i].kind = LEG_TRANSIT;
    /* A pass that only gives the overlap is a pass too. */
    if (floor->spacing < floor->robot.tool.width)
        find_passes(memory, swept, routes, floor->spacing, least_share);
    find_passes(memory, swept, routes, floor->robot.tool.width, least_share);
    for (size_t r = 0; !spares_tool && r < routes->count; r++)
        bridge_short_transits(&routes->items[r].corners, floor->traits.tool_stays_on);
}
