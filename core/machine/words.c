#include "core/machine/words.h"

/* Radians and metres. An arc or a line so short is none, and not a whole circle or a cusp. */
static const double NO_TURN = 1e-6, NO_LENGTH = 1e-6;

typedef struct {
    const machine *robot;
    pose from, to;
    double radius;
    word_list *words;
} speller;

/* What is lost in changing between a leg's top speed and a lower one, on a leg long enough. */
static double ramp_loss(const machine *robot, double top, double speed) {
    return (top - speed) * (top - speed) / (2 * robot->acceleration * top);
}

static double rolling_time(const machine *robot, const letter *letters) {
    double tops[WORD_LETTERS + 2], lengths[WORD_LETTERS + 2]; /* tops are negative in reverse */
    size_t count = 0;
    tops[count++] = robot->max_speed;
    for (size_t i = 0; i < WORD_LETTERS; i++) {
        if (letters[i].length == 0) continue;
        double top = top_speed(robot, letters[i].curvature, letters[i].length < 0);
        lengths[count] = fabs(letters[i].length);
        tops[count++] = copysign(top, letters[i].length);
    }
    tops[count] = robot->max_speed;
    double seconds = 0, entry = 0;
    for (size_t i = 0; i < count; i++) {
        double exit = tops[i] * tops[i + 1] < 0 ? 0 : lesser(fabs(tops[i]), fabs(tops[i + 1]));
        seconds += i == 0 ? ramp_loss(robot, robot->max_speed, exit)
                          : run_time(robot, lengths[i], fabs(tops[i]), entry, exit);
        entry = exit;
    }
    return seconds + ramp_loss(robot, robot->max_speed, entry);
}

static void add_word(word_list *words, word own) {
    size_t slot = words->count++;
    for (; slot > 0 && words->items[slot - 1].seconds > own.seconds; slot--)
        words->items[slot] = words->items[slot - 1];
    words->items[slot] = own;
}

/* The arc to `side` that changes the heading by this much: forwards, unless backing is quicker. */
static letter arc_letter(const speller *spell, double side, double change) {
    const machine *robot = spell->robot;
    double turn = side * change, curvature = side / spell->radius;
    turn -= 2 * PI * floor((turn + NO_TURN) / (2 * PI));
    if (turn < NO_TURN) return (letter){0, 0};
    if (robot->reverse_speed > 0 && (2 * PI - turn) / top_speed(robot, curvature, true) <
                                        turn / top_speed(robot, curvature, false))
        turn -= 2 * PI;
    return (letter){curvature, turn * spell->radius};
}

static void add_rolling(const speller *spell, letter first, letter middle, letter last) {
    word own = {{first, middle, last}, spell->from.heading, 0};
    own.seconds = rolling_time(spell->robot, own.letters);
    add_word(spell->words, own);
}

/* An arc, a line and an arc, where `apart` leads from the first circle's centre to the second's. */
static void add_tangents(const speller *spell, double side, double last_side, point apart) {
    double across = (last_side - side) * spell->radius;
    double squared = dot(apart, apart) - across * across;
    if (squared < -NO_LENGTH * NO_LENGTH) return;
    double length = squared > NO_LENGTH * NO_LENGTH ? sqrt(squared) : 0;
    int gears = spell->robot->reverse_speed > 0 && length > 0 ? 2 : 1;
    for (int gear = 0; gear < gears; gear++, length = -length) {
        double heading = length == 0 && across == 0
                             ? spell->from.heading
                             : heading_of(rotated(apart, (point){length, -across}));
        add_rolling(spell, arc_letter(spell, side, heading - spell->from.heading),
                    (letter){0, length}, arc_letter(spell, last_side, spell->to.heading - heading));
    }
}

/* Three arcs, the middle one on either circle that touches both. */
static void add_bulbs(const speller *spell, double side, point apart) {
    double cosine = sqrt(dot(apart, apart)) / (4 * spell->radius);
    if (cosine >= 1 || cosine < NEGLIGIBLE) return;
    double along = heading_of(apart) + side * PI / 2, spread = acos(cosine);
    for (int way = -1; way <= 1; way += 2) {
        double first = along + way * spread, second = along + PI - way * spread;
        add_rolling(spell, arc_letter(spell, side, first - spell->from.heading),
                    arc_letter(spell, -side, second - first),
                    arc_letter(spell, side, spell->to.heading - second));
    }
}

