#include "core/search/cuts.h"

static const interval WHOLE = {0, 1};
/* A leg is a mere link if what it alone sweeps is worth less than this share of its time. */
static const double LINK_WORTH = 1.1;
/* In tools from a removed leg: the floor that its replacement may sweep. */
static const double BARED_REACH = 1.25;

static bool is_cut(interval cut) { return cut.from < cut.to; }

cutter cutter_create(arena *memory, stretch *part) {
    return (cutter){.part = part,
                    .legs.memory = memory,
                    .cuts.memory = memory,
                    .head.memory = memory,
                    .tail.memory = memory,
                    .chains = chains_create(memory),
                    .bared.memory = memory};
}

void cut_nothing(cutter *work) {
    corners_of_vertices(work->part->vertices.items, work->part->vertices.count, &work->legs);
    work->cuts.count = 0;
    for (size_t i = 0; i < work->legs.count; i++) PUSH(&work->cuts, (interval){0, 0});
}

void cut_in_a_row(cutter *work, size_t first_leg, size_t count) {
    for (size_t leg = first_leg; leg < first_leg + count && leg < work->cuts.count; leg++)
        work->cuts.items[leg] = WHOLE;
}

bool cut_lap(cutter *work, size_t first_leg) {
    const corner *legs = work->legs.items;
    leg_shape first = shape_to(&legs[first_leg]);
    double near = 1.5 * work->part->floor->spacing;
    bool has_left = false;
    for (size_t leg = first_leg + 1; leg < work->legs.count; leg++) {
        leg_shape shape = shape_to(&legs[leg]);
        bool is_alike = dot(shape.last_facing, first.facing) > 0.5;
        has_left |= !is_alike;
        if (!has_left || !is_alike || distance_to_shape(&shape, first.from) > near) continue;
        cut_in_a_row(work, first_leg, leg + 1 - first_leg);
        return true;
    }
    return false;
}

void cut_in_disc(cutter *work, point centre, double radius, double longest) {
    for (size_t leg = 1; leg < work->cuts.count; leg++) {
        segment chord = chord_of(work, leg);
        if (squared_distance(nearest_on_segment(chord, centre), centre) >= radius * radius)
            continue;
        point seen = into_axes((axes){chord.from, direction_to(chord.from, chord.to)}, centre);
        double half = sqrt(greater(radius * radius - seen.y * seen.y, 0)),
               stub = work->part->floor->spacing;
        double length = distance(chord.from, chord.to);
        bool whole = length < longest || work->legs.items[leg].curvature != 0;
        interval cut = {seen.x - half, seen.x + half};
        if (cut.from < stub || whole) cut.from = 0;
        if (cut.to > length - stub || whole) cut.to = length;
        work->cuts.items[leg] = (interval){cut.from / length, cut.to / length};
    }
}

void cut_links(cutter *work, point centre, double radius) {
    stretch *part = work->part;
    for (size_t leg = 1; leg < work->cuts.count; leg++) {
        if (is_cut(work->cuts.items[leg]) ||
            squared_distance(nearest_on_segment(chord_of(work, leg), centre), centre) >=
                radius * radius)
            continue;
        leg_shape shape = shape_to(&work->legs.items[leg]);
        double seconds =
            seconds_on_route(&part->robot, shape.length, shape.curvature, shape.reverse);
        if (leg_worth(part, &shape) < LINK_WORTH * (seconds + leg_penalty(part->penalties, &shape)))
            work->cuts.items[leg] = WHOLE;
    }
}

/* Also cuts a turn whose leg before or after has been cut. */
static void cut_loose_turns(cutter *work, int sense) {

    interval *cuts = work->cuts.items;
    size_t run = 0;
    for (size_t i = 2; i < work->cuts.count; i++) {
        size_t leg = sense > 0 ? i : work->cuts.count - i;
        const corner *end = &work->legs.items[leg];
        interval beside = cuts[sense > 0 ? leg - 1 : leg + 1];
        bool is_loose =
            is_cut(beside) && (sense > 0 ? beside.to >= 1 : beside.from <= 0) && !is_cut(cuts[leg]);
        bool turns = end->curvature != 0 || end->reverse ||
                     distance(end[-1].at, end->at) < work->part->floor->spacing / 2;
        run = is_loose && turns && run < work->part->floor->traits.legs_per_turn ? run + 1 : 0;
        if (run > 0) cuts[leg] = WHOLE;
    }
}

