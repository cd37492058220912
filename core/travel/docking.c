#include "core/travel/docking.h"

#include "core/floor/fit.h"
#include "core/travel/escape.h"

enum { DOCKING_DIRECTIONS = 72, DOCKING_STEPS = 40 };

/* Alternately to the left and the right of the first, and further each time. */
static double heading_tried(double first, int turn) {
    double angle = (turn % 2 ? turn + 1 : -turn) * PI / DOCKING_DIRECTIONS;
    return remainder((isnan(first) ? 0 : first) + angle, 2 * PI);
}

static bool is_in_station(const floor_model *floor, point at) {
    return shape_holds(floor->stations, out_of_axes(floor->frame, at));
}

static bool has_clearance(const floor_model *floor, point at, double yaw) {
    if (is_in_station(floor, at)) return false;
    if (machine_is_round(&floor->robot)) return floor_clear(floor, at, at);
    return pose_fits(floor, (pose){at, yaw});
}

/* The tool alone may make a place tight, and the body then keeps its clearance all the same. */
static bool body_has_clearance(const floor_model *floor, point at, double yaw) {
    leg_shape still = line_shape(at, at, direction_at(yaw), false);
    return has_tool_bar(&floor->robot) && body_fits(floor, &still);
}

static double longest_leg_by_a_wall(const machine_body *body) {
    return 2 * (body->clearance + body->reach) - 2 * WAYPOINT_STEP;
}

/* A leg or a spin at a tight place. Only a body that lacks its clearance there may go without. */
static bool fits_in_dock(const floor_model *floor, const leg_shape *move, bool near_wall) {
    return tool_bar_fits(floor, move) &&
           (near_wall ? bare_body_fits(floor, move) : body_fits(floor, move));
}

/* The walls that a leg from a tight place must keep to. Only one from a station may cross that. */
static const floor_model *floor_for_docking(const floor_model *floor, point at) {
    const floor_model *open = floor->without_stations;
    if (!open || is_in_station(floor, at)) return open ? open : floor;
    for (size_t i = open->wall_edges.count; i < floor->wall_edges.count; i++)
        if (distance(nearest_on_segment(floor->wall_edges.items[i], at), at) <
            spin_radius(&floor->robot))
            return open;
    return floor;
}

/* A straight leg of this length along `yaw`, in one gear. */
static bool try_gear(pose_router *router, double yaw, bool reverse, double length,
                     passage direction, place *spot) {
    const floor_model *floor = router->roads->floor, *docking = floor_for_docking(floor, spot->at);
    bool is_tight = !has_clearance(floor, spot->at, yaw);
    bool near_wall =
        !has_clearance(docking, spot->at, yaw) && !body_has_clearance(docking, spot->at, yaw);
    double longest_bare = greater(longest_leg_by_a_wall(&floor->robot.body), 2 * SHORTEST_LEG) +
                          (docking == floor ? 0 : floor->longest_station);
    if ((reverse && floor->robot.reverse_speed == 0) ||
        (near_wall && length > longest_bare + NEGLIGIBLE))
        return false;
    point facing = direction_at(yaw),
          clear = stepped(spot->at, facing, (reverse ? -length : length) * direction);
    leg_shape leg = direction == LEAVING ? line_shape(spot->at, clear, facing, reverse)
                                         : line_shape(clear, spot->at, facing, reverse);
    bool fits = is_tight
                    ? has_clearance(floor, clear, yaw) && floor_sees(docking, spot->at, clear) &&
                          fits_in_dock(docking, &leg, near_wall)
                    : leg_fits(floor, &leg);
    if (!fits || !pose_is_routable(router, (pose){clear, yaw}, direction)) return false;
    *(direction == LEAVING ? &spot->out : &spot->in) = (gate){{clear, yaw}, true, reverse};
    spot->is_tight |= is_tight;
    spot->near_wall |= near_wall;
    return true;
}

static bool try_leg(pose_router *router, double yaw, double length, passage direction,
                    place *spot) {
    return try_gear(router, yaw, false, length, direction, spot) ||
           try_gear(router, yaw, true, length, direction, spot);
}

/* From a station, a machine that must steer may have to go on until it has room to. */
double longest_docking_leg(const floor_model *floor) {
    double longest =
        greater(longest_leg_by_a_wall(&floor->robot.body), 2 * floor->robot.tool_bar.reach);
    return floor->without_stations
               ? longest + floor->longest_station + 2 * floor->robot.turning_radius
               : longest;
}

