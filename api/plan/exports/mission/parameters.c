/* The settings of ArduPilot that a mission relies on and cannot carry. docs/ardupilot.md gives the
 * reasons, and `scripts/trials ardupilot` tries them in its simulator. */
#include <math.h>

#include "api/plan/exports/mission/corners.h"
#include "api/plan/print.h"
#include "api/request/robots.h"

/* Metres. A rover does not steer at a stop, so one that is further to the side never arrives. */
static const double ARRIVAL_RADIUS = 0.3;

/* Seconds to reach full acceleration. ArduPilot's default of 1 makes short legs slow. It is also
 * how soon its target waits for a rover that lags. After a spin, which shifts the estimated
 * position, a target that waits at once may never set out. */
static const double JERK_TIME = 0.1, JERK_TIME_IF_IT_SPINS = 0.4;

/* Degrees. ArduPilot pivots only if its angle is over 5. */
static const double LEAST_PIVOT = 6;

/* Per second. Below 1 m/s, Rover steers less in proportion to its speed, and the gain on velocity
 * has to make up for that. The most is the end of its documented range. */
static const double POSITION_GAIN = 0.5, VELOCITY_GAIN = 3, MOST_VELOCITY_GAIN = 6;

static const double CENTIMETRES = 100;

enum { FENCE_CEILING = 1, FENCE_POLYGONS = 4, ROVER_HOLDS = 2, COPTER_BRAKES = 4 };
enum { AVOID_BY_SENSORS_ONLY = 2 };

static void set(buffer *out, const char *name, double value) {
    buffer_text(out, name);
    print_number(out, ",", value, METRE_PLACES);
    buffer_text(out, "\n");
}

static double robot_number(const export_content *content, const char *name) {
    return request_robot_number(content->source->request, name);
}

static double top_speed(const export_content *content) {
    return json_number_value(
        request_robot_field(content->source->request, content->courses->robot, "max_speed"));
}

static double slowest_leg(const export_content *content) {
    double speed = top_speed(content);
    for (size_t i = 1; i < content->courses->leg_count; i++)
        speed = fmin(speed, content->courses->legs[i].top_speed);
    return speed;
}

/* It must not take a corner of an arc for a place to spin. */
static double pivot_angle(const export_content *content) {
    if (robot_number(content, "turning_radius") > 0) return 0;
    for (size_t i = 1; i < content->courses->leg_count; i++)
        if (content->courses->legs[i].turn != 0) return CORNER_MOST_DEGREES + LEAST_PIVOT;
    return LEAST_PIVOT;
}

static void write_rover(const export_content *content, buffer *out) {
    double acceleration = robot_number(content, "acceleration");
    double radius = robot_number(content, "turning_radius");
    set(out, "WP_SPEED", top_speed(content));
    set(out, "WP_ACCEL", acceleration);
    set(out, "WP_JERK", acceleration / (radius > 0 ? JERK_TIME : JERK_TIME_IF_IT_SPINS));
    set(out, "WP_RADIUS", fmax(ARRIVAL_RADIUS, radius));
    set(out, "WP_PIVOT_ANGLE", pivot_angle(content));
    if (radius > 0)
        set(out, "TURN_RADIUS", radius);
    else
        set(out, "WP_PIVOT_RATE", ceil(robot_number(content, "turn_rate_deg")));
    set(out, "PSC_POS_P", POSITION_GAIN);
    set(out, "PSC_VEL_P", fmin(MOST_VELOCITY_GAIN, VELOCITY_GAIN / fmin(1, slowest_leg(content))));
    set(out, "MIS_DONE_BEHAVE", 0);
}

static void write_copter(const export_content *content, buffer *out) {
    double acceleration = robot_number(content, "acceleration");
    buffer_text(out, "# Until Copter 4.6\n");
    set(out, "WPNAV_SPEED", top_speed(content) * CENTIMETRES);
    set(out, "WPNAV_ACCEL", acceleration * CENTIMETRES);
    set(out, "WPNAV_RADIUS", ARRIVAL_RADIUS * CENTIMETRES);
    buffer_text(out, "# From Copter 4.7\n");
    set(out, "WP_SPD", top_speed(content));
    set(out, "WP_ACC", acceleration);
    set(out, "WP_RADIUS_M", ARRIVAL_RADIUS);
}

/* A return home would go straight across obstacles. */
static void write_fence(bool flies, buffer *out) {
    buffer_text(out, "# The fence\n");
    set(out, "FENCE_ENABLE", 1);
    set(out, "FENCE_TYPE", flies ? FENCE_POLYGONS | FENCE_CEILING : FENCE_POLYGONS);
    set(out, "FENCE_ACTION", flies ? COPTER_BRAKES : ROVER_HOLDS);
    set(out, "FENCE_MARGIN", 0.1);
    if (!flies) set(out, "AVOID_ENABLE", AVOID_BY_SENSORS_ONLY);
}

bool export_ardupilot_params(const export_content *content, document *file, problem *fault) {
    (void)fault;
    bool flies = content->options->altitude > 0;
    buffer *out = &file->bytes;
    buffer_format(out, "# What this plan needs of ArduPilot %s\n", flies ? "Copter" : "Rover");
    (flies ? write_copter : write_rover)(content, out);
    if (!content->options->no_fence) write_fence(flies, out);
    if (content->options->tool.kind == TOOL_SPRAYER) {
        buffer_text(out, "# The sprayer\n");
        set(out, "SPRAY_ENABLE", 1);
        /* Not 0, so that it stops when the vehicle does. */
        set(out, "SPRAY_SPEED_MIN", slowest_leg(content) / 4 * CENTIMETRES);
    }
    return true;
}
