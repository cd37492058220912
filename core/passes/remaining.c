#include "core/passes/remaining.h"

enum { LOOSE_CORNERS = 2 }; /* on each side of a break */

typedef struct {
    pose_router *router;
    coverage *swept;
    chain_set *chains;
    corner_list chain; /* being built */
    interval_list parts;
    stamp_list stamps;
} keeping;

/* A chain must start and end with a pass, at a place that transits can reach. */
static bool trim_tip(keeping *work, corner *tip, const corner *inner, leg_kind kind) {
    if (kind != LEG_PASS) return false;
    if (region_at(work->router, tip->at) != NO_REGION) return true;
    segment pass = {tip->at, inner->at};
    if (pass_join_roadmap(work->router, &pass) == NO_REGION) return false;
    tip->at = pass.from;
    return true;
}

static void end_chain(keeping *work) {
    corner *first = work->chain.items;
    size_t count = work->chain.count;
    work->chain.count = 0;
    for (; count > 1 && !trim_tip(work, first, first + 1, first[1].kind); count--) first++;
    while (count > 1 &&
           !trim_tip(work, first + count - 1, first + count - 2, first[count - 1].kind))
        count--;
    if (count < 2) return;
    chain_begin(work->chains, first->at);
    for (size_t i = 1; i < count; i++) {
        first[i].settled = i >= LOOSE_CORNERS && i + LOOSE_CORNERS < count;
        PUSH(&work->chains->corners, first[i]);
        if (first[i].kind != LEG_PASS) continue;
        work->stamps.count = 0;
        stamp_leg(work->swept, (segment){first[i - 1].at, first[i].at}, work->swept->floor->spacing,
                  &work->stamps);
        stamps_add(&work->stamps);
    }
}

static void keep_leg(keeping *work, segment leg, leg_kind kind) {
    if (work->chain.count > 0 && distance(LAST(&work->chain).at, leg.from) > 0) end_chain(work);
    if (work->chain.count == 0) PUSH(&work->chain, (corner){.at = leg.from});
    PUSH(&work->chain, (corner){.at = leg.to, .kind = kind});
}

static void keep_what_is_clear(keeping *work, segment leg, leg_kind kind) {
    const floor_model *floor = work->swept->floor;
    work->stamps.count = 0;
    stamp_leg(work->swept, leg, floor->spacing, &work->stamps);
    /* The request may have a new area or new zones. */
    if (kind == LEG_PASS && work->stamps.count == 0) return;
    if (floor_clear(floor, leg.from, leg.to)) {
        keep_leg(work, leg, kind);
        return;
    }
    floor_drivable_parts(floor, leg, &work->parts);
    point direction = direction_to(leg.from, leg.to);
    double length = distance(leg.from, leg.to);
    for (size_t i = 0; kind == LEG_PASS && i < work->parts.count; i++) {
        interval part = work->parts.items[i];
        if (part.to - part.from < floor->spacing / 4) continue;
        point to = part.to < length ? stepped(leg.from, direction, part.to) : leg.to;
        keep_leg(work, (segment){stepped(leg.from, direction, part.from), to}, kind);
    }
}

bool remaining_suits(const floor_model *floor, const resumed_work *earlier,
                     const sweep_settings *sweep) {
    /* A remaining route has places but no headings, so the machine's must follow from them. */
    if (earlier->remaining_count == 0 || !floor->traits.heading_is_implied) return false;
    point asked = direction_at(sweep->sweep_angle);
    double along = 0, all = 0;
    for (size_t r = 0; sweep->has_sweep_angle && r < earlier->remaining_count; r++) {
        const oarp_leg *waypoints = earlier->remaining[r].waypoints;
        for (size_t i = 1; i < earlier->remaining[r].waypoint_count; i++) {
            if (waypoints[i].action != OARP_COVER) continue;
            point leg = into_axes((axes){{waypoints[i - 1].x, waypoints[i - 1].y}, asked},
                                  (point){waypoints[i].x, waypoints[i].y});
            double length = sqrt(dot(leg, leg));
            all += length;
            if (lesser(fabs(leg.x), fabs(leg.y)) < LEAST_TURN * length) along += length;
        }
    }
    return along >= all / 4;
}

void add_remaining_chains(arena *memory, pose_router *router, const resumed_work *earlier,
                          coverage *swept, chain_set *chains) {
    arena *scratch = arena_open(memory);
    keeping work = {
        router, swept, chains, {.memory = scratch}, {.memory = scratch}, {.memory = scratch}};
    axes frame = swept->floor->frame;
    for (size_t r = 0; r < earlier->remaining_count; r++) {
        const oarp_leg *waypoints = earlier->remaining[r].waypoints;
        for (size_t i = 1; i < earlier->remaining[r].waypoint_count; i++) {
            segment leg = {into_axes(frame, (point){waypoints[i - 1].x, waypoints[i - 1].y}),
                           into_axes(frame, (point){waypoints[i].x, waypoints[i].y})};
            if (distance(leg.from, leg.to) > TOUCHING)
                keep_what_is_clear(&work, leg,
                                   waypoints[i].action == OARP_COVER ? LEG_PASS : LEG_TRANSIT);
        }
        end_chain(&work);
    }
    arena_close(scratch);
}

void add_unswept_parts(coverage *swept, segment pass, stamp_list *scratch, segment_list *parts) {
    double tool = swept->floor->spacing;
    size_t steps = (size_t)ceil(distance(pass.from, pass.to) / tool);
    bool continues = false;
    for (size_t step = 0; step < steps; step++) {
        segment part = {between(pass.from, pass.to, (double)step / (double)steps),
                        between(pass.from, pass.to, (double)(step + 1) / (double)steps)};
        scratch->count = 0;
        stamp_leg(swept, part, tool, scratch);
        bool wanted = (double)stamps_missed(scratch).all * sample_area(swept) > tool * tool / 2;
        if (wanted && continues) LAST(parts).to = part.to;
        if (wanted && !continues) PUSH(parts, part);
        continues = wanted;
    }
}
