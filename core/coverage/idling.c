#include "core/coverage/idling.h"

/* The tool is switched off for no less than this many of its widths, unless it leaves the map. */
static const double SHORTEST_IDLING = 2;

static void add_pass(const floor_model *floor, const corner *end, interval_list *idle,
                     corner_list *to) {
    segment leg = {end[-1].at, end->at};
    floor_idle_parts(floor, leg, idle);
    double length = distance(leg.from, leg.to);
    double shortest = greater(floor->drives_outside ? 0 : SHORTEST_IDLING * floor->robot.tool.width,
                              lesser(SHORTEST_PART, length));
    for (size_t i = 0; i < idle->count; i++) {
        interval part = idle->items[i];
        bool from_start = part.from <= 0, to_end = part.to >= length;
        if (!from_start) part.from += SHORTEST_PART;
        if (!to_end) part.to -= SHORTEST_PART;
        if (part.to - part.from < shortest) continue;
        corner swept = *end;
        swept.at = between(leg.from, leg.to, part.from / length);
        if (!from_start) PUSH(to, swept);
        PUSH(to, (corner){.at = to_end ? leg.to : between(leg.from, leg.to, part.to / length)});
        if (to_end) return;
    }
    PUSH(to, *end);
}

static bool turns_outside(const floor_model *floor, const corner *end) {
    leg_shape arc = shape_to(end), half = shape_part(&arc, 0, 0.5);
    return floor->drives_outside && !region_holds(&floor->area, stepped(half.to, half.last_facing,
                                                                        floor->robot.tool.offset));
}

corner_list idle_outside_area(arena *memory, const floor_model *floor, const corner_list *corners) {
    corner_list legs = {.memory = memory};
    interval_list idle = {.memory = memory};
    for (size_t i = 0; i < corners->count; i++) {
        const corner *end = &corners->items[i];
        if (floor->has_area && i > 0 && leg_sweeps(end->kind) && end->curvature == 0 &&
            !end->reverse)
            add_pass(floor, end, &idle, &legs);
        else
            PUSH(&legs, *end);
        if (i > 0 && end->curvature != 0 && turns_outside(floor, end))
            LAST(&legs).kind = LEG_TRANSIT;
    }
    return legs;
}
