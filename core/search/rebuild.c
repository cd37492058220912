#include "core/search/rebuild.h"

#include "core/search/moves.h"
#include "core/search/timing.h"

enum { MOST_IN_A_ROW = 10, POLISHING_STAGES = 5, FIRST_SWEEPS = 3 };

/* Chances. */
static const double FOR_A_GAP = 0.35, GAP_ALONE = 0.8, FOR_WANDER = 0.15, WHOLE_RUN = 0.5;
static const double IN_A_ROW = 0.15, WHOLE_LEGS = 0.55, LINKS_TOO = 0.4;
static const double SAME_DIRECTION = 0.15, ANY_WALL_DIRECTION = 0.15, ALONG = 0.75,
                    ONE_WAY_ONLY = 0.5;

/* In tools. */
static const interval CUT_RADIUS = {0.75, 2};
static const double LINK_REACH = 4, LONGEST_CUT_FOR_GAP = 8;

/* In the overheads of a pass. */
static const interval OVERHEAD = {1.05, 1.9};
static const double HOPE_PER_CORNER = 0.24;

static const double HOPE_KEPT = 0.4;            /* from one stage of polishing to the next */
static const double MOST_PASSES_PER_LEG = 0.45; /* removed */
/* A rebuild is a larger change than a move, and may be this much worse. */
static const double HEAT_FACTOR = 8;
/* While it is polished, a rebuild is assumed to remove this many crossings. */
static const double CROSSINGS_HOPED = 0.7;

static double random_between(stretch *part, double low, double high) {
    return low + (high - low) * random_share(&part->random);
}

static bool chance(stretch *part, double share) { return random_share(&part->random) < share; }

static double wander_penalty(rebuilder *work) {
    stretch *part = work->part;
    if (part->penalties->wander == 0) return 0;
    RESERVE(&work->wander.legs, 2 * part->vertices.count);
    work->wander.legs.count =
        legs_of_vertices(part->vertices.items, part->vertices.count, work->wander.legs.items);
    part->steps += STEPS_PER_LEG * (double)work->wander.legs.count;
    return part->penalties->wander * find_wander(&work->wander, &part->neighbours);
}

static void note_wander(rebuilder *work, double penalty) {
    work->wander_before = penalty;
    work->runs.count = 0;
    for (size_t i = 0; i < work->wander.runs.count; i++)
        PUSH(&work->runs, work->wander.runs.items[i]);
}

rebuilder *rebuilder_create(arena *memory, stretch *part, const pose_router *router) {
    rebuilder *work = NEW(memory, rebuilder, 1);
    *work = (rebuilder){.part = part,
                        .router = router_like(memory, router->roads, router),
                        .cuts = cutter_create(memory, part),
                        .saved.memory = memory,
                        .joined.memory = memory,
                        .wander_before = NAN,
                        .wander = wander_finder_create(memory, part->floor),
                        .runs.memory = memory};
    work->fitter = lane_fitter_create(memory, &part->swept, &work->router, part->price);
    work->router.is_rough = true;

    return work;
}

static void add_pass(rebuilder *work, segment pass) {
    chain_add_pass(&work->cuts.chains, pass);
    stretch_sweep(work->part, pass);
}

static void choose_cuts(rebuilder *work, size_t seed) {
    stretch *part = work->part;
    double tool = part->floor->spacing,
           radius = tool * random_between(part, CUT_RADIUS.from, CUT_RADIUS.to);
    segment leg = chord_of(&work->cuts, seed);
    point centre = between(leg.from, leg.to, chance(part, 0.5) ? random_share(&part->random) : 0);
    if (chance(part, IN_A_ROW)) {
        size_t most = 1 + random_below(&part->random, MOST_IN_A_ROW);
        cut_in_a_row(&work->cuts, seed, 1 + random_below(&part->random, most));
    } else {
        cut_in_disc(&work->cuts, centre, radius, chance(part, WHOLE_LEGS) ? INFINITY : 2 * radius);
    }
    if (chance(part, LINKS_TOO)) cut_links(&work->cuts, centre, radius + LINK_REACH * tool);
}

static point choose_direction(rebuilder *work) {
    stretch *part = work->part;
    point longest = direction_to(work->cuts.longest.from, work->cuts.longest.to);
    if (chance(part, SAME_DIRECTION)) return longest;
    if (chance(part, ANY_WALL_DIRECTION))
        return part->penalties
            ->directions[random_below(&part->random, part->penalties->direction_count)];
    point nearest = nearest_wall_direction(part->penalties, longest);
    return chance(part, ALONG) ? nearest : left_of(nearest);
}

