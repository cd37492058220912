#include "core/schedule/dependencies.h"

/* Seconds. One wait stands in for all that would follow within this time, if it delays nobody. Much
 * further ahead, a late robot would hold up others that it is nowhere near. */
static const double LOOK_AHEAD = 30;

/* Moves are numbered robot after robot, so of two by one robot the later has the higher number.
 * No first move is ever awaited, so 0 stands for none. */
typedef struct {
    index_list passed;     /* the other robots' moves that must have ended before this one begins */
    index_list awaited;    /* those that are waited for here, which imply all of the above */
    const uint32_t *known; /* as it begins: for each robot, its last move that is sure to be over */
    double clock;          /* as it ends */
    bool keeps_cut;
    oarp_waypoint_id printed;
} dependency;

typedef struct {
    arena *memory;
    const journeys *all;
    const move *moves;
    const timetable *table;
    dependency *items;
    uint32_t *wanted; /* a move of each robot */
} graph;

static bool is_first(const graph *self, size_t index) {
    return index == self->all->firsts[self->moves[index].robot];
}

/* What a robot has once waited for stays passed, so only later moves are listed. */
static void find_passed_moves(graph *self, size_t robot) {
    uint32_t *latest = NEW(self->memory, uint32_t, self->all->robot_count);
    index_list near = {.memory = self->memory};
    for (uint32_t index = self->all->firsts[robot] + 1; index < self->all->firsts[robot + 1];
         index++) {
        if (!self->moves[index].is_contested) continue;
        check_cancelled(self->memory);
        moves_near(self->all, index, &near);
        for (size_t i = near.count; i-- > 0;) {
            uint32_t other = near.items[i], *last = &latest[self->moves[other].robot];
            if (other <= *last || is_first(self, other) ||
                self->table->reaches[other] > self->table->leaves[index] ||
                !occupancies_meet(&self->moves[index].moving, &self->moves[other].moving))
                continue;
            PUSH(&self->items[index].passed, *last = other);
        }
    }
}

/* Adds what one move needs to `wanted`, as far as it is over by `now`. Returns whether any is new.
 */
static bool want_passed(graph *self, size_t index, const uint32_t *known, double now) {
    const index_list *passed = &self->items[index].passed;
    bool is_new = false;
    for (size_t i = 0; i < passed->count; i++) {
        uint32_t other = passed->items[i], robot = self->moves[other].robot;
        if (other <= known[robot] || self->table->reaches[other] > now) continue;
        if (other > self->wanted[robot]) self->wanted[robot] = other;
        is_new = true;
    }
    return is_new;
}

/* A wait at a leg's own start spares a cut in it. */
static bool gather_wanted(graph *self, size_t index, const uint32_t *known) {
    double now = self->table->leaves[index];
    size_t ahead = index, end = self->all->firsts[self->moves[index].robot + 1];
    bool waits = want_passed(self, index, known, now);
    if (!waits && self->moves[index - 1].is_cut) return false;
    while (self->moves[ahead].is_cut && (waits || self->table->leaves[ahead] < now + LOOK_AHEAD))
        waits |= want_passed(self, ++ahead, known, now);
    while (waits && ++ahead < end && self->table->leaves[ahead] < now + LOOK_AHEAD)
        want_passed(self, ahead, known, now);
    return waits;
}

/* A waypoint that is there anyway is awaited in place of a new cut, if it is reached in time. */
static uint32_t move_to_await(const graph *self, uint32_t wanted, double now) {
    uint32_t later = wanted;
    while (self->moves[later].is_cut && !self->items[later].keeps_cut) later++;
    return self->table->reaches[later] <= now ? later : wanted;
}

/* A move that ends later may imply one that ends sooner, so the latest comes first. */
static void await_wanted(graph *self, size_t index) {
    size_t count = self->all->robot_count;
    dependency *mine = &self->items[index];
    uint32_t *wanted = self->wanted,
             *known = arena_copy(self->memory, mine->known, count, sizeof *known);
    const double *reaches = self->table->reaches;
    for (size_t r = 0; r < count; r++)
        if (wanted[r]) wanted[r] = move_to_await(self, wanted[r], self->table->leaves[index]);
    for (;;) {
        uint32_t latest = 0;
        for (size_t r = 0; r < count; r++)
            if (wanted[r] > known[r] && (!latest || reaches[wanted[r]] > reaches[latest]))
                latest = wanted[r];
        if (!latest) break;
        PUSH(&mine->awaited, latest);
        self->items[latest].keeps_cut = self->items[index - 1].keeps_cut = true;
        for (size_t r = 0; r < count; r++)
            if (self->items[latest].known[r] > known[r]) known[r] = self->items[latest].known[r];
        known[self->moves[latest].robot] = latest;
    }
    for (size_t r = 0; r < count; r++) wanted[r] = 0;
    mine->known = known;
}

