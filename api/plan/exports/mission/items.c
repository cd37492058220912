#include "api/plan/exports/mission/items.h"

#include <math.h>
#include <stdlib.h>

#include "api/plan/exports/formats.h"
#include "api/plan/exports/mission/corners.h"
#include "api/request/robots.h"

/* Seconds. A rover stops at a waypoint only if it has a hold, which is a whole number. */
static const double HOLD = 1;

/* Seconds. ArduPilot takes a delay of 0 for one until a time of day. */
static const double LEAST_DELAY = 0.1;

/* Seconds of the plan. A rover forgets its speed when it enters AUTO again. */
static const double SPEED_REPEAT = 60;

enum { GROUND_SPEED = 1, SAME_THROTTLE = -1, NO_TIME_OF_DAY = -1 };

/* Writes one part, and remembers what the vehicle was last told. */
typedef struct {
    const course *route;
    const export_options *options;
    buffer *items;
    size_t first, at; /* the point where the part begins, and the one last reached */
    bool can_spin, reverse, tool_on;
    double speed, speed_time;
} mission_writer;

static size_t item_count(const buffer *items) { return items->size / sizeof(mission_item); }

static bool flies(const mission_writer *writer) { return writer->options->altitude > 0; }

static void add_item(const mission_writer *writer, mission_item item) {
    item.waypoint = writer->route->points[writer->at].waypoint;
    buffer_append(writer->items, &item, sizeof item);
}

static void add_command(const mission_writer *writer, mission_command command, double first,
                        double second, double third) {
    add_item(writer, (mission_item){.command = command,
                                    .frame = MAV_FRAME_MISSION,
                                    .parameters = {first, second, third}});
}

static void add_place(const mission_writer *writer, mission_command command, double hold) {
    add_item(writer, (mission_item){
                         .command = command,
                         .frame = MAV_FRAME_GLOBAL_RELATIVE_ALT,
                         .parameters = {hold, 0, 0, NAN},
                         .place = writer->route->points[writer->at].place,
                         .altitude = command == MAV_CMD_NAV_LAND ? 0 : writer->options->altitude});
}

static void add_home(const mission_writer *writer) {
    add_item(writer, (mission_item){.command = MAV_CMD_NAV_WAYPOINT,
                                    .frame = MAV_FRAME_GLOBAL,
                                    .place = writer->route->points[writer->at].place});
}

static void switch_tool(mission_writer *writer, bool on) {
    mission_tool tool = writer->options->tool;
    writer->tool_on = on;
    if (tool.kind == TOOL_RELAY) add_command(writer, MAV_CMD_DO_SET_RELAY, tool.setting, on, 0);
    if (tool.kind == TOOL_SPRAYER) add_command(writer, MAV_CMD_DO_SPRAYER, on, 0, 0);
    /* The third parameter takes a photo at once. */
    if (tool.kind == TOOL_CAMERA)
        add_command(writer, MAV_CMD_DO_SET_CAM_TRIGG_DIST, on ? tool.setting : 0, 0, on);
}

static void set_gear(mission_writer *writer, bool reverse) {
    writer->reverse = reverse;
    add_command(writer, MAV_CMD_DO_SET_REVERSE, reverse, 0, 0);
}

static void set_speed(mission_writer *writer, double speed) {
    writer->speed = speed;
    writer->speed_time = writer->route->points[writer->at].at.time;
    add_command(writer, MAV_CMD_DO_CHANGE_SPEED, GROUND_SPEED, speed, SAME_THROTTLE);
}

/* The wait that the plan has here, beyond the waypoint's hold. It is a length of time: a vehicle
 * that came late for a time of day would wait until the next day. The tool does not run meanwhile.
 */
static void add_delay(mission_writer *writer) {
    double seconds = course_wait(&writer->route->points[writer->at]) - HOLD;
    if (seconds < LEAST_DELAY) return;
    if (writer->tool_on) switch_tool(writer, false);
    add_item(writer, (mission_item){
                         .command = MAV_CMD_NAV_DELAY,
                         .frame = MAV_FRAME_MISSION,
                         .parameters = {seconds, NO_TIME_OF_DAY, NO_TIME_OF_DAY, NO_TIME_OF_DAY}});
}

/* A part assumes nothing of the one before it, since the vehicle may have been restarted. A rover
 * that cannot spin gets no waypoint where it stands: were that a centimetre behind it, it would
 * drive a full circle to get there. */