/* Fits lanes one way and then across. Gives up if they are too many to be an improvement. */
static bool refill(rebuilder *work) {
    stretch *part = work->part;
    lane_fitter *fitter = &work->fitter;
    point direction = scaled(choose_direction(work), chance(part, 0.5) ? 1 : -1);
    fitter->overhead =
        pass_overhead(&part->robot) * random_between(part, OVERHEAD.from, OVERHEAD.to);
    double spare = MOST_PASSES_PER_LEG * (double)work->cuts.removed + 1;
    for (int round = 0; round < 2; round++, direction = left_of(direction)) {
        fit_lanes(fitter, &work->cuts.bared, direction);
        part->steps += STEPS_PER_BIN * (double)fitter->sums.count;
        spare -= (double)fitter->passes.count;
        if (spare < 0) return false;
        for (size_t i = 0; i < fitter->passes.count; i++) add_pass(work, fitter->passes.items[i]);
        if (fitter->passes.count > 0 && chance(part, ONE_WAY_ONLY)) break;
    }
    return true;
}

static void cut_at_random(rebuilder *work) {
    stretch *part = work->part;
    size_t seed = 1 + random_below(&part->random, work->cuts.legs.count - 1);
    if (!chance(part, part->floor->traits.lap_chance) || !cut_lap(&work->cuts, seed))
        choose_cuts(work, seed);
}

static void cut_where_it_wanders(rebuilder *work) {
    stretch *part = work->part;
    wander_run run = work->runs.items[random_below(&part->random, work->runs.count)];
    size_t count = run.last + 1 - run.first,
           seed = 1 + run.first + random_below(&part->random, count);
    if (seed >= work->cuts.legs.count) return;
    work->hoped = part->penalties->wander * run.length;
    if (chance(part, WHOLE_RUN)) cut_in_a_row(&work->cuts, 1 + run.first, count);
    choose_cuts(work, seed);
}

static bool ruin_and_refill(rebuilder *work) {
    bool for_wander = chance(work->part, FOR_WANDER);
    if (for_wander && isnan(work->wander_before)) note_wander(work, wander_penalty(work));
    if (for_wander && work->runs.count > 0)
        cut_where_it_wanders(work);
    else
        cut_at_random(work);
    return remove_cuts(&work->cuts) && refill(work);
}

static bool visit_gap(rebuilder *work, point gap) {
    stretch *part = work->part;
    segment pass;
    if (!best_pass_near(part, &work->router, gap, &pass)) return false;
    point centre = between(pass.from, pass.to, 0.5);
    double nearest = INFINITY;
    for (size_t leg = 1; leg < work->cuts.legs.count; leg++) {
        point foot = nearest_on_segment(chord_of(&work->cuts, leg), centre);
        if (distance(foot, centre) < nearest && floor_sees(part->floor, centre, foot))
            nearest = distance(foot, centre);
    }
    if (nearest == INFINITY) nearest = 2 * part->floor->spacing;
    double radius =
        nearest + part->floor->spacing * random_between(part, 0.01, part->floor->traits.gap_cut);
    cut_in_disc(&work->cuts, centre, radius,
                part->floor->spacing * random_between(part, 1, LONGEST_CUT_FOR_GAP));
    if (!remove_cuts(&work->cuts)) return false;
    add_pass(work, pass);
    return work->cuts.removed < 2 || chance(part, GAP_ALONE) || refill(work);
}

/* The loose tip of the head or the tail, whose other corners lie `inwards` of it. */
static terminal open_end(const corner_list *piece, int inwards, double heading, bool is_free) {
    const corner *tip = inwards > 0 ? piece->items : &LAST(piece);
    if (piece->count == 1) return (terminal){tip->at, heading, is_free, false, NULL};
    return inwards > 0 ? terminal_before(tip) : terminal_after(tip);
}

static bool keeps_its_ends(const stretch *part, const vertex_list *old) {
    const vertex_list *new = &part->vertices;
    return (!part->keeps_first_heading ||
            fabs(new->items[0].turn - old->items[0].turn) < LEAST_TURN / 16) &&
           (!part->keeps_last_heading || fabs(LAST(new).turn - LAST(old).turn) < LEAST_TURN / 16);
}

/* The coverage already holds the cuts and the new passes. But chains may have been reversed or
 * trimmed, so all is swept anew, starting from `value`. */
static void sweep_joined(rebuilder *work, double value) {
    stretch *part = work->part;
    stretch_roll_back(part);
    part->value = value;
    stretch_resweep(part, work->cuts.legs.items, work->cuts.legs.count);
}

