/* A window of legs is held as lengths, curvatures and spins, so it is drivable whatever their
 * values. Newton's method then moves those as little as it can, until it ends where it did. */
#include "core/travel/short_legs.h"

#include <string.h>

#include "core/base/random.h"
#include "core/floor/fit.h"
#include "core/floor/idle.h"
#include "core/machine/motion.h"

enum { MOST_BESIDE = 5, MOST_LEGS = 2 * MOST_BESIDE + 1, TRIES = 120, ITERATIONS = 8 };
/* Each leg may change its length at the same curvature, its length at the same turn, and its spin.
 */
enum { EXTEND, WIDEN, SPIN, CHANGES };
/* Metres: a centimetre, with room for rounding; and the most that any leg may change by. */
static const double SHORTEST = 0.0103, MOST_CHANGE = 0.1;

typedef struct {
    double spin;   /* before it */
    double length; /* negative in reverse, and 0 if it is dropped */
    double curvature;
} element;

typedef struct {
    const corner *ends; /* the legs as they were; the corner before the first is their start */
    size_t count;
    pose from, to;
    element legs[MOST_LEGS];
    double freedom[MOST_LEGS * CHANGES]; /* how readily each change is made */
} window;

static bool is_short(const corner *end) {
    return end->kind != LEG_DOCK && distance(end[-1].at, end->at) < SHORTEST - WAYPOINT_STEP;
}

static void change(element *legs, size_t which, double amount) {
    element *leg = &legs[which / CHANGES];
    if (which % CHANGES == WIDEN) leg->curvature *= leg->length / (leg->length + amount);
    *(which % CHANGES == SPIN ? &leg->spin : &leg->length) += amount;
}

/* Gives the shapes, and how far the last one ends from where it should: in x, y and heading. */
static void drive_window(const window *part, const element *legs, leg_shape *shapes,
                         double *error) {
    point at = part->from.at, facing = direction_at(part->from.heading);
    for (size_t i = 0; i < part->count; i++) {
        shapes[i] = shape_driven(at, rotated(facing, direction_at(legs[i].spin)), legs[i].curvature,
                                 legs[i].length);
        at = shapes[i].to;
        facing = shapes[i].last_facing;
    }
    error[0] = at.x - part->to.at.x;
    error[1] = at.y - part->to.at.y;
    error[2] = remainder(heading_of(facing) - part->to.heading, 2 * PI);
}

static double product(const double *a, const double *b, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++) sum += a[i] * b[i];
    return sum;
}

/* The least change that removes the error, were it linear: Gram-Schmidt on the Jacobian's rows. */
static void newton_step(window *part, const double *error) {
    static const double NUDGE = 1e-6, DEPENDENT = 1e-12;
    size_t count = part->count * CHANGES;
    double rows[3][MOST_LEGS * CHANGES] = {{0}}, step[MOST_LEGS * CHANGES] = {0};
    for (size_t k = 0; k < count; k++) {
        if (part->freedom[k] == 0) continue;
        element nudged[MOST_LEGS];
        leg_shape shapes[MOST_LEGS];
        double moved[3];
        memcpy(nudged, part->legs, sizeof nudged);
        change(nudged, k, NUDGE);
        drive_window(part, nudged, shapes, moved);
        for (size_t r = 0; r < 3; r++)
            rows[r][k] = part->freedom[k] * (moved[r] - error[r]) / NUDGE;
    }
    for (size_t r = 0; r < 3; r++) {
        double left = error[r] + product(rows[r], step, count);
        for (size_t earlier = 0; earlier < r; earlier++) {
            double share = product(rows[r], rows[earlier], count) /
                           (product(rows[earlier], rows[earlier], count) + DEPENDENT);
            for (size_t k = 0; k < count; k++) rows[r][k] -= share * rows[earlier][k];
        }
        double share = left / (product(rows[r], rows[r], count) + DEPENDENT);
        for (size_t k = 0; k < count; k++) step[k] -= share * rows[r][k];
    }
    for (size_t k = 0; k < count; k++)
        if (part->freedom[k] > 0) change(part->legs, k, part->freedom[k] * step[k]);
}

/* The short legs are dropped or lengthened at random, and the others are free by random amounts. */
static window open_window(const corner *first, size_t count, generator *random) {
    leg_shape shape = shape_to(first);
    window part = {first, count, .from = first_pose(&shape)};
    point facing = shape.facing;
    for (size_t i = 0; i < count; facing = shape.last_facing, i++) {
        shape = shape_to(first + i);
        element *leg = &part.legs[i];
        *leg = (element){heading_of(into_axes((axes){.axis = facing}, shape.facing)),
                         shape.reverse ? -shape.length : shape.length, shape.curvature};
        double *freedom = &part.freedom[i * CHANGES];
        bool spins = fabs(leg->spin) > LEAST_TURN;
        if (spins) freedom[SPIN] = random_share(random);
        if (!is_short(first + i)) {
            freedom[EXTEND] = random_share(random);
            freedom[WIDEN] =
                leg->curvature != 0 && random_below(random, 2) ? random_share(random) : 0;
        } else if (random_below(random, 2)) {
            leg->length = 0;
        } else {
            change(leg, random_below(random, 4) ? WIDEN : EXTEND,
                   copysign(SHORTEST, leg->length) - leg->length);
        }
    }
    part.to = last_pose(&shape);
    return part;
}

