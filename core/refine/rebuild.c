#include "core/refine/rebuild.h"

#include "core/base/motion.h"
#include "core/base/tune.h"

enum { MOST_REMOVED = 16 };

rebuilder *rebuilder_create(arena *memory, stretch *part, const roadmap *roads) {
    rebuilder *work = NEW(memory, rebuilder, 1);
    *work = (rebuilder){.part = part,
                        .way = navigator_create(memory, roads),
                        .saved.memory = memory,
                        .cuts.memory = memory,
                        .bared.memory = memory,
                        .chains = chains_create(memory),
                        .head.memory = memory,
                        .tail.memory = memory,
                        .joined.memory = memory};
    work->fitter = lane_fitter_create(memory, &part->swept, &work->way, part->price);
    return work;
}

static const interval WHOLE = {0, 1};
static bool is_cut(interval cut) { return cut.from < cut.to; }

static void cut_in_a_row(rebuilder *work, size_t first) {
    size_t count =
        1 + random_below(&work->part->random, 1 + random_below(&work->part->random, MOST_REMOVED));
    for (size_t leg = first; leg < first + count && leg < work->cuts.count; leg++)
        work->cuts.items[leg] = WHOLE;
}

/* Cuts the legs that cross a disc: whole if they are shorter than `longest`, else just inside it.
 */
static void cut_in_disc(rebuilder *work, point centre, double radius, double longest) {
    const stretch *part = work->part;
    for (size_t leg = 1; leg < work->cuts.count; leg++) {
        const bend *end = &part->bends.items[leg];
        point seen = into_axes((axes){end[-1].at, end->direction}, centre);
        if (fabs(seen.y) >= radius) continue;
        double half = sqrt(radius * radius - seen.y * seen.y), stub = part->floor->spacing;
        interval cut = {seen.x - half, seen.x + half};
        if (cut.to <= 0 || cut.from >= end->length) continue;
        if (cut.from < stub || end->length < longest) cut.from = 0;
        if (cut.to > end->length - stub || end->length < longest) cut.to = end->length;
        work->cuts.items[leg] = (interval){cut.from / end->length, cut.to / end->length};
    }
}

/* Frees the tour around the gap, by cutting legs nearby that mostly join others. */
static void cut_links(rebuilder *work, point centre, double radius) {
    stretch *part = work->part;
    for (size_t leg = 1; leg < work->cuts.count; leg++) {
        segment own = leg_to(part, leg);
        if (is_cut(work->cuts.items[leg]) ||
            squared_distance(nearest_on_segment(own, centre), centre) > radius * radius)
            continue;
        if (leg_worth(part, leg) < TUNE("link", 0.7) * part->bends.items[leg].seconds)
            work->cuts.items[leg] = WHOLE;
    }
}

static void choose_cuts(rebuilder *work, size_t seed) {
    stretch *part = work->part;
    generator *random = &part->random;
    double tool = part->floor->spacing;
    work->cuts.count = 0;
    for (size_t i = 0; i < part->bends.count; i++) PUSH(&work->cuts, (interval){0, 0});
    segment leg = leg_to(part, seed);
    point centre = between(leg.from, leg.to, random_below(random, 2) ? random_share(random) : 0);
    double kind = random_share(random),
           radius = tool * (0.6 + TUNE("rad", 3) * random_share(random));
    if (kind < TUNE("row", 0.4))
        cut_in_a_row(work, seed);
    else
        cut_in_disc(work, centre, radius, kind < TUNE("disc", 0.7) ? INFINITY : 2 * radius);
    if (random_share(random) < TUNE("plink", 0.5))
        cut_links(work, centre, radius + TUNE("lrad", 6) * tool);
}

static void keep_leg(rebuilder *work, segment leg, bool continues, bool settled) {
    if (!continues) chain_begin(&work->chains, leg.from);
    PUSH(&work->chains.corners, (corner){leg.to, LEG_PASS, settled});
}

/* Turns what is left into chains, and notes the floor that was bared. Returns the direction of
 * the longest piece removed. */
static point remove_cuts(rebuilder *work) {
    stretch *part = work->part;
    point direction = {1, 0};
    double longest = 0;
    work->chains.corners.count = work->chains.starts.count = work->bared.count = 0;
    chain_begin(&work->chains, part->bends.items[0].at);
    for (size_t i = 1; i < part->bends.count; i++) {
        interval cut = work->cuts.items[i];
        segment leg = leg_to(part, i);
        const bend *end = &part->bends.items[i];
        if (!is_cut(cut)) {
            keep_leg(work, leg, i == 1 || work->cuts.items[i - 1].to < 1, end->settled);
            continue;
        }
        segment gone = {between(leg.from, leg.to, cut.from), between(leg.from, leg.to, cut.to)};
        stretch_unsweep(part, leg);
        stamp_rectangle(&part->swept, gone, 1.25 * part->floor->spacing, &work->bared);
        if (cut.from > 0) {
            keep_leg(work, (segment){leg.from, gone.from}, i == 1 || work->cuts.items[i - 1].to < 1,
                     false);
            stretch_sweep(part, (segment){leg.from, gone.from});
        }
        if (cut.to < 1) {
            keep_leg(work, (segment){gone.to, leg.to}, false, end->settled);
            stretch_sweep(part, (segment){gone.to, leg.to});
        }
        if (distance(gone.from, gone.to) > longest) direction = end->direction;
        longest = greater(longest, distance(gone.from, gone.to));
    }
    if (LAST(&work->cuts).to >= 1) chain_begin(&work->chains, LAST(&part->bends).at);
    stamps_merge(&work->bared);
    return direction;
}

