/* nav_msgs/Path as JSON that is also YAML. */
#include <math.h>
#include <string.h>

#include "api/plan/exports/writers.h"
#include "api/plan/print.h"

enum { QUATERNION_PLACES = 9 };

/* ROS 2's Python messages refuse an integer where a float belongs. */
static void print_float(buffer *out, const char *before, double value, int places) {
    buffer_text(out, before);
    size_t first = out->size;
    print_number(out, "", value, places);
    if (!out->failed && !strchr(out->data + first, '.')) buffer_text(out, ".0");
}

/* The stamp is zero, which tf takes as "the latest": a plan has no clock time. */
static void write_header(const export_options *options, span frame_id, size_t sequence,
                         buffer *out) {
    if (options->ros_1) {
        print_count(out, "{\"header\":{\"seq\":", sequence);
        buffer_text(out, ",\"stamp\":{\"secs\":0,\"nsecs\":0},\"frame_id\":");
    } else {
        buffer_text(out, "{\"header\":{\"stamp\":{\"sec\":0,\"nanosec\":0},\"frame_id\":");
    }
    buffer_append(out, frame_id.data, frame_id.size);
    buffer_text(out, "}");
}

static void write_pose(const oarp_waypoint *at, buffer *out) {
    print_float(out, ",\"pose\":{\"position\":{\"x\":", at->x, METRE_PLACES);
    print_float(out, ",\"y\":", at->y, METRE_PLACES);
    buffer_text(out, ",\"z\":0.0},\"orientation\":{\"x\":0.0,\"y\":0.0");
    print_float(out, ",\"z\":", sin(at->yaw / 2), QUATERNION_PLACES);
    print_float(out, ",\"w\":", cos(at->yaw / 2), QUATERNION_PLACES);
    buffer_text(out, "}}}");
}

bool export_ros_path(const export_content *content, buffer *out, problem *fault) {
    const export_options *options = content->options;
    const track *route = content->tracks;
    buffer frame_id = {0};
    print_string(&frame_id, "", options->frame_id ? options->frame_id : "map");
    write_header(options, buffer_span(&frame_id), 0, out);
    buffer_text(out, ",\"poses\":[");
    for (size_t i = 0; i < route->point_count; i++) {
        buffer_text(out, i ? ",\n" : "\n");
        write_header(options, buffer_span(&frame_id), route->points[i].waypoint, out);
        write_pose(&route->points[i].at, out);
    }
    buffer_text(out, "\n]}\n");
    bool failed = frame_id.failed;
    buffer_free(&frame_id);
    return !failed || problem_no_memory(fault);
}