static void add_rolling_words(const speller *spell) {
    point first = scaled(left_of(direction_at(spell->from.heading)), spell->radius);
    point last = scaled(left_of(direction_at(spell->to.heading)), spell->radius);
    for (int side = -1; side <= 1; side += 2) {
        for (int last_side = -1; last_side <= 1; last_side += 2) {
            point apart =
                minus(stepped(spell->to.at, last, last_side), stepped(spell->from.at, first, side));
            add_tangents(spell, side, last_side, apart);
            if (side == last_side) add_bulbs(spell, side, apart);
        }
    }
}

/* Where the lines of the two poses meet ahead, the widest arc between them is often the quickest.
 */
static void add_wide_arc(const speller *spell) {
    point first = direction_at(spell->from.heading), last = direction_at(spell->to.heading),
          meeting;
    if (!lines_meet((axes){spell->from.at, first}, (axes){spell->to.at, last}, &meeting)) return;
    double before = dot(minus(meeting, spell->from.at), first),
           after = dot(minus(spell->to.at, meeting), last);
    double turn = heading_of((point){dot(first, last), cross(first, last)}),
           tangent = tan(fabs(turn) / 2);
    double radius = lesser(lesser(before, after) / tangent, fastest_radius(spell->robot));
    if (radius < least_radius(spell->robot)) return;
    double leads[2] = {before - radius * tangent, after - radius * tangent};
    add_rolling(spell, (letter){0, leads[0] > NO_LENGTH ? leads[0] : 0},
                (letter){copysign(1 / radius, turn), radius * fabs(turn)},
                (letter){0, leads[1] > NO_LENGTH ? leads[1] : 0});
}

/* Between passes that are too close for the usual radius, a half circle may still fit. */
static void add_half_circle(const speller *spell) {
    if (angle_between(spell->from.heading, reversed_heading(spell->to.heading)) > NO_TURN) return;
    point to = into_axes((axes){spell->from.at, direction_at(spell->from.heading)}, spell->to.at);
    double radius = fabs(to.y) / 2;
    if (radius >= spell->radius || radius < least_radius(spell->robot)) return;
    add_rolling(spell, (letter){0, to.x > NO_LENGTH ? to.x : 0}, (letter){2 / to.y, PI * radius},
                (letter){0, to.x < -NO_LENGTH ? -to.x : 0});
}

static void add_spinning(const speller *spell, bool reverse) {
    const machine *robot = spell->robot;
    double length = distance(spell->from.at, spell->to.at), top = top_speed(robot, 0, reverse);
    double heading = heading_of(scaled(minus(spell->to.at, spell->from.at), reverse ? -1 : 1));
    if (length < NO_LENGTH) heading = spell->from.heading;
    double spins[2] = {angle_between(spell->from.heading, heading),
                       angle_between(heading, spell->to.heading)};
    double speeds[2], seconds = (spins[0] + spins[1]) / robot->turn_rate;
    for (int end = 0; end < 2; end++) {
        /* A kink is no way to steer. */
        if (spins[end] > NO_TURN && spins[end] < 2 * LEAST_TURN) return;
        speeds[end] = reverse || spins[end] > NO_TURN ? 0 : top;
        seconds += ramp_loss(robot, robot->max_speed, speeds[end]);
    }
    seconds += run_time(robot, length, top, speeds[0], speeds[1]);
    letter line = {0, length < NO_LENGTH ? 0 : reverse ? -length : length};
    add_word(spell->words, (word){{line}, heading, seconds});
}

void list_words(const machine *robot, pose from, pose to, word_list *words) {
    speller spell = {robot, from, to, usual_radius(robot), words};
    words->count = 0;
    if (robot->rolls) add_wide_arc(&spell);
    if (robot->rolls) add_rolling_words(&spell);
    if (robot->rolls && machine_spins(robot)) add_half_circle(&spell);
    if (machine_spins(robot)) add_spinning(&spell, false);
    if (machine_spins(robot) && robot->reverse_speed > 0) add_spinning(&spell, true);
}

size_t word_legs(const word *own, point from, leg_shape *legs) {
    point facing = direction_at(own->heading);
    size_t count = 0;
    for (const letter *next = own->letters; next < own->letters + WORD_LETTERS; next++) {
        if (next->length == 0) continue;
        double quarters = fabs(next->curvature * next->length) / (PI / 2);
        int pieces = (int)clamp(ceil(quarters - NO_TURN), 1, 4);
        for (int piece = 0; piece < pieces; piece++) {
            legs[count] = shape_driven(from, facing, next->curvature, next->length / pieces);
            from = legs[count].to;
            facing = legs[count++].last_facing;
        }
    }
    return count;
}
