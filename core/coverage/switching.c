#include "core/coverage/switching.h"

#include "core/base/heap.h"

/* In tools: an arc is tested in pieces of about this length. */
static const double ARC_PIECE = 0.25;

/* A driver lifts a drill on an arc that is over this share of the tightest curve, unless it sweeps
 * this many times as much new floor as would do on a line. */
static const double TIGHT = 0.6, FOR_TIGHT_TURNS = 4;

static void add_line(const floor_model *floor, const corner *end, idle_parts *idle,
                     corner_list *to) {
    segment line = {end[-1].at, end->at};
    double length = distance(line.from, line.to);
    find_idle_parts(floor, line, idle);
    for (size_t i = 0; i < idle->parts.count; i++) {
        interval part = idle->parts.items[i];
        corner swept = *end;
        swept.at = between(line.from, line.to, part.from / length);
        append_corner(to, swept);
        PUSH(to, (corner){.at = part.to < length ? between(line.from, line.to, part.to / length)
                                                 : line.to});
    }
    append_corner(to, *end);
}

static void add_arc(const floor_model *floor, const corner *end, corner_list *to) {
    const machine_tool *tool = &floor->robot.tool;
    leg_shape arc = shape_to(end);
    double travel =
        arc.length +
        fabs(arc.turn) * hypot(tool->offset, tool->side_offset); /* of the tool, at most */
    int pieces = (int)greater(
        lesser(ceil(travel / (ARC_PIECE * tool->width)), arc.length / SHORTEST_PART), 1);
    for (int i = 0; i < pieces; i++) {
        leg_shape piece = shape_part(&arc, (double)i / pieces, (i + 1.0) / pieces);
        corner next = *end;
        next.at = piece.to;
        if (!arc_is_workable(floor, &piece)) next.kind = LEG_TRANSIT;
        to->count -= i > 0 && LAST(to).kind == next.kind;
        PUSH(to, next);
    }
}

void cut_out_idle_parts(arena *memory, const floor_model *floor, route *trip) {
    if (!floor->has_area && !floor->has_tool_off) return;
    corner_list legs = {.memory = memory};
    idle_parts idle = idle_parts_create(memory);
    for (size_t i = 0; i < trip->corners.count; i++) {
        const corner *end = &trip->corners.items[i];
        if (i == 0 || !leg_sweeps(end->kind) || end->reverse)
            PUSH(&legs, *end);
        else if (end->curvature == 0)
            add_line(floor, end, &idle, &legs);
        else
            add_arc(floor, end, &legs);
    }
    trip->corners = legs;
}

static bool sweeps_alone(const stamp_list *stamps, double least_share) {
    int64_t alone = 0, all = 0;
    for (size_t i = 0; i < stamps->count; i++) {
        alone += count_bits(stamps->items[i].samples & tile_swept_once(stamps->items[i].tile));
        all += count_bits(stamps->items[i].samples);
    }
    return (double)alone > least_share * (double)all;
}

/* Turns into passes those transits without which a tool of this width would miss floor. */
static void find_passes(arena *memory, coverage *swept, route_list *routes, double width,
                        double least_share) {
    sweep_routes(memory, swept, routes, width);
    arena *scratch = arena_open(memory);
    stamp_list stamps = {.memory = scratch};
    LIST(corner *) legs = {.memory = scratch};
    heap shortest = {.memory = scratch};
    for (size_t r = 0; r < routes->count; r++) {
        for (size_t i = 1; i < routes->items[r].corners.count; i++) {
            corner *end = &routes->items[r].corners.items[i];
            if (end->kind != LEG_TRANSIT) continue;
            heap_push(&shortest, distance(end[-1].at, end->at), (uint32_t)legs.count);
            PUSH(&legs, end); /* NOLINT(bugprone-sizeof-expression) */
        }
    }
    /* Of two legs that could each stand in for the other, the longer should do the work. */
    while (shortest.count > 0) {
        corner *end = legs.items[heap_pop(&shortest).value];
        /* A sample on the very edge of a strip may be there by rounding alone. */
        stamp_corner(swept, end, width - swept->side / TILE_SAMPLES, &stamps);
        bool is_tight = fabs(end->curvature) * swept->floor->traits.tightest_arc > TIGHT;
        end->kind = sweeps_alone(&stamps, least_share * (is_tight ? FOR_TIGHT_TURNS : 1))
                        ? LEG_PASS
                        : LEG_TRANSIT;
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
    for (route *trip = routes->items; trip < routes->items + routes->count; trip++)
        for (size_t i = 1; i < trip->corners.count; i++)
            if (trip->corners.items[i].kind == LEG_PASS) trip->corners.items[i].kind = LEG_TRANSIT;
    /* A leg that is needed only for the overlap is a pass too. */
    if (floor->spacing < floor->robot.tool.width)
        find_passes(memory, swept, routes, floor->spacing, least_share);
    find_passes(memory, swept, routes, floor->robot.tool.width, least_share);
    for (size_t r = 0; !spares_tool && r < routes->count; r++)
        bridge_short_transits(&routes->items[r].corners, floor->traits.tool_stays_on);
}
