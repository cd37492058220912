#include "core/schedule/shift.h"

#include "core/fleet/split.h"
#include "core/schedule/deadline.h"
#include "core/schedule/traffic.h"

/* Waits and detours are known only once the routes are cut. So a robot that overdraws its time,
 * charge or water has that much held back, and its routes are cut again. */
typedef struct {
    const plan_problem *problem;
    double deadline;
    fleet robots;   /* less what is held back */
    bool *is_sound; /* its first routes have never been overdrawn */
    int round;
} budget;

enum { MOST_ROUNDS = 40 };

/* A little more in each round, so that they come to an end. */
static double held_back(const budget *self, double excess) {
    static const double GROWTH = 1.25, LEAST = 0.05;
    return (excess + LEAST) * pow(GROWTH, self->round);
}

static bool overdraws_supplies(budget *self, const oarp_route *trip) {
    const fleet_robot *asked = &self->problem->request->fleet[trip->robot];
    robot_state *robot = &self->robots.items[trip->robot];
    supplies most = trip->trip == 0 ? supplies_at_start(asked)
                                    : (supplies){asked->battery_time, asked->tank_area};
    double work = printed_work(trip, trip->waypoint_count - 1);
    double seconds = trip->duration + (work > 0 ? reserve_of(asked) : 0) - most.charge;
    double metres = work - most.water / robot->robot.tool.width;
    if (seconds > 0) {
        robot->battery_time -= held_back(self, seconds);
        robot->battery_left -= held_back(self, seconds);
    }
    /* In the first round it is the search that has overdrawn the tank, and not the cut. */
    if (metres > 0 && !self->is_sound[trip->robot]) {
        robot->tank -= held_back(self, metres);
        robot->tank_left -= held_back(self, metres);
    }
    return seconds > 0 || metres > 0;
}

static bool has_work(const printed_routes *printed, size_t first_robot, size_t last_robot) {
    for (const oarp_route *trip = printed->routes; trip < printed->routes + printed->route_count;
         trip++)
        if (trip->robot >= first_robot && trip->robot <= last_robot &&
            printed_work(trip, trip->waypoint_count - 1) > 0)
            return true;
    return false;
}

/* A robot with no work can only be late by itself, or by waiting for those that have some. */
static void hold_back_time(arena *memory, budget *self, const printed_routes *printed, size_t late,
                           bool *is_overdrawn) {
    const oarp_shift *shift = &printed->shifts[late];
    is_overdrawn[late] = true;
    if (self->is_sound[late]) return;
    bool is_idle = !has_work(printed, late, late),
         is_too_far = shift->finish - shift->waiting > self->deadline;
    if (is_idle && (is_too_far || !has_work(printed, 0, self->robots.count))) {
        double needed = ceil(is_too_far ? shift->finish - shift->waiting : printed->finish);
        fail(memory, OARP_DEADLINE_TOO_SHORT,
             FACTS("deadline", NULL, {"robot", late}, {"needed", needed}),
             "deadline is too short for robot %zu even to drive to its end; that takes %.0f s",
             late, needed);
    }
    for (size_t r = 0; r < self->robots.count; r++) {
        if (r != late && !is_idle) continue;
        self->robots.items[r].other_work += held_back(self, shift->finish - self->deadline);
        is_overdrawn[r] = true;
    }
}

/* Returns whether any robot has overdrawn. */
static bool hold_back(arena *memory, budget *self, const printed_routes *printed) {
    bool *is_overdrawn = NEW(memory, bool, self->robots.count), any = false;
    for (const oarp_route *trip = printed->routes; trip < printed->routes + printed->route_count;
         trip++)
        if (!is_overdrawn[trip->robot]) is_overdrawn[trip->robot] = overdraws_supplies(self, trip);
    for (size_t r = 0; r < self->robots.count; r++)
        if (printed->shifts[r].finish > self->deadline)
            hold_back_time(memory, self, printed, r, is_overdrawn);
    for (size_t r = 0; r < self->robots.count; r++) {
        self->is_sound[r] &= !is_overdrawn[r];
        any |= is_overdrawn[r];
    }
    return any;
}

printed_routes schedule_shift(arena *memory, const plan_problem *problem, solution *found) {
    const plan_request *request = problem->request;
    size_t count = problem->robots.count;
    budget self = {problem,
                   request->deadline > 0 ? request->deadline : INFINITY,
                   {memory, arena_copy(memory, problem->robots.items, count, sizeof(robot_state)),
                    count, count},
                   .is_sound = NEW(memory, bool, count)};
    for (size_t r = 0; r < count; r++) self.is_sound[r] = true;
    route_list routes = routes_copy(memory, &found->routes);
    printed_routes printed = order_traffic(memory, problem, &routes);
    if (!hold_back(memory, &self, &printed)) return printed;

    pose_router router = router_for(memory, problem->roads, problem->style);
    self.robots = fleet_as_routed(memory, &router, &self.robots, &found->routes);
    split_terms terms = split_terms_for(memory, &router, &self.robots);
    terms.deadline = self.deadline;
    for (; self.round < MOST_ROUNDS; self.round++) {
        arena *attempt = arena_open(memory);
        work_split trimmed = trim_routes(attempt, terms, request, &found->routes, self.is_sound);
        printed = order_traffic(attempt, problem, &trimmed.routes);
        if (!hold_back(attempt, &self, &printed)) {
            *(request->deadline > 0 ? &found->out_of_time : &found->out_of_range) |=
                trimmed.left_over > 0;
            return printed;
        }
        arena_close(attempt);
    }
    fail(memory, OARP_BATTERY_TOO_SMALL, FIELD("robot.battery_time"),
         "battery_time is too short for a robot to get home round the others");
}
