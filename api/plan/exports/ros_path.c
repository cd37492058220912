/* nav_msgs/Path as JSON that is also YAML: a whole route, or in pieces for a follower. */
#include <math.h>

#include "api/plan/exports/writers.h"
#include "api/plan/print.h"
#include "api/plan/stored.h"
#include "core/base/geometry.h"

enum { QUATERNION_PLACES = 9 };

/* Metres. Nav2 reports success as soon as the robot is near a path's last pose. So a path keeps
 * GOAL_GAP from its own end until its last APPROACH, and in proportion from there on. */
static const double GOAL_GAP = 1, APPROACH = 2;
static const double LOOK_STEP = 0.01; /* metres between the places at which that is tested */

typedef struct {
    const export_options *options;
    buffer frame_id; /* as JSON */
    buffer *out;
} path_writer;

/* The stamp is zero, which tf takes as "the latest": a plan has no time of day. */
static void write_header(const path_writer *writer, size_t sequence) {
    buffer *out = writer->out;
    if (writer->options->ros_1) {
        print_count(out, "{\"header\":{\"seq\":", sequence);
        buffer_text(out, ",\"stamp\":{\"secs\":0,\"nsecs\":0},\"frame_id\":");
    } else {
        buffer_text(out, "{\"header\":{\"stamp\":{\"sec\":0,\"nanosec\":0},\"frame_id\":");
    }
    buffer_append(out, writer->frame_id.data, writer->frame_id.size);
    buffer_text(out, "}");
}

static void write_pose(const oarp_leg *at, buffer *out) {
    print_float(out, ",\"pose\":{\"position\":{\"x\":", at->x, METRE_PLACES);
    print_float(out, ",\"y\":", at->y, METRE_PLACES);
    buffer_text(out, ",\"z\":0.0},\"orientation\":{\"x\":0.0,\"y\":0.0");
    print_float(out, ",\"z\":", sin(at->yaw / 2), QUATERNION_PLACES);
    print_float(out, ",\"w\":", cos(at->yaw / 2), QUATERNION_PLACES);
    buffer_text(out, "}}}");
}

static path_writer open_writer(const export_options *options, buffer *out) {
    path_writer writer = {.options = options, .out = out};
    print_string(&writer.frame_id, "", options->frame_id ? options->frame_id : "map");
    out->failed |= writer.frame_id.failed;
    return writer;
}

static void write_path(const path_writer *writer, const course_point *first,
                       const course_point *last, double first_yaw) {
    write_header(writer, 0);
    buffer_text(writer->out, ",\"poses\":[");
    for (const course_point *each = first; each <= last; each++) {
        oarp_leg at = each->at;
        if (each == first) at.yaw = first_yaw;
        buffer_text(writer->out, each == first ? "\n" : ",\n");
        write_header(writer, each->waypoint);
        write_pose(&at, writer->out);
    }
    buffer_text(writer->out, "\n]}");
}

bool export_ros_path(const export_content *content, document *file, problem *fault) {
    (void)fault;
    const course *route = content->courses;
    path_writer writer = open_writer(content->options, &file->bytes);
    write_path(&writer, route->points, &route->points[route->point_count - 1],
               route->points[0].at.yaw);
    buffer_text(&file->bytes, "\n");
    buffer_free(&writer.frame_id);
    return true;
}

/* `after` is the length of the path from the leg's end to `goal`. */
static bool passes_near(const course_leg *leg, point goal, double after) {
    if (distance(leg_end(leg), goal) > leg->length + GOAL_GAP + LOOK_STEP) return false;
    for (double back = 0; back < leg->length + LOOK_STEP;) {
        double gap = distance(position_at(leg_pose(leg, greater(1 - back / leg->length, 0))), goal);
        double wanted = (GOAL_GAP + LOOK_STEP) * lesser((after + back) / APPROACH, 1);
        if (gap < wanted) return true;
        back += greater(gap - GOAL_GAP, LOOK_STEP);
    }
    return false;
}

static bool may_end_with(const course_leg *first, const course_leg *last) {
    if (last->to.action != first->to.action || last->max_speed != first->max_speed) return false;
    double after = last->length;
    for (const course_leg *leg = last - 1; leg >= first; leg--) {
        if (passes_near(leg, leg_end(last), after)) return false;
        after += leg->length;
    }
    return true;
}

/* Whether the robot waits for another at the leg's end, or tells another that it is there. */
static bool is_ordered(const course_leg *leg) { return leg->after || leg->is_awaited; }

/* The point at which the path that starts at `first` ends. */
static const course_point *end_of_path(const course_point *first) {
    const course_leg *start = first[1].leg, *end = start;
    while (!end->stops && !is_ordered(end) && may_end_with(start, end + 1)) end++;
    const course_point *last = first + 1;
    while (last->leg != end || last->step > 0) last++;
    return last;
}

static void write_timing(const course_leg *reached, buffer *out) {
    if (!isnan(reached->clock)) print_float(out, ",\"clock\":", reached->clock, SECOND_PLACES);
    if (reached->after) print_json(out, ",\"after\":", json_deep_copy(reached->after));
    if (reached->is_awaited) buffer_text(out, ",\"awaited\":true");
}

/* A path of one pose stands on a route's last waypoint. */
static void write_entry(const path_writer *writer, size_t route, const course_point *first,
                        const course_point *last) {
    course_leg standing = {.to = {.yaw = first->at.yaw, .action = OARP_TRANSIT},
                           .max_speed = first->leg->max_speed};
    const course_leg *leg = first < last ? first[1].leg : &standing;
    print_count(writer->out, "\n{\"route\":", route);
    print_count(writer->out, ",\"waypoint\":", first->waypoint);
    buffer_format(writer->out, ",\"action\":\"%s\",\"reverse\":%s", action_name(leg->to.action),
                  leg->reverse ? "true" : "false");
    print_float(writer->out, ",\"max_speed\":", leg->max_speed, METRE_PLACES);
    write_timing(first->leg, writer->out);
    buffer_text(writer->out, ",\"path\":");
    write_path(writer, first, last, leg->to.yaw - leg->turn);
    buffer_text(writer->out, "}");
}

bool export_ros_paths(const export_content *content, document *file, problem *fault) {
    (void)fault;
    path_writer writer = open_writer(content->options, &file->bytes);
    buffer_text(writer.out, "{\"paths\":[");
    size_t written = 0;
    for (size_t i = 0; i < content->course_count; i++) {
        const course *route = &content->courses[i];
        const course_point *first = route->points;
        while (first + 1 < route->points + route->point_count) {
            const course_point *last = end_of_path(first);
            if (written++) buffer_text(writer.out, ",");
            write_entry(&writer, route->route, first, last);
            first = last;
        }
        if (!is_ordered(first->leg)) continue;
        if (written++) buffer_text(writer.out, ",");
        write_entry(&writer, route->route, first, first);
    }
    buffer_text(writer.out, "\n]}\n");
    buffer_free(&writer.frame_id);
    return true;
}