static double docking_length(const floor_model *floor, int step) {
    return greater(longest_docking_leg(floor) * step / DOCKING_STEPS, 2 * SHORTEST_LEG);
}

/* With no spin at the place. */
static bool try_yaw(pose_router *router, double yaw, passage direction, place *spot) {
    const floor_model *floor = router->roads->floor;
    if (!has_clearance(floor, spot->at, yaw)) {
        for (int step = 1; step <= DOCKING_STEPS; step++)
            if (try_leg(router, yaw, docking_length(floor, step), direction, spot)) return true;
        return false;
    }
    if (direction == LEAVING && pose_is_routable(router, (pose){spot->at, yaw}, LEAVING)) {
        spot->out = (gate){.clear = {spot->at, yaw}};
        return true;
    }
    /* Half a tool lets a follower line up. A tight place may allow less, or need more. */
    static const double TOOLS[] = {0.5, 0.125, 0.02, 1, 2, 4};
    for (size_t i = 0; i < sizeof TOOLS / sizeof *TOOLS; i++)
        if (try_leg(router, yaw, greater(TOOLS[i] * floor->robot.tool.width, 10 * SHORTEST_LEG),
                    direction, spot))
            return true;
    return false;
}

/* From a robot's yaw onto a docking leg. */
static bool spins_bare(const floor_model *floor, point at, double yaw, double heading) {
    if (isnan(yaw) || yaw == heading) return true;
    leg_shape spin = spin_shape(at, direction_at(yaw), direction_at(heading));
    if (body_is_round(&floor->robot.body) && !has_tool_bar(&floor->robot))
        return machine_spins(&floor->robot);
    leg_shape still = line_shape(at, at, spin.facing, false);
    const floor_model *docking = floor_for_docking(floor, at);
    return machine_spins(&floor->robot) && fabs(spin.turn) < 0.98 * PI &&
           !has_clearance(floor, at, heading) && tool_bar_fits(docking, &still) &&
           fits_in_dock(docking, &spin,
                        !has_clearance(docking, at, heading) &&
                            !body_has_clearance(docking, at, heading));
}

/* The shortest docking leg in any direction that the robot can turn to. */
static bool try_any_leg(pose_router *router, double yaw, passage direction, place *spot) {
    const floor_model *floor = router->roads->floor;
    bool from_nook[DOCKING_DIRECTIONS] = {false};
    for (int step = 1; step <= DOCKING_STEPS; step++) {
        check_cancelled(router->path.memory);
        for (int turn = 0; turn < DOCKING_DIRECTIONS; turn++) {
            double heading = heading_tried(yaw, turn);
            if (from_nook[turn] || !spins_bare(floor, spot->at, yaw, heading) ||
                !try_leg(router, heading, docking_length(floor, step), direction, spot))
                continue;
            if (direction == LEAVING || pose_surely_reached(router, spot->in.clear)) return true;
            from_nook[turn] = true;
        }
    }
    return false;
}

/* A robot enters a station nose first, and leaves the way that it came: in reverse, or after a
 * spin. */
static bool try_station(pose_router *router, double yaw, passage direction, place *spot) {
    const floor_model *floor = router->roads->floor;
    if (!is_in_station(floor, spot->at)) return false;
    for (int step = 1; step <= DOCKING_STEPS; step++)
        if (try_gear(router, yaw, direction == LEAVING, docking_length(floor, step), direction,
                     spot))
            return true;
    double back = reversed_heading(yaw);
    for (int step = 1;
         direction == LEAVING && spins_bare(floor, spot->at, yaw, back) && step <= DOCKING_STEPS;
         step++)
        if (try_gear(router, back, false, docking_length(floor, step), direction, spot))
            return true;
    return false;
}

/* With `to_return`, only a yaw in which the robot can set out again. */
static bool try_standing(pose_router *router, passage direction, bool to_return, place *spot) {
    const pose_lattice *poses = router->roads->poses;
    for (int turn = 0; turn < (poses ? DOCKING_DIRECTIONS : 1); turn++) {
        pose standing = {spot->at, poses ? heading_tried(poses->headings[0], turn) : NAN};
        if (pose_is_routable(router, standing, direction) &&
            (!to_return || pose_is_routable(router, standing, LEAVING)) &&
            (direction == LEAVING || pose_surely_reached(router, standing))) {
            *(direction == LEAVING ? &spot->out : &spot->in) = (gate){.clear = standing};
            return true;
        }
    }
    return false;
}

