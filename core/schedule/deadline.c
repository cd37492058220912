#include "core/schedule/deadline.h"

static const uint32_t NOBODY = UINT32_MAX;

/* One robot's legs in one zone, with the transit there. With no zones, each robot has one. */
typedef struct {
    uint32_t zone, planned_for;
    leg_list legs;
    double seconds; /* at least */
    uint32_t robot; /* that drives it now */
    bool in_part;   /* as far as the time allows, after all else */
} visit;

typedef struct {
    uint32_t number;
    double priority, begins;
} ranked_zone;

typedef struct {
    arena *memory;
    split_terms terms;
    const plan_request *request;
    const route_list *routes;
    const bool *is_sound;
    LIST(visit) visits;
    LIST(ranked_zone) zones; /* in the order in which they are kept */
} trimming;

/* The legs of a trip, without its way from the dock and back. */
static leg_list work_of_trip(const trimming *self, route *trip) {
    leg_list legs = legs_of(self->memory, self->terms.router, self->terms.robots,
                            &(route_list){.items = trip, .count = 1});
    while (legs.count > 0 && leg_is_loose(&LAST(&legs))) legs.count--;
    for (; legs.count > 0 && leg_is_loose(legs.items); legs.count--) legs.items++;
    return legs;
}

static void rank_zone(trimming *self, uint32_t number, double begins) {
    for (size_t i = 0; i < self->zones.count; i++)
        if (self->zones.items[i].number == number) return;
    PUSH(&self->zones,
         (ranked_zone){number, number ? self->request->zones[number - 1].priority : 0, begins});
}

static int by_rank(const void *a, const void *b) {
    const ranked_zone *one = a, *other = b;
    if (one->priority != other->priority) return one->priority > other->priority ? -1 : 1;
    if (one->begins != other->begins) return one->begins < other->begins ? -1 : 1;
    return one->number < other->number ? -1 : 1;
}

static void list_visits(trimming *self) {
    double seconds = 0;
    for (route *trip = self->routes->items; trip < self->routes->items + self->routes->count;
         trip++) {
        if (trip == self->routes->items || trip->robot != trip[-1].robot) seconds = 0;
        leg_list legs = work_of_trip(self, trip);
        for (size_t next = 0, taken = 0; next < legs.count; next++) {
            const work_leg *leg = &legs.items[next];
            if (leg->end.kind == LEG_TRANSIT) continue;
            if (self->visits.count == 0 || LAST(&self->visits).zone != leg->end.zone ||
                LAST(&self->visits).planned_for != trip->robot) {
                PUSH(&self->visits, (visit){leg->end.zone,
                                            (uint32_t)trip->robot,
                                            {.memory = self->memory},
                                            .robot = NOBODY});
                rank_zone(self, leg->end.zone, seconds);
            }
            double sweeping =
                work_shape(leg).length / self->terms.robots->items[trip->robot].robot.max_speed;
            LAST(&self->visits).seconds += sweeping;
            seconds += sweeping;
            while (taken <= next || (taken < legs.count && legs.items[taken].is_bound))
                PUSH(&LAST(&self->visits).legs, legs.items[taken++]);
        }
    }
    SORT(&self->zones, by_rank);
}

/* A robot drives the visits that were planned for it, then other robots', then one in part. */
static int turn_of(const visit *next) {
    return next->in_part ? 2 : next->robot != next->planned_for;
}

static work_split cut_robot(arena *memory, const trimming *self, uint32_t robot) {
    leg_list legs = {.memory = memory};
    bool is_as_planned = self->is_sound[robot];
    for (int turn = 0; turn < 3; turn++) {
        for (const visit *next = self->visits.items; next < self->visits.items + self->visits.count;
             next++) {
            is_as_planned &= (next->robot == robot) == (next->planned_for == robot);
            for (size_t i = 0;
                 next->robot == robot && turn_of(next) == turn && i < next->legs.count; i++)
                PUSH(&legs, next->legs.items[i]);
        }
    }
    split_terms terms = self->terms;
    terms.order = &robot;
    if (!is_as_planned) return cut_trips(memory, &terms, &legs);
    work_split planned = {{.memory = memory}, 0};
    for (size_t r = 0; r < self->routes->count; r++)
        if (self->routes->items[r].robot == robot)
            PUSH(&planned.routes, route_copy(memory, &self->routes->items[r]));
    return planned;
}

static bool robot_is_in_time(const trimming *self, uint32_t robot) {
    double seconds = 0;
    for (const visit *next = self->visits.items; next < self->visits.items + self->visits.count;
         next++) {
        if (next->robot == robot && next->in_part) return false;
        if (next->robot == robot && next->planned_for == robot) seconds += next->seconds;
    }
    if (seconds > self->terms.deadline) return false;
    arena *scratch = arena_open(self->memory);
    bool fits = cut_robot(scratch, self, robot).left_over == 0;
    arena_close(scratch);
    return fits;
}