/* A transit's corners are rounded later, so a line is extended over the arc beside it. */
static point squared_off(const cutter *work, segment line, size_t arc) {
    const floor_model *floor = work->part->floor;
    if (arc == 0 || arc == work->cuts.count || !is_cut(work->cuts.items[arc]) ||
        work->legs.items[arc].curvature == 0 || floor->traits.free_spin == 0)
        return line.to;
    leg_shape shape = shape_to(&work->legs.items[arc]);
    point direction = direction_to(line.from, line.to);
    segment further = {line.to,
                       stepped(line.to, direction, lesser(tangent_length(&shape), floor->spacing))};
    return stepped(
        line.to, direction,
        greater(walls_reach(&floor->contacts, further, floor_radius(floor)) - TOUCHING, 0));
}

static void keep(cutter *work, size_t index, segment leg, bool continues) {
    corner end = work->legs.items[index];
    interval cut = work->cuts.items[index];
    bool has_both_ends = !is_cut(cut), is_line = end.curvature == 0;
    point from = is_line && (has_both_ends || cut.from > 0) &&
                         same_point(leg.from, work->legs.items[index - 1].at)
                     ? squared_off(work, (segment){leg.to, leg.from}, index - 1)
                     : leg.from;
    if (!continues) chain_begin(&work->chains, from);
    end.at = is_line && same_point(leg.to, end.at) ? squared_off(work, leg, index + 1) : leg.to;
    PUSH(&work->chains.corners, end);
}

static void keep_part(cutter *work, size_t index, segment leg, bool continues) {
    keep(work, index, leg, continues);
    if (!work->legs.items[index].reverse) stretch_sweep(work->part, leg);
}

static void cut_leg(cutter *work, size_t index) {
    stretch *part = work->part;
    interval cut = work->cuts.items[index];
    segment leg = chord_of(work, index);
    bool continues = work->cuts.items[index - 1].to < 1;
    if (!is_cut(cut)) {
        keep(work, index, leg, continues);
        return;
    }
    segment gone = {between(leg.from, leg.to, cut.from), between(leg.from, leg.to, cut.to)};
    leg_shape shape = shape_to(&work->legs.items[index]);
    stretch_unsweep_shape(part, &shape);
    stamp_rectangle(&part->swept, gone, BARED_REACH * part->floor->spacing, &work->bared);
    if (cut.from > 0) keep_part(work, index, (segment){leg.from, gone.from}, continues);
    if (cut.to < 1) keep_part(work, index, (segment){gone.to, leg.to}, false);
    if (work->removed == 0 ||
        distance(gone.from, gone.to) > distance(work->longest.from, work->longest.to))
        work->longest = gone;
    work->removed += shape.turn == 0 || work->removed == 0;
}

static void set_ends_aside(cutter *work) {
    chain_set *chains = &work->chains;
    work->head.count = work->tail.count = 0;
    for (size_t i = LAST(&chains->starts); i < chains->corners.count; i++)
        PUSH(&work->tail, chains->corners.items[i]);
    chains->corners.count = chains->starts.items[--chains->starts.count];
    for (size_t i = 0; i < chain_end(chains, 0); i++) PUSH(&work->head, chains->corners.items[i]);
    for (size_t i = 1; i < chains->starts.count; i++)
        chains->starts.items[i - 1] = chains->starts.items[i];
    chains->starts.count--;
}

bool remove_cuts(cutter *work) {
    work->chains.corners.count = work->chains.starts.count = work->bared.count = work->removed = 0;
    for (int sense = -1; sense <= 1; sense += 2) cut_loose_turns(work, sense);
    chain_begin(&work->chains, work->legs.items[0].at);
    for (size_t i = 1; i < work->legs.count; i++) cut_leg(work, i);
    if (work->removed == 0) return false;
    if (LAST(&work->cuts).to >= 1) chain_begin(&work->chains, LAST(&work->legs).at);
    set_ends_aside(work);
    stamps_merge(&work->bared, 0);
    return true;
}