/* The last chain holds the stretch's end, so it is set aside before new passes are added. */
static void set_ends_aside(rebuilder *work) {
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

static point choose_direction(rebuilder *work, point longest) {
    stretch *part = work->part;
    const number_list *angles = part->angles;
    double kind = random_share(&part->random);
    if (kind < TUNE("dsame", 0.3)) return longest;
    point nearest = longest;
    double least = INFINITY;
    for (size_t i = 0; i < 2 * angles->count; i++) {
        point direction = direction_at(angles->items[i / 2] + (double)(i % 2) * PI / 2);
        double skew = fabs(cross(direction, longest)) + 0.02 * (double)(i / 2);
        if (kind > TUNE("drand", 0.85)) skew = random_share(&part->random);
        if (skew < least) nearest = direction;
        least = lesser(least, skew);
    }
    return kind < TUNE("dnear", 0.65) ? nearest : left_of(nearest);
}

static void refill(rebuilder *work, point direction) {
    stretch *part = work->part;
    lane_fitter *fitter = &work->fitter;
    fitter->overhead = pass_overhead(&part->robot) *
                       (TUNE("oh0", 0.6) + TUNE("oh1", 1.2) * random_share(&part->random));
    if (random_below(&part->random, 2)) direction = scaled(direction, -1);
    for (int round = 0; round < TUNE("fills", 2); round++, direction = left_of(direction)) {
        fit_lanes(fitter, &work->bared, direction);
        part->steps += STEPS_PER_BIN * (double)fitter->sums.count;
        for (size_t i = 0; i < fitter->passes.count; i++) {
            chain_add_pass(&work->chains, fitter->passes.items[i]);
            stretch_sweep(part, fitter->passes.items[i]);
        }
    }
}

static terminal open_end(const corner *tip, const corner *inner, double heading, bool is_free) {
    if (inner) return (terminal){tip->at, rough_heading(minus(tip->at, inner->at)), false};
    return (terminal){tip->at, heading, is_free};
}

static bool rejoin(rebuilder *work) {
    stretch *part = work->part;
    const corner_list *head = &work->head, *tail = &work->tail;
    terminal start = open_end(&LAST(head), head->count > 1 ? &LAST(head) - 1 : NULL,
                              part->heading_before, part->free_start);
    terminal end = open_end(tail->items, tail->count > 1 ? tail->items + 1 : NULL,
                            reversed_heading(part->heading_after), part->free_end);
    corner_list *joined = &work->joined;
    joined->count = 0;
    for (size_t i = 0; !start.anywhere && i < head->count; i++) PUSH(joined, head->items[i]);
    tour_options options = {.kicks = (size_t)TUNE("rkicks", 2), .seed = random_bits(&part->random)};
    part->steps += STEPS_PER_CHAIN * (double)work->chains.starts.count;
    if (!chains_join(joined->memory, &work->way, &work->chains, &start, &end, options, joined))
        return false;
    append_legs(joined, tail->items, 0, tail->count - 1);
    if (joined->count < 2) return false;
    stretch_set_corners(part, joined->items, joined->count);
    for (size_t i = 1; i < joined->count; i++) {
        if (joined->items[i].kind != LEG_TRANSIT) continue;
        stretch_sweep(part, leg_to(part, i));
        part->bends.items[i - 1].fresh = part->bends.items[i].fresh = true;
    }
    return true;
}

/* Polishing goes on only while there is hope that it will make up for what the rebuild lost. */
static bool polish_up_to(stretch *part, double goal) {
    size_t fresh = 0;
    for (size_t i = 0; i < part->bends.count; i++) fresh += part->bends.items[i].fresh;
    double hope =
        TUNE("hope", 0.4) * pass_overhead(&part->robot) * (TUNE("hope0", 2) + (double)fresh);
    double temperature = part->temperature;
    part->temperature *= TUNE("rtemp", 0.5);
    for (int stage = 0; stage < TUNE("stages", 4) && part->value + hope > goal;
         stage++, hope *= TUNE("hdecay", 0.4)) {
        if (part->value > goal && stage > 0) break;
        for (int sweep = 0; sweep < (int)TUNE("rsweeps", 10) << stage; sweep++)
            polish_sweep(part, true);
    }
    part->temperature = temperature;
    for (size_t i = 0; i < part->bends.count; i++) part->bends.items[i].fresh = false;
    return part->value > goal;
}

static void copy_bends(bend_list *to, const bend_list *from) {
    to->count = 0;
    for (size_t i = 0; i < from->count; i++) PUSH(to, from->items[i]);
}

bool try_rebuild(rebuilder *work) {
    stretch *part = work->part;
    size_t seed = 1 + random_below(&part->random, part->bends.count - 1);
    part->steps += STEPS_PER_CHAIN;
    while (seed < part->bends.count && part->bends.items[seed].settled) seed++;
    if (seed == part->bends.count) return false;
    double value = part->value, spare_time = part->spare_time, time = stretch_time(part);
    copy_bends(&work->saved, &part->bends);
    part->keeps_history = true;

    choose_cuts(work, seed);
    point longest = remove_cuts(work);
    bool better = work->chains.starts.count > 1;
    if (better) {
        set_ends_aside(work);
        refill(work, choose_direction(work, longest));
        better = rejoin(work);
    }
    if (better) {
        part->value -= stretch_time(part) - time;
        part->spare_time = INFINITY;
        better = polish_up_to(part, value - TUNE("racc", 1) * stretch_tolerance(part));
        part->spare_time = spare_time - (stretch_time(part) - time);
        better = better && part->spare_time >= 0;
    }
    if (!better) {
        stretch_roll_back(part);
        copy_bends(&part->bends, &work->saved);
        part->value = value;
        part->spare_time = spare_time;
    }
    part->history.count = 0;
    part->keeps_history = false;
    return better;
}