static bool rejoin(rebuilder *work, double value) {
    stretch *part = work->part;
    const corner_list *head = &work->cuts.head, *tail = &work->cuts.tail;
    terminal start = open_end(head, -1, part->heading_before, part->free_start);
    terminal end = open_end(tail, 1, reversed_heading(part->heading_after), part->free_end);

    corner_list *joined = &work->joined;
    joined->count = 0;
    for (size_t i = 0; !start.anywhere && i < head->count; i++) PUSH(joined, head->items[i]);

    tour_options options = {.rough = true};
    part->steps += STEPS_PER_CHAIN * (double)work->cuts.chains.starts.count;
    if (!chains_join(joined->memory, &work->router, &work->cuts.chains, &start, &end, options,
                     joined))
        return false;
    append_legs(joined, tail->items, 0, tail->count - 1);
    if (joined->count < 2) return false;
    stretch_set_corners(part, joined->items, joined->count);
    if (!keeps_its_ends(part, &work->saved)) return false;
    sweep_joined(work, value);
    return true;
}

/* Polishing goes on only while there is hope that it will make up for what the rebuild lost. */
static bool polish_up_to(stretch *part, double goal) {
    double fresh = 0;
    for (size_t i = 0; i < part->vertices.count; i++) fresh += part->vertices.items[i].fresh;
    double hope = HOPE_PER_CORNER * pass_overhead(&part->robot) * (2 + fresh);
    /* Rounding the new corners comes first, and gains more. */
    if (part->value + 3 * hope < goal) return false;
    double temperature = part->temperature;
    part->temperature /= 2;
    merge_short_legs(part, true);
    round_corners(part, true);
    straighten_legs(part, true);
    for (int stage = 0; stage < POLISHING_STAGES && part->value + hope > goal; stage++) {
        if (part->value > goal && stage > 1) break;
        for (int sweep = 0; sweep < FIRST_SWEEPS << stage; sweep++) polish_sweep(part, true);
        hope *= HOPE_KEPT;
    }
    part->temperature = temperature;
    for (size_t i = 0; i < part->vertices.count; i++) part->vertices.items[i].fresh = false;
    return part->value > goal;
}

static void copy_vertices(vertex_list *to, const vertex_list *from) {
    to->count = 0;
    for (size_t i = 0; i < from->count; i++) PUSH(to, from->items[i]);
}

static bool same_place(const vertex *a, const vertex *b) {
    return squared_distance(a->at, b->at) < SAME_PLACE * SAME_PLACE;
}

/* These take long to count, so a rebuild counts them once, when it has been polished. */
static bool pays_for_its_looks(rebuilder *work, double least) {
    stretch *part = work->part;
    const vertex_list rebuilt = part->vertices, old = work->saved;
    size_t first = 0, kept = 0, shorter = rebuilt.count < old.count ? rebuilt.count : old.count;
    while (first + 1 < shorter && same_place(&rebuilt.items[first], &old.items[first]) &&
           same_place(&rebuilt.items[first + 1], &old.items[first + 1]))
        first++;
    while (first + kept + 1 < shorter && same_place(&LAST(&rebuilt) - kept, &LAST(&old) - kept) &&
           same_place(&LAST(&rebuilt) - kept - 1, &LAST(&old) - kept - 1))
        kept++;
    part->vertices = old;
    if (isnan(work->wander_before)) note_wander(work, wander_penalty(work));
    double spare = part->value - least + work->wander_before -
                   added_crossing_penalty(part, first, old.count - 1 - kept, rebuilt.items + first,
                                          rebuilt.count - first - kept);
    part->vertices = rebuilt;
    /* Only a rebuild that aims at it is likely to remove much wander. */
    if (spare <= work->wander_before - work->hoped - part->penalties->crossing) return false;
    double wander = wander_penalty(work);
    if (spare > wander) note_wander(work, wander);
    return spare > wander;
}

void try_rebuild(rebuilder *work) {
    stretch *part = work->part;
    double value = part->value, spare_time = part->spare_time, time = stretch_time(part);
    part->steps += STEPS_PER_CHAIN;
    copy_vertices(&work->saved, &part->vertices);
    part->keeps_history = true;
    work->hoped = 0;
    cut_nothing(&work->cuts);
    point gap;
    bool for_gap = (part->only_adds || chance(part, FOR_A_GAP)) && random_gap(part, &gap);
    bool better = (for_gap ? visit_gap(work, gap) : !part->only_adds && ruin_and_refill(work)) &&
                  rejoin(work, value);
    part->steps += work->router.steps;
    work->router.steps = 0;
    if (better) {
        part->value -= stretch_time(part) - time;
        part->spare_time = INFINITY;
        double least = value - HEAT_FACTOR * stretch_tolerance(part);
        better =
            polish_up_to(part, least - work->hoped - CROSSINGS_HOPED * part->penalties->crossing) &&
            stretch_time(part) - time <= spare_time && pays_for_its_looks(work, least);
        part->spare_time = spare_time - (stretch_time(part) - time);
    }
    if (!better) {
        stretch_roll_back(part);
        copy_vertices(&part->vertices, &work->saved);
        part->value = value;
        part->spare_time = spare_time;
    }
    part->history.count = 0;
    part->keeps_history = false;
}