static void begin_part(mission_writer *writer) {
    const course *route = writer->route;
    add_home(writer);
    add_delay(writer); /* a drone waits on the ground */
    writer->first = writer->at;
    if (flies(writer)) add_place(writer, MAV_CMD_NAV_TAKEOFF, 0);
    bool has_leg = writer->at + 1 < route->point_count;
    bool sets_out = has_leg && !writer->can_spin && !flies(writer);
    const course_point *next = &route->points[writer->at + has_leg];
    if (course_first_reverse(route)) set_gear(writer, sets_out && next->leg->reverse);
    switch_tool(writer, sets_out && next->at.action == OARP_COVER);
    set_speed(writer, next->leg->max_speed);
    if (!sets_out) add_place(writer, MAV_CMD_NAV_WAYPOINT, HOLD);
}

/* ArduPilot starts only the first command before it sets out for the next waypoint. That has to be
 * the gear, or a rover turns round. */
static void add_leg(mission_writer *writer, bool is_last) {
    const course_point *from = &writer->route->points[writer->at], *to = from + 1;
    if (writer->at > writer->first) add_delay(writer);
    if (to->leg->reverse != writer->reverse) set_gear(writer, to->leg->reverse);
    if ((to->at.action == OARP_COVER) != writer->tool_on) switch_tool(writer, !writer->tool_on);
    if (to->leg->max_speed != writer->speed || from->at.time > writer->speed_time + SPEED_REPEAT)
        set_speed(writer, to->leg->max_speed);
    writer->at++;
    add_place(writer, MAV_CMD_NAV_WAYPOINT,
              is_last || course_stops_at(to) || course_wait(to) > 0 ? HOLD : 0);
}

/* After the last waypoint, ArduPilot runs one command and no more. */
static void end_part(mission_writer *writer) {
    if (writer->tool_on) switch_tool(writer, false);
    if (flies(writer)) add_place(writer, MAV_CMD_NAV_LAND, 0);
}

static size_t items_with_end(const mission_writer *writer) {
    bool switches_off = writer->tool_on && writer->options->tool.kind != TOOL_NONE;
    return item_count(writer->items) + switches_off + flies(writer);
}

/* The last point of the part that begins where the writer is. The vehicle stands still there, so
 * a stop of the plan is taken if one lies in the part's second half. */
static size_t find_part_end(mission_writer trial) {
    size_t first = trial.at, last = first, stop = first, most = trial.options->max_items;
    if (most == 0) return trial.route->point_count - 1;
    trial.items->size = 0;
    begin_part(&trial);
    while (trial.at + 1 < trial.route->point_count) {
        add_leg(&trial, false);
        if (items_with_end(&trial) > most) break;
        last = trial.at;
        if (course_stops_at(&trial.route->points[last])) stop = last;
    }
    return 2 * (stop - first) > last - first ? stop : last;
}

static void write_part(mission_writer writer, size_t last) {
    writer.items->size = 0;
    begin_part(&writer);
    while (writer.at < last) add_leg(&writer, writer.at + 1 == last);
    end_part(&writer);
}

static bool write_chosen_part(mission_writer writer, mission *made, problem *fault) {
    size_t first = 0, last = 0;
    do {
        size_t end = find_part_end(writer);
        if (end == writer.at && end + 1 < writer.route->point_count)
            return problem_field(fault, "max_items",
                                 "is too few for a part that begins with a wait. Give %zu or more.",
                                 writer.options->max_items + 1);
        if (made->part_count++ == writer.options->part) {
            first = writer.at;
            last = end;
        }
        writer.at = end;
    } while (writer.at + 1 < writer.route->point_count);
    if (!export_part_exists(writer.options, made->part_count, fault)) return false;
    writer.at = first;
    write_part(writer, last);
    return true;
}

static bool gears_can_be_told(const mission_writer *writer, problem *fault) {
    size_t backwards = course_first_reverse(writer->route);
    if (backwards && flies(writer))
        return problem_field(fault, "altitude",
                             "makes this a drone's mission, but the route reverses to waypoint "
                             "%zu. Plan with no reverse_speed.",
                             backwards) ||
               problem_value(fault, "waypoint", backwards);
    return true;
}

bool mission_make(const export_content *content, mission *made, problem *fault) {
    *made = (mission){0};
    bool points_given = content->options->spacing > 0 || content->options->arc_tolerance > 0;
    course corners = {0};
    mission_writer writer = {
        .route = points_given ? content->courses : &corners,
        .options = content->options,
        .items = &made->storage,
        .can_spin = request_robot_number(content->source->request, "turning_radius") == 0};
    bool written = (points_given || corners_choose(content, &corners, fault)) &&
                   gears_can_be_told(&writer, fault) && write_chosen_part(writer, made, fault);
    free(corners.points);
    made->items = (const mission_item *)(const void *)made->storage.data;
    made->item_count = item_count(&made->storage);
    return written && (!made->storage.failed || problem_no_memory(fault));
}
