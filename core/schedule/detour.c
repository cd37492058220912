#include "core/schedule/detour.h"

#include "core/floor/fit.h"
#include "core/machine/drive.h"
#include "core/machine/measured_route.h"
#include "core/schedule/occupancy.h"
#include "core/travel/router.h"

/* Each ring of places is half as wide again as the last, so the widest leads round a whole block.
 */
enum { RINGS = 10, TRIES_PER_RING = 40, ARRIVAL_HEADINGS = 24 };
static const double WIDER = 1.5;
/* A metre of work that is lost counts as this many metres of driving. */
static const double PRICE_OF_WORK = 4;

typedef struct {
    const route *trip;
    const robot_state *robot;
    blockage blocked;
    generator *random;
    pose_router router;
    solid_list solids;
    occupancy *parked;
    measured_route path;
    interval open; /* the part of the route that may change: all but its docking legs */
} detouring;

static bool meets_parked(const detouring *self, const occupancy *room) {
    for (size_t i = 0; i < self->blocked.parked.count; i++)
        if (occupancies_meet(room, &self->parked[i])) return true;
    return false;
}

/* The first place clear of the parked robot that is at least `extra` metres before or after it. A
 * leg is not cut close to its end. */
static double place_beyond(arena *memory, const detouring *self, double direction, double extra) {
    double metres = clamp(self->blocked.metres + direction * extra, self->open.from, self->open.to);
    for (; metres > self->open.from && metres < self->open.to;
         metres += direction * spin_radius(&self->robot->robot) / 2 + direction * SHORTEST_PART) {
        occupancy room = occupancy_at(memory, &self->solids, pose_along(&self->path, metres));
        if (!meets_parked(self, &room)) break;
    }
    return clamp(place_to_cut(&self->path, metres), self->open.from, self->open.to);
}

static bool drive_to(detouring *self, corner_list *corners, pose to, double reach) {
    const machine *robot = &self->robot->robot;
    pose from = pose_after(corners, self->trip->yaw);
    if (isnan(from.heading) && self->router.roads->floor->traits.free_spin == 0)
        from = pose_along(&self->path, 0);
    double most =
        4 * (pass_overhead(robot) + (reach + distance(from.at, to.at)) / robot->max_speed);
    return pose_fits(self->router.roads->floor,
                     (pose){to.at, isnan(to.heading) ? 0 : to.heading}) &&
           append_path(&self->router, (connection){from, to, most, false, NULL}, corners);
}

static bool keeps_clear(const detouring *self, const corner_list *corners, size_t first,
                        size_t last) {
    for (size_t i = first; i <= last && i < corners->count; i++) {
        leg_shape leg = shape_to(&corners->items[i]);
        point facing = i > 1                    ? shape_to(&corners->items[i - 1]).last_facing
                       : isnan(self->trip->yaw) ? leg.facing
                                                : direction_at(self->trip->yaw);
        if (i == last) leg = shape_part(&leg, 0, 0); /* only the spin onto the old route */
        occupancy room = occupancy_on_leg(corners->memory, &self->solids, facing, &leg);
        if (meets_parked(self, &room)) return false;
    }
    return true;
}

/* It passes there in about the direction of its goal. */
static bool drive_past(detouring *self, corner_list *corners, point via, point goal, double reach) {
    point onwards = plus(direction_to(LAST(corners).at, via), direction_to(via, goal));
    return drive_to(
        self, corners,
        (pose){via, self->router.roads->floor->traits.free_spin > 0 ? NAN : heading_of(onwards)},
        reach);
}

/* Directly, by a random place within `reach` of the parked robot, or in a lane as far aside. */
static bool try_detour(detouring *self, double reach, corner_list *corners) {
    generator *random = self->random;
    const route *trip = self->trip;
    double length = self->path.length;
    double from = place_beyond(corners->memory, self, -1, reach * random_share(random));
    double to = place_beyond(corners->memory, self, 1, reach * random_share(random));
    PUSH(corners, trip->corners.items[0]);
    append_part(&self->path, (interval){0, from}, corners);
    size_t first = corners->count;

    bool spins = self->router.roads->floor->traits.free_spin > 0;
    double any = remainder(
        2 * PI * (double)random_below(random, ARRIVAL_HEADINGS) / ARRIVAL_HEADINGS, 2 * PI);
    pose goal = pose_along(&self->path, to);
    if (to == length && self->blocked.is_last) goal.heading = spins ? NAN : any;
    double aside = reach * random_signed(random), ahead = reach * random_signed(random);
    point shift = {aside, ahead}, beside_goal = plus(goal.at, shift);
    double way = random_share(random);
    bool is_past =
        way < 0.15 ||
        (way < 0.7 ? drive_past(self, corners, plus(self->blocked.parked.items->at, shift), goal.at,
                                reach)
                   : drive_past(self, corners, plus(LAST(corners).at, shift), beside_goal, reach) &&
                         drive_past(self, corners, beside_goal, goal.at, reach));
    bool stops_short = to == length && trip->free_end;
    if (!is_past || (!stops_short && !drive_to(self, corners, goal, reach))) return false;
    size_t rejoins = corners->count;
    append_part(&self->path, (interval){to, length}, corners);
    return keeps_clear(self, corners, first, rejoins);
}