static void order_move(graph *self, size_t index) {
    dependency *mine = &self->items[index];
    mine->known = mine[-1].known;
    if (gather_wanted(self, index, mine->known)) await_wanted(self, index);
    double leaves = mine[-1].clock;
    for (size_t i = 0; i < mine->awaited.count; i++)
        leaves = greater(leaves, self->items[mine->awaited.items[i]].clock);
    mine->clock = leaves + self->moves[index].seconds;
}

/* In the order of the timetable, so all that a move may await is in order before it. */
static void order_moves(graph *self) {
    size_t count = self->all->robot_count;
    const uint32_t *firsts = self->all->firsts, *nothing = NEW(self->memory, uint32_t, count);
    uint32_t *next = NEW(self->memory, uint32_t, count);
    for (size_t r = 0; r < count; r++) {
        self->items[firsts[r]].known = nothing;
        next[r] = firsts[r] + 1;
    }
    for (size_t left = self->all->moves.count - count; left > 0; left--) {
        size_t soonest = count;
        for (size_t r = 0; r < count; r++)
            if (next[r] < firsts[r + 1] &&
                (soonest == count ||
                 self->table->leaves[next[r]] < self->table->leaves[next[soonest]]))
                soonest = r;
        order_move(self, next[soonest]++);
    }
}

static bool is_printed(const graph *self, size_t index) {
    return !self->moves[index].is_cut || self->items[index].keeps_cut;
}

static void number_waypoints(arena *memory, graph *self, printed_routes *out) {
    for (size_t r = 0; r < out->route_count; r++) out->routes[r].waypoint_count = 0;
    for (size_t i = 0; i < self->all->moves.count; i++) {
        size_t r = self->moves[i].waypoint.route;
        if (is_printed(self, i))
            self->items[i].printed = (oarp_waypoint_id){r, out->routes[r].waypoint_count++};
    }
    for (size_t r = 0; r < out->route_count; r++) {
        out->routes[r].waypoints = NEW(memory, oarp_leg, out->routes[r].waypoint_count);
        out->timings[r] = NEW(memory, oarp_timing, out->routes[r].waypoint_count);
    }
}

static void print_move(arena *memory, const graph *self, size_t index, printed_routes *out) {
    const move *made = &self->moves[index];
    const printed_routes *uncut = self->all->printed;
    oarp_waypoint_id id = self->items[index].printed;
    oarp_leg *waypoint = (oarp_leg *)&out->routes[id.route].waypoints[id.waypoint];
    *waypoint = uncut->routes[id.route].waypoints[made->waypoint.waypoint];
    waypoint->x = made->end.at.x;
    waypoint->y = made->end.at.y;
    waypoint->yaw = made->end.heading;
    waypoint->time = made->time;
    oarp_timing *timing = &out->timings[id.route][id.waypoint];
    *timing =
        (oarp_timing){self->items[index].clock,
                      .max_speed = uncut->timings[id.route][made->waypoint.waypoint].max_speed};
    const index_list *awaited = &self->items[index + 1].awaited;
    if (awaited->count == 0) return;
    oarp_waypoint_id *after = NEW(memory, oarp_waypoint_id, awaited->count);
    for (size_t i = 0; i < awaited->count; i++) after[i] = self->items[awaited->items[i]].printed;
    timing->after = after;
    timing->after_count = awaited->count;
}

static void add_up_shifts(const graph *self, printed_routes *out) {
    for (size_t i = 0; i < self->all->moves.count; i++) {
        const move *made = &self->moves[i];
        oarp_shift *shift = &out->shifts[made->robot];
        shift->trips += made->waypoint.waypoint == 0;
        *(made->is_stay ? &shift->charging : &shift->driving) += made->seconds;
        shift->finish = self->items[i].clock;
        shift->waiting = greater(shift->finish - shift->driving - shift->charging, 0);
        out->finish = greater(out->finish, shift->finish);
    }
}

printed_routes routes_in_order(arena *memory, const journeys *all, const timetable *table) {
    arena *scratch = arena_open(memory);
    graph self = {scratch,
                  all,
                  all->moves.items,
                  table,
                  NEW(scratch, dependency, all->moves.count + 1),
                  NEW(scratch, uint32_t, all->robot_count)};
    for (size_t i = 0; i < all->moves.count; i++)
        self.items[i].passed.memory = self.items[i].awaited.memory = scratch;
    for (size_t robot = 0; robot < all->robot_count; robot++) find_passed_moves(&self, robot);
    order_moves(&self);

    size_t count = all->printed->route_count;
    printed_routes out = {arena_copy(memory, all->printed->routes, count, sizeof(oarp_route)),
                          NEW(memory, oarp_timing *, count), count,
                          .shifts = NEW(memory, oarp_shift, all->robot_count)};
    number_waypoints(memory, &self, &out);
    for (size_t i = 0; i < all->moves.count; i++)
        if (is_printed(&self, i)) print_move(memory, &self, i, &out);
    add_up_shifts(&self, &out);
    arena_close(scratch);
    return out;
}