static bool try_any_yaw(pose_router *router, passage direction, place *spot) {
    const pose_lattice *poses = router->roads->poses;
    if ((direction == ARRIVING && try_standing(router, direction, true, spot)) ||
        try_standing(router, direction, false, spot))
        return true;
    const floor_model *floor = router->roads->floor;
    return (poses || is_in_station(floor, spot->at) || !floor_clear(floor, spot->at, spot->at)) &&
           try_any_leg(router, NAN, direction, spot);
}

bool find_exit(pose_router *router, double yaw, place *spot) {
    spot->yaw = yaw;
    if (isnan(yaw)) return try_any_yaw(router, LEAVING, spot);
    if (try_station(router, yaw, LEAVING, spot)) return true;
    bool is_clear = has_clearance(router->roads->floor, spot->at, yaw);
    if ((is_clear || router->roads->poses) && try_yaw(router, yaw, LEAVING, spot)) return true;
    return !is_clear && try_any_leg(router, yaw, LEAVING, spot);
}

bool find_winding_exit(arena *memory, pose_router *router, double yaw, place *spot) {
    corner_list legs = {.memory = memory};
    PUSH(&legs, (corner){.at = spot->at});
    if (isnan(yaw) || !find_escape(router, (pose){spot->at, yaw}, &legs)) return false;
    *spot = (place){spot->at, {.clear = pose_after(&legs, yaw)}, .yaw = yaw, .escape = legs};
    return true;
}

bool find_entry(pose_router *router, double yaw, place *spot) {
    spot->yaw = yaw;
    if (isnan(yaw)) return try_any_yaw(router, ARRIVING, spot);
    return (try_station(router, yaw, ARRIVING, spot) || try_yaw(router, yaw, ARRIVING, spot)) &&
           pose_surely_reached(router, spot->in.clear);
}

bool find_entry_and_exit(pose_router *router, double liked, place *spot) {
    /* A solid tool may leave no room to spin between the way in and the way out. */
    if (!router->roads->poses)
        return find_exit(router, NAN, spot) && find_entry(router, NAN, spot) &&
               (!spot->is_tight || !has_tool_bar(&router->roads->floor->robot) ||
                find_exit(router, spot->in.clear.heading, spot));
    for (int turn = 0; turn < DOCKING_DIRECTIONS; turn++) {
        check_cancelled(router->path.memory);
        double yaw = heading_tried(isnan(liked) ? router->roads->poses->headings[0] : liked, turn);
        spot->is_tight = spot->near_wall = false;
        if (find_entry(router, yaw, spot) && find_exit(router, yaw, spot)) return true;
    }
    return false;
}

const char *cause_of_refusal(const pose_router *router, pose at, passage direction) {
    const floor_model *floor = router->roads->floor;
    leg_shape still = line_shape(at.at, at.at, direction_at(at.heading), false);
    bool has_yaw = !isnan(at.heading), reverses = floor->robot.reverse_speed > 0;
    if (!router->roads->poses) return NULL;
    if (has_yaw && !bare_body_fits(floor, &still)) return "its footprint lies across a wall there";
    if (has_yaw && !tool_bar_fits(floor, &still))
        return "its tool lies across a wall there, and robot.tool_overhang does not allow that";
    if (direction == LEAVING && has_yaw && !reverses)
        return "it faces a wall and cannot reverse, or has no room ahead to turn";
    return reverses ? "there is no room to turn there"
                    : "there is no room to turn there, and it cannot reverse";
}

void leave_place(corner_list *corners, const place *from) {
    PUSH(corners, (corner){.at = from->at});
    for (size_t i = 1; i < from->escape.count; i++) PUSH(corners, from->escape.items[i]);
    if (from->out.has_leg)
        PUSH(corners,
             (corner){.at = from->out.clear.at, .kind = LEG_DOCK, .reverse = from->out.reverse});
}

void enter_place(corner_list *corners, const place *to) {
    if (to->in.has_leg)
        PUSH(corners, (corner){.at = to->at, .kind = LEG_DOCK, .reverse = to->in.reverse});
}