static detouring detouring_for(arena *memory, const plan_problem *problem, blockage blocked,
                               const route *trip) {
    const robot_state *robot = &problem->robots.items[trip->robot];
    const corner *corners = trip->corners.items;
    size_t last = trip->corners.count - 1;
    /* The order is found on rounded waypoints, and on outlines that bulge a little. */
    double separation =
        problem->request->separation + 0.02 * spin_radius(&robot->robot) + 2 * SHORTEST_LEG;
    detouring self = {trip,
                      robot,
                      blocked,
                      .router = router_for(memory, problem->roads, problem->style),
                      .solids = solids_kept_apart(&robot->robot, separation),
                      .path = measure_route(memory, trip)};
    self.parked = NEW(memory, occupancy, blocked.parked.count);
    for (size_t i = 0; i < blocked.parked.count; i++)
        self.parked[i] = occupancy_at(memory, &self.solids, blocked.parked.items[i]);

    bool leaves_by_leg = corners[1].kind == LEG_DOCK &&
                         (!robot->has_start || robot->start.out.has_leg || robot->dock.out.has_leg);
    bool enters_by_leg = corners[last].kind == LEG_DOCK &&
                         (!robot->has_start || robot->dock.in.has_leg || robot->end.in.has_leg);
    self.open = (interval){self.path.metres[leaves_by_leg], self.path.metres[last - enters_by_leg]};
    return self;
}

static double cost_of(const machine *robot, const route *trip) {
    return drive_route(robot, trip).seconds -
           (1 + PRICE_OF_WORK) * route_work(trip) / robot->max_speed;
}

double go_round(arena *memory, const plan_problem *problem, blockage blocked, generator *random,
                route *trip) {
    if (trip->corners.count < 2) return INFINITY;
    arena *scratch = arena_open(memory);
    detouring self = detouring_for(scratch, problem, blocked, trip);
    self.random = random;
    const machine *robot = &self.robot->robot;
    route best = *trip;
    double as_planned = cost_of(robot, trip);
    double least = INFINITY, reach = 2 * spin_radius(robot) + problem->request->separation +
                                     2 * usual_radius(robot) + SHORTEST_PART;
    /* One more ring is tried after the first that has a way. */
    for (int ring = 0, left = 2; ring < RINGS && left > 0 && self.open.from < self.open.to;
         ring++) {
        reach *= WIDER;
        for (int i = 0; i < TRIES_PER_RING; i++) {
            check_cancelled(memory);
            arena *trial = arena_open(scratch);
            route changed = *trip;
            changed.corners = (corner_list){.memory = trial};
            double cost = try_detour(&self, reach, &changed.corners)
                              ? cost_of(robot, &changed) - as_planned
                              : INFINITY;
            if (cost < least) best = route_copy(scratch, &changed);
            least = lesser(least, cost);
            arena_close(trial);
        }
        left -= isfinite(least);
    }
    if (isfinite(least)) *trip = route_copy(memory, &best);
    arena_close(scratch);
    return least;
}

double drive_on_to(arena *memory, const plan_problem *problem, pose to, route *trip) {
    pose_router router = router_for(memory, problem->roads, problem->style);
    route longer = route_copy(memory, trip);
    if (problem->floor->traits.free_spin > 0) to.heading = NAN;
    if (!append_path(
            &router,
            (connection){pose_after(&longer.corners, longer.yaw), to, INFINITY, false, NULL},
            &longer.corners))
        return INFINITY;
    double added = route_time(&problem->robots, &longer) - route_time(&problem->robots, trip);
    *trip = longer;
    return added;
}
