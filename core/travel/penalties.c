#include "core/travel/penalties.h"

#include <string.h>

#include "core/machine/drive.h"

/* Sines. The price of skew starts at the first, and has doubled at the second. */
static const double ALIGNED = 1e-4, FULL_SKEW = 0.2;
/* Shares of a leg's time, for running parallel to no wall, and beside none either. The quickest
 * route pays only enough to break ties. */
static const double QUICKEST_SKEW = 0.01, TIDY_SKEW = 0.05, STRAY = 0.5;

/* In the overheads of a pass. With the above, they cost about 4% of the time in buildings. */
static const double HAIRPIN = 0.4, CROSSING = 0.15;

/* Times a machine's tidiness: shares of the time of a wide arc and of a tight one, and overheads.
 */
static const double CURVE = 1.5, STEERING = 0.45, CURVED_CROSSING = 0.85;

shape_penalties penalties_of(const floor_model *floor, const number_list *angles,
                             plan_pattern pattern) {
    const machine *robot = &floor->robot;
    shape_penalties penalties = {.floor = floor,
                                 .free_length = 2 * floor->spacing,
                                 .skew = QUICKEST_SKEW / robot->max_speed};
    for (size_t i = 0; i < angles->count; i++) {
        penalties.directions[penalties.direction_count++] = direction_at(angles->items[i]);
        penalties.directions[penalties.direction_count++] = left_of(direction_at(angles->items[i]));
    }
    if (pattern == PATTERN_QUICKEST) return penalties;
    penalties.gear_change = gear_change_price(robot);
    penalties.skew = TIDY_SKEW / robot->max_speed;
    penalties.stray = STRAY / robot->max_speed;
    /* A stripe that meets a wall at a slant ends in a hairpin, and no price can change that. */
    if (pattern == PATTERN_STRIPES) return penalties;
    penalties.shortest = robot->tool.width / 4;
    penalties.hairpin = HAIRPIN * pass_overhead(robot);
    double tidiness = floor->traits.tidiness;
    penalties.crossing = greater(CROSSING, CURVED_CROSSING * tidiness) * pass_overhead(robot);
    penalties.wander = floor->traits.wander_price / robot->max_speed;
    if (tidiness == 0) return penalties;
    /* Arcs join short legs without a stop, so a string of them would wander for nothing. */
    penalties.free_length = floor->spacing / 4;
    penalties.free_radius = usual_radius(robot);
    penalties.stray = greater(STRAY, tidiness) / robot->max_speed;
    penalties.curve = CURVE * tidiness / robot->max_speed;
    penalties.steering = STEERING * tidiness * usual_radius(robot) / robot->max_speed;
    return penalties;
}

point nearest_wall_direction(const shape_penalties *penalties, point direction) {
    size_t nearest = 0;
    double least = INFINITY;
    for (size_t i = 0; i < penalties->direction_count; i++) {
        /* The commoner directions win where it is close. */
        double skew = fabs(cross(penalties->directions[i], direction)) * (i < 2 ? 1 : 2);
        if (skew < least) nearest = i;
        least = lesser(least, skew);
    }
    return penalties->directions[nearest];
}

static double share_in_the_open(const floor_model *floor, point one, point other) {
    return (region_holds(&floor->middle, one) + region_holds(&floor->middle, other)) / 2.0;
}

double arc_penalty(const shape_penalties *penalties, segment chord, double radius, double turn) {
    if (penalties->curve == 0) return 0;
    return share_in_the_open(penalties->floor, chord.from, chord.to) * fabs(turn) *
           (penalties->curve * greater(radius - penalties->free_radius, 0) + penalties->steering);
}

double skew_penalty(const shape_penalties *penalties, point from, point direction, double length) {
    double exposed = length - penalties->free_length;
    if (exposed <= 0) return 0;
    double skew = fabs(cross(nearest_wall_direction(penalties, direction), direction)),
           price = penalties->skew;
    if (skew < ALIGNED) return 0;
    if (penalties->stray > 0)
        price += penalties->stray * share_in_the_open(penalties->floor,
                                                      stepped(from, direction, length / 4),
                                                      stepped(from, direction, 3 * length / 4));
    return price * (1 + lesser(skew / FULL_SKEW, 1)) * exposed;
}

static double spin_penalty(const shape_penalties *penalties, double heading, double next) {
    return isnan(heading + next) ? 0 : hairpin_penalty(penalties, angle_between(heading, next));
}

double transit_penalty(const shape_penalties *penalties, const point *corners, size_t count,
                       double leaving, double arriving) {
    double seconds = 0, heading = leaving;
    for (size_t i = 1; i < count; i++) {
        double length = distance(corners[i - 1], corners[i]);
        if (length < SHORTEST_LEG) continue;
        point direction = scaled(minus(corners[i], corners[i - 1]), 1 / length);
        double next = rough_heading(direction);
        seconds += skew_penalty(penalties, corners[i - 1], direction, length) +
                   spin_penalty(penalties, heading, next);
        heading = next;
    }
    return seconds + spin_penalty(penalties, heading, arriving);
}

static double transit_cost(const shape_penalties *penalties, const machine *robot,
                           const point *corners, size_t count, double leaving, double arriving) {
    return transit_time(robot, corners, count, leaving, arriving) +
           transit_penalty(penalties, corners, count, leaving, arriving);
}

static bool find_square_corner(const shape_penalties *penalties, const floor_model *floor,
                               segment leg, interval headings, point *best) {
    point direction = direction_to(leg.from, leg.to);
    if (distance(leg.from, leg.to) < penalties->free_length ||
        fabs(cross(nearest_wall_direction(penalties, direction), direction)) < ALIGNED)
        return false;
    double least = transit_cost(penalties, &floor->robot, (point[]){leg.from, leg.to}, 2,
                                headings.from, headings.to);
    bool found = false;
    for (size_t i = 0; i < 2; i++) {
        point turn = stepped(leg.from, penalties->directions[i],
                             dot(minus(leg.to, leg.from), penalties->directions[i]));
        if (lesser(distance(turn, leg.from), distance(turn, leg.to)) < floor->spacing / 4) continue;
        double cost = transit_cost(penalties, &floor->robot, (point[]){leg.from, turn, leg.to}, 3,
                                   headings.from, headings.to);
        /* Of two that are as good, the one along the walls crosses no pass. */
        if (floor_by_wall(floor, turn)) cost -= LEAST_TURN;
        if (cost >= least || !floor_clear(floor, leg.from, turn) ||
            !floor_clear(floor, turn, leg.to))
            continue;
        least = cost;
        *best = turn;
        found = true;
    }
    return found;
}

void square_off(const shape_penalties *penalties, const floor_model *floor, double leaving,
                double arriving, point_list *corners) {
    for (size_t i = 1; i < corners->count; i++) {
        const point *end = &corners->items[i];
        interval headings = {i > 1 ? rough_heading(minus(end[-1], end[-2])) : leaving,
                             i + 1 < corners->count ? rough_heading(minus(end[1], end[0]))
                                                    : arriving};
        point turn;
        if (!find_square_corner(penalties, floor, (segment){end[-1], end[0]}, headings, &turn))
            continue;
        RESERVE(corners, corners->count + 1);
        memmove(&corners->items[i + 1], &corners->items[i], (corners->count++ - i) * sizeof turn);
        corners->items[i++] = turn;
    }
}