/* Gives each robot its own visits to the first zones, and none to the others. */
static bool keep_first_zones(trimming *self, size_t count) {
    for (visit *next = self->visits.items; next < self->visits.items + self->visits.count; next++) {
        next->robot = NOBODY;
        for (size_t i = 0; i < count; i++)
            if (self->zones.items[i].number == next->zone) next->robot = next->planned_for;
    }
    bool fits = true;
    for (uint32_t robot = 0; fits && robot < self->terms.robots->count; robot++)
        fits = robot_is_in_time(self, robot);
    return fits;
}

/* Another robot takes it if its own has no time, unless the request says who or when. */
static bool find_robot(trimming *self, visit *next) {
    size_t count = self->terms.robots->count;
    bool is_tied =
        !next->zone || self->request->zones[next->zone - 1].robot || self->request->zones_in_order;
    for (size_t i = 0; i < (is_tied ? 1 : count); i++) {
        next->robot = (uint32_t)((next->planned_for + i) % count);
        if (robot_is_in_time(self, next->robot)) return true;
    }
    return false;
}

static bool keep_whole(trimming *self, uint32_t zone) {
    visit *end = self->visits.items + self->visits.count;
    bool fits = true;
    for (visit *next = self->visits.items; fits && next < end; next++)
        fits = next->zone != zone || find_robot(self, next);
    for (visit *next = self->visits.items; !fits && next < end; next++)
        if (next->zone == zone) next->robot = NOBODY;
    return fits;
}

static bool fits_a_whole_shift(const trimming *self, uint32_t zone) {
    arena *scratch = arena_open(self->memory);
    trimming alone = *self;
    alone.visits.items = arena_copy(scratch, self->visits.items, self->visits.count, sizeof(visit));
    for (size_t i = 0; i < alone.visits.count; i++) alone.visits.items[i].robot = NOBODY;
    bool fits = keep_whole(&alone, zone);
    arena_close(scratch);
    return fits;
}

/* In a given order, nothing may come after it. */
static void keep_in_part(trimming *self, uint32_t zone) {
    for (visit *next = self->visits.items; next < self->visits.items + self->visits.count; next++) {
        bool may_begin = next->zone == zone;
        for (const visit *other = self->visits.items;
             may_begin && other < self->visits.items + self->visits.count; other++)
            may_begin = other->robot != next->planned_for ||
                        (!other->in_part && !(self->request->zones_in_order && other > next));
        if (!may_begin) continue;
        next->robot = next->planned_for;
        next->in_part = true;
    }
}

/* Most zones are settled by bisection. Of the rest, only the next few get a try of their own. */
static void choose_zones(trimming *self) {
    enum { MOST_TRIED = 100 };
    size_t kept = 0, count = self->zones.count;
    for (size_t too_many = count + 1; kept + 1 < too_many;) {
        size_t tried = (kept + too_many + 1) / 2;
        *(keep_first_zones(self, tried) ? &kept : &too_many) = tried;
    }
    keep_first_zones(self, kept);
    if (count > kept + MOST_TRIED) count = kept + MOST_TRIED;
    index_list too_large = {.memory = self->memory};
    for (const ranked_zone *zone = self->zones.items + kept; zone < self->zones.items + count;
         zone++) {
        if (!keep_whole(self, zone->number) && !fits_a_whole_shift(self, zone->number))
            PUSH(&too_large, zone->number);
        if (zone + 1 < self->zones.items + count && zone[1].priority == zone->priority) continue;
        for (size_t i = 0; i < too_large.count; i++) keep_in_part(self, too_large.items[i]);
        too_large.count = 0;
    }
}

work_split trim_routes(arena *memory, split_terms terms, const plan_request *request,
                       const route_list *routes, const bool *is_sound) {
    arena *scratch = arena_open(memory);
    terms.turns = 1;
    trimming self = {
        scratch, terms, request, routes, is_sound, {.memory = scratch}, {.memory = scratch}};
    list_visits(&self);
    for (size_t i = 0; i < self.visits.count; i++)
        self.visits.items[i].robot = self.visits.items[i].planned_for;
    if (isfinite(terms.deadline)) choose_zones(&self);

    work_split all = {{.memory = memory}, 0};
    for (size_t i = 0; i < self.visits.count; i++)
        if (self.visits.items[i].robot == NOBODY)
            all.left_over += swept_length(&self.visits.items[i].legs);
    for (uint32_t robot = 0; robot < terms.robots->count; robot++) {
        work_split trips = cut_robot(scratch, &self, robot);
        all.left_over += trips.left_over;
        for (size_t r = 0; r < trips.routes.count; r++)
            PUSH(&all.routes, route_copy(memory, &trips.routes.items[r]));
    }
    arena_close(scratch);
    return all;
}
