#include "core/search/cuts.h"

static const interval WHOLE = {0, 1};
/* A leg is a mere link if what it alone sweeps is worth less than this share of its time. */
static const double LINK_WORTH = 1.1;
/* In tools from a removed leg: the floor that its replacement may take on. */
static const double BARED_REACH = 1.25;

static bool is_cut(interval cut) { return cut.from < cut.to; }

cutter cutter_create(arena *memory, stretch *part) {
    return (cutter){.part = part,
                    .cuts.memory = memory,
                    .head.memory = memory,
                    .tail.memory = memory,
                    .chains = chains_create(memory),
                    .bared.memory = memory};
}

void cut_nothing(cutter *work) {
    work->cuts.count = 0;
    for (size_t i = 0; i < work->part->vertices.count; i++) PUSH(&work->cuts, (interval){0, 0});
}

void cut_in_a_row(cutter *work, size_t first_leg, size_t count) {
    for (size_t leg = first_leg; leg < first_leg + count && leg < work->cuts.count; leg++)
        work->cuts.items[leg] = WHOLE;
}

void cut_in_disc(cutter *work, point centre, double radius, double longest) {
    const stretch *part = work->part;
    for (size_t leg = 1; leg < work->cuts.count; leg++) {
        const vertex *end = &part->vertices.items[leg];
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

void cut_links(cutter *work, point centre, double radius) {
    stretch *part = work->part;
    for (size_t leg = 1; leg < work->cuts.count; leg++) {
        const vertex *end = &part->vertices.items[leg];
        point nearest = nearest_on_segment(leg_to(part, leg), centre);
        if (!is_cut(work->cuts.items[leg]) && squared_distance(nearest, centre) < radius * radius &&
            leg_worth(part, leg) < LINK_WORTH * end->seconds)
            work->cuts.items[leg] = WHOLE;
    }
}

static void keep(cutter *work, segment leg, bool continues) {
    if (!continues) chain_begin(&work->chains, leg.from);
    PUSH(&work->chains.corners, (corner){.at = leg.to, .kind = LEG_PASS});
}

static void cut_leg(cutter *work, size_t index) {
    stretch *part = work->part;
    interval cut = work->cuts.items[index];
    segment leg = leg_to(part, index);
    bool continues = work->cuts.items[index - 1].to < 1;
    if (!is_cut(cut)) {
        keep(work, leg, continues);
        return;
    }
    segment gone = {between(leg.from, leg.to, cut.from), between(leg.from, leg.to, cut.to)};
    stretch_unsweep(part, leg);
    stamp_rectangle(&part->swept, gone, BARED_REACH * part->floor->spacing, &work->bared);
    if (cut.from > 0) {
        keep(work, (segment){leg.from, gone.from}, continues);
        stretch_sweep(part, (segment){leg.from, gone.from});
    }
    if (cut.to < 1) {
        keep(work, (segment){gone.to, leg.to}, false);
        stretch_sweep(part, (segment){gone.to, leg.to});
    }
    if (work->removed++ == 0 ||
        distance(gone.from, gone.to) > distance(work->longest.from, work->longest.to))
        work->longest = gone;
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
    const vertex_list *vertices = &work->part->vertices;
    work->chains.corners.count = work->chains.starts.count = work->bared.count = work->removed = 0;
    chain_begin(&work->chains, vertices->items[0].at);
    for (size_t i = 1; i < vertices->count; i++) cut_leg(work, i);
    if (work->removed == 0) return false;
    if (LAST(&work->cuts).to >= 1) chain_begin(&work->chains, LAST(vertices).at);
    set_ends_aside(work);
    stamps_merge(&work->bared);
    return true;
}