static bool may_sweep(const floor_model *floor, const leg_shape *shape, idle_parts *idle) {
    if (shape->turn != 0) return arc_is_workable(floor, shape);
    find_idle_parts(floor, (segment){shape->from, shape->to}, idle);
    return idle->parts.count == 0;
}

/* `before` and `after` are how the robot faces outside the window. */
static bool is_sound(const floor_model *floor, const window *part, const leg_shape *shapes,
                     point before, point after, idle_parts *idle) {
    const machine *robot = &floor->robot;
    point facing = before;
    for (size_t i = 0; i < part->count; i++) {
        const leg_shape *shape = &shapes[i];
        const corner *old = &part->ends[i];
        if (shape->length == 0) continue;
        if (distance(shape->from, shape->to) < SHORTEST - WAYPOINT_STEP ||
            shape->reverse != old->reverse ||
            fabs(shape->length - shape_to(old).length) > MOST_CHANGE ||
            fabs(shape->turn) > 0.99 * PI ||
            fabs(shape->curvature) > greater(1 / least_radius(robot), fabs(old->curvature)) ||
            !leg_fits(floor, shape) || !spin_fits(floor, shape->from, facing, shape->facing) ||
            (leg_sweeps(old->kind) && !old->reverse && !may_sweep(floor, shape, idle)))
            return false;
        facing = shape->last_facing;
    }
    return spin_fits(floor, part->to.at, facing, after);
}

static bool close_window(window *part, leg_shape *shapes) {
    static const double CLOSED = 1e-8;
    for (int i = 0; i < ITERATIONS; i++) {
        double error[3];
        drive_window(part, part->legs, shapes, error);
        if (product(error, error, 3) < CLOSED * CLOSED) return true;
        newton_step(part, error);
    }
    return false;
}

static void replace_legs(corner_list *corners, const window *part, const leg_shape *shapes) {
    corner *first = corners->items + (part->ends - corners->items), *next = first;
    for (size_t i = 0; i < part->count; i++) {
        if (shapes[i].length == 0) continue;
        *next = first[i];
        next->at = shapes[i].to;
        next++->curvature = shapes[i].curvature;
    }
    next[-1].at = part->to.at;
    memmove(next, first + part->count,
            (size_t)(corners->items + corners->count - first - part->count) * sizeof *next);
    corners->count -= (size_t)(first + part->count - next);
}

/* Returns the first leg that it changed, or the next one if it could not. */
static size_t mend_leg(const floor_model *floor, route *trip, size_t leg, idle_parts *idle) {
    const corner *corners = trip->corners.items;
    size_t count = trip->corners.count;
    generator random = {leg};
    for (size_t attempt = 0; attempt < TRIES; attempt++) {
        /* A narrow window moves the least, so those come first. */
        size_t most = 2 + attempt * (MOST_BESIDE - 1) / TRIES, first = leg, last = leg;
        for (size_t more = 1 + random_below(&random, most);
             more > 0 && first > 1 && corners[first - 1].kind != LEG_DOCK; more--)
            first--;
        for (size_t more = 1 + random_below(&random, most);
             more > 0 && last + 1 < count && corners[last + 1].kind != LEG_DOCK; more--)
            last++;
        window part = open_window(corners + first, last + 1 - first, &random);
        point before = first > 1 ? shape_to(&corners[first - 1]).last_facing
                                 : direction_at(isnan(trip->yaw) ? part.from.heading : trip->yaw);
        point after =
            last + 1 < count ? shape_to(&corners[last + 1]).facing : direction_at(part.to.heading);
        leg_shape shapes[MOST_LEGS];
        if (!close_window(&part, shapes) || !is_sound(floor, &part, shapes, before, after, idle))
            continue;
        replace_legs(&trip->corners, &part, shapes);
        return first;
    }
    return leg + 1;
}

void mend_short_legs(arena *memory, const floor_model *floor, route *trip) {
    idle_parts idle = idle_parts_create(memory);
    for (size_t leg = 1; leg < trip->corners.count;) {
        check_cancelled(memory);
        leg = is_short(&trip->corners.items[leg]) ? mend_leg(floor, trip, leg, &idle) : leg + 1;
    }
}
