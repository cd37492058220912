#include "core/travel/wide_berth.h"

#include "core/floor/outline.h"
#include "core/machine/drive.h"
#include "core/machine/measured_route.h"

/* Metres: about what a receiver is out by under trees. A wide machine gets half its width. */
static const double BERTH = 1;
/* A transit may take this share longer for it, and this many overheads of a pass. */
static const double MOST_LONGER = 0.15, MOST_OVERHEADS = 2;

typedef struct {
    pose_router *router;
    const floor_model *floor;
    measured_route path;
    double berth;
    point_list places; /* that the transit in hand should pass */
    double widest;     /* the furthest of them from it */
    double least_room; /* beside any of them */
} widening;

static bool is_on_a_way(const widening *self, double metres) {
    const floor_model *floor = self->floor;
    point at = pose_along(&self->path, metres).at;
    return (floor->has_tool_off && region_holds(&floor->tool_off, at)) ||
           (floor->has_area && !floor->drives_outside && !region_holds(&floor->area, at));
}

static point left_at(const widening *self, double metres) {
    double step = self->berth / 4;
    return left_of(direction_to(pose_along(&self->path, metres - step).at,
                                pose_along(&self->path, metres + step).at));
}

/* To the left, or with a `side` of -1 to the right. It looks a little before and after as well,
 * since a single probe slips past a corner. */
static double room_beside(const widening *self, double metres, double side) {
    double room = INFINITY;
    for (int i = -2; i <= 2; i++) {
        double along = metres + i * self->berth / 4;
        point at = pose_along(&self->path, along).at;
        segment probe = {at, stepped(at, left_at(self, along), 2 * side * self->berth)};
        room = lesser(room, walls_reach(&self->floor->contacts, probe, self->floor->clearance / 2));
    }
    return room;
}

/* The robot is moved sideways by what it lacks on one side, as far as the other has it to spare. */
static void add_place(widening *self, double metres) {
    double room[2] = {room_beside(self, metres, 1), room_beside(self, metres, -1)};
    double wanted = lesser(self->berth + self->floor->clearance / 2, (room[0] + room[1]) / 2);
    double shift = greater(wanted - room[1], 0) - greater(wanted - room[0], 0);
    PUSH(&self->places, stepped(pose_along(&self->path, metres).at, left_at(self, metres), shift));
    self->widest = greater(self->widest, fabs(shift));
    self->least_room = lesser(self->least_room, wanted);
}

/* Through those of the places where the line of them bends. */
static bool drive_through_places(widening *self, pose from, pose to, corner_list *legs) {
    const point *places = self->places.items;
    index_list pending = {.memory = legs->memory}, bends = {.memory = legs->memory};
    size_t last = self->places.count - 1;
    find_corners(&(oarp_ring){places, self->places.count, false}, last, self->least_room / 4,
                 &pending, &bends);
    PUSH(&bends, (uint32_t)last);
    PUSH(legs, (corner){.at = from.at});
    for (size_t i = 1; i < bends.count; i++) {
        pose next = to;
        if (i + 1 < bends.count) {
            next.at = places[bends.items[i]];
            point onwards = plus(direction_to(places[bends.items[i - 1]], next.at),
                                 direction_to(next.at, places[bends.items[i + 1]]));
            next.heading =
                self->floor->traits.legs_per_corner == 1 && self->floor->traits.free_spin > 0
                    ? NAN
                    : heading_of(onwards);
        }
        if (!append_path(self->router,
                         (connection){pose_after(legs, from.heading), next, INFINITY, false, NULL},
                         legs))
            return false;
    }
    return true;
}

/* `whole` has the transit, and `way` the part of it on such floor. It eases out before and after.
 */
static void widen(widening *self, interval whole, interval way, double *done, corner_list *to) {
    const machine *robot = &self->floor->robot;
    double easing = 2 * (self->berth + robot->turning_radius);
    interval part = {
        place_to_cut(&self->path, greater(way.from - easing, greater(whole.from, *done))),
        place_to_cut(&self->path, lesser(way.to + easing, whole.to))};
    arena *scratch = arena_open(to->memory);
    corner_list before = {.memory = scratch}, after = {.memory = scratch};
    append_part(&self->path, (interval){*done, part.from}, to);
    *done = greater(*done, part.from);
    pose from = to->count > 1 ? pose_after(to, NAN) : pose_along(&self->path, 0),
         goal = pose_along(&self->path, part.to);
    self->places = (point_list){.memory = scratch};
    self->widest = 0;
    self->least_room = INFINITY;
    PUSH(&self->places, from.at);
    for (int i = 0; part.from + easing + i * self->berth / 2 < part.to - easing; i++)
        add_place(self, part.from + easing + i * self->berth / 2);
    PUSH(&self->places, goal.at);
    PUSH(&before, (corner){.at = from.at});
    append_part(&self->path, (interval){*done, part.to}, &before);
    double most = (1 + MOST_LONGER) *
                      drive_corners(robot, from.heading, before.items, before.count, NULL).seconds +
                  MOST_OVERHEADS * pass_overhead(robot);
    if (self->widest > self->least_room / 2 && drive_through_places(self, from, goal, &after) &&
        drive_corners(robot, from.heading, after.items, after.count, NULL).seconds <= most) {
        append_legs(to, after.items, 0, after.count - 1);
        *done = part.to;
    }
    arena_close(scratch);
}

static void widen_transit(widening *self, interval whole, double *done, corner_list *to) {
    interval way = empty_interval();
    for (int i = 0, count = (int)(2 * (whole.to - whole.from) / self->berth); i <= count; i++) {
        double metres = whole.from + i * self->berth / 2;
        bool is_on = is_on_a_way(self, metres);
        if (is_on) way = interval_hull(way, (interval){metres, metres});
        if (is_on && i < count) continue;
        if (way.to - way.from > 2 * self->berth) widen(self, whole, way, done, to);
        way = empty_interval();
    }
}

route with_wide_berth(arena *memory, pose_router *router, const route *trip) {
    const floor_model *floor = router->roads->floor;
    if (!(floor->has_tool_off || floor->has_area) || trip->corners.count < 2) return *trip;
    widening self = {router, floor, measure_route(memory, trip),
                     .berth = greater(BERTH, floor->clearance)};
    route wider = *trip;
    wider.corners = (corner_list){.memory = memory};
    PUSH(&wider.corners, trip->corners.items[0]);
    double done = 0;
    for (size_t first = 0, last = 0; first + 1 < self.path.count; first = last + 1) {
        for (last = first;
             last + 1 < self.path.count && self.path.corners[last + 1].kind == LEG_TRANSIT;)
            last++;
        if (last > first)
            widen_transit(&self, (interval){self.path.metres[first], self.path.metres[last]}, &done,
                          &wider.corners);
    }
    append_part(&self.path, (interval){done, self.path.length}, &wider.corners);
    return wider;
}
