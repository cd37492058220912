/* A VDA 5050 order: nodes count 0, 2, 4 and edges 1, 3, 5, and all are released. */
#include <stdint.h>
#include <string.h>
#include <time.h>

#include "api/plan/exports/formats.h"
#include "api/plan/print.h"
#include "api/request/robots.h"
#include "api/text.h"
#include "core/base/geometry.h"

/* Metres. The tolerance of the virtual vehicle in Siemens' vda-5050-lib. */
static const double START_DEVIATION = 0.5;

/* FNV-1a. It only has to tell one plan's orders from another's. */
static uint64_t fingerprint(span bytes) {
    uint64_t hash = 0xcbf29ce484222325U;
    for (size_t i = 0; i < bytes.size; i++)
        hash = (hash ^ (unsigned char)bytes.data[i]) * 0x100000001b3U;
    return hash;
}

static void write_timestamp(const char *finished_at, buffer *out) {
    char now[32] = "";
    struct tm calendar;
    time_t seconds = time(NULL);
    if (gmtime_r(&seconds, &calendar)) strftime(now, sizeof now, "%Y-%m-%dT%H:%M:%SZ", &calendar);
    print_string(out, ",\"timestamp\":", finished_at ? finished_at : now);
}

/* The standard allows only these characters, since a serial number is part of an MQTT topic. */
static void write_legal_name(const char *name, buffer *out) {
    for (; *name; name++) {
        bool legal = (*name >= 'a' && *name <= 'z') || (*name >= 'A' && *name <= 'Z') ||
                     text_is_digit(*name) || strchr("_.:-", *name);
        bool continues_character = (*name & 0xC0) == 0x80;
        if (!continues_character) buffer_append(out, legal ? name : "_", 1);
    }
}

static void write_serial_number(const export_content *content, buffer *out) {
    size_t robot = content->courses->robot;
    const char *name =
        json_string_value(request_robot_field(content->source->request, robot, "name"));
    buffer_text(out, ",\"serialNumber\":");
    if (content->options->serial_number) {
        print_string(out, "", content->options->serial_number);
    } else if (name && name[0]) {
        buffer_text(out, "\"");
        write_legal_name(name, out);
        buffer_text(out, "\"");
    } else {
        buffer_format(out, "\"%zu\"", robot);
    }
}

static void write_header(const export_content *content, buffer *out) {
    const export_source *source = content->source;
    const export_options *options = content->options;
    print_count(out, "{\"headerId\":", options->part);
    write_timestamp(source->finished_at, out);
    print_string(out, ",\"version\":", options->vda_2_0 ? "2.0.0" : "2.1.0");
    print_string(out, ",\"manufacturer\":", options->manufacturer ? options->manufacturer : "oarp");
    write_serial_number(content, out);
    if (source->job_id)
        buffer_format(out, ",\"orderId\":\"%s", source->job_id);
    else
        buffer_format(out, ",\"orderId\":\"%016llx", (unsigned long long)fingerprint(source->plan));
    buffer_format(out, "-r%zu\",\"orderUpdateId\":%zu", content->courses->route, options->part);
}

/* r0-w12 is waypoint 12 of route 0, and r0-w12.3 the third added point after it. Leaves the string
 * open. */
static void write_id(buffer *out, const char *before, const course *route, size_t index) {
    buffer_text(out, before);
    print_count(out, "\"r", route->route);
    print_count(out, "-w", route->points[index].waypoint);
    if (route->points[index].step > 0) print_count(out, ".", route->points[index].step);
}

/* A round robot can spin anywhere, unless the solid part of its tool stands out beyond its
 * clearance. */
static bool spins_anywhere(const export_content *content) {
    const json_t *request = content->source->request;
    double tip = hypot(request_robot_number(request, "tool_offset"),
                       request_robot_number(request, "tool_width") / 2 +
                           fabs(request_robot_number(request, "tool_side_offset")) -
                           request_robot_number(request, "tool_overhang"));
    return !export_has_footprint(content) && request_robot_number(request, "turning_radius") == 0 &&
           tip <= request_robot_number(request, "clearance") + TOUCHING;
}

/* A vehicle refuses an order whose first node it does not stand on. One that has room to spin can
 * set out from any heading. */
static void write_deviation(const export_content *content, buffer *out) {
    const export_options *options = content->options;
    bool given = export_option_given(options, "start_deviation");
    print_number(out, options->vda_2_0 ? ",\"allowedDeviationXy\":" : ",\"allowedDeviationXY\":",
                 given ? options->start_deviation : START_DEVIATION, METRE_PLACES);
    if (spins_anywhere(content)) print_yaw(out, ",\"allowedDeviationTheta\":", PI);
}

static void write_node(const export_content *content, size_t index, span map_name, buffer *out) {
    const oarp_leg *at = &content->courses->points[index].at;
    write_id(out, "\n{\"nodeId\":", content->courses, index);
    print_count(out, "\",\"sequenceId\":", 2 * index);
    print_number(out, ",\"released\":true,\"nodePosition\":{\"x\":", at->x, METRE_PLACES);
    print_number(out, ",\"y\":", at->y, METRE_PLACES);
    print_yaw(out, ",\"theta\":", at->yaw);
    if (index == 0) write_deviation(content, out);
    buffer_text(out, ",\"mapId\":");
    buffer_append(out, map_name.data, map_name.size);
    buffer_text(out, "},\"actions\":[]}");
}

static void write_control_point(buffer *out, const char *before, point at, double weight) {
    buffer_text(out, before);
    print_number(out, "{\"x\":", at.x, METRE_PLACES);
    print_number(out, ",\"y\":", at.y, METRE_PLACES);
    print_number(out, ",\"weight\":", weight, DEGREE_PLACES);
    buffer_text(out, "}");
}

/* A NURBS of degree 2 is an exact arc if its middle point is where the tangents meet, and weighs
 * the cosine of half the turn. */
static void write_trajectory(const course *route, size_t end, buffer *out) {
    const course_leg *leg = route->points[end].leg;
    point from = course_position(route, end - 1), to = course_position(route, end);
    double sine = clamp(distance(from, to) * fabs(leg->curvature) / 2, 0, 1);
    double half_turn = copysign(asin(sine), leg->turn);
    point corner = stepped(between(from, to, 0.5), left_of(minus(to, from)), -tan(half_turn) / 2);
    print_number(out, ",\"length\":", 2 * fabs(half_turn / leg->curvature), METRE_PLACES);
    buffer_text(out, ",\"trajectory\":{\"degree\":2,\"knotVector\":[0,0,0,1,1,1]");
    write_control_point(out, ",\"controlPoints\":[", from, 1);
    write_control_point(out, ",", corner, cos(half_turn));
    write_control_point(out, ",", to, 1);
    buffer_text(out, "]}");
}

/* An edge's action lasts just as long as the robot is on the edge, which is what the tool needs. */
static void write_action(const course *route, size_t end, const char *type, buffer *out) {
    if (route->points[end].at.action != OARP_COVER || (type && text_is(text_span(type), "none")))
        return;
    print_string(out, "{\"actionType\":", type ? type : "cover");
    write_id(out, ",\"actionId\":", route, end);
    buffer_text(out, "-cover\",\"blockingType\":\"NONE\"}");
}

static void write_edge(const export_content *content, size_t end, buffer *out) {
    const course *route = content->courses;
    const course_leg *leg = route->points[end].leg;
    write_id(out, "\n{\"edgeId\":", route, end);
    print_count(out, "-leg\",\"sequenceId\":", 2 * end - 1);
    write_id(out, ",\"released\":true,\"startNodeId\":", route, end - 1);
    write_id(out, "\",\"endNodeId\":", route, end);
    print_number(out, "\",\"maxSpeed\":", leg->top_speed, METRE_PLACES);
    if (leg->reverse) print_yaw(out, ",\"orientationType\":\"TANGENTIAL\",\"orientation\":", PI);
    if (content->options->trajectory && leg->turn != 0) write_trajectory(route, end, out);
    buffer_text(out, ",\"actions\":[");
    write_action(route, end, content->options->action_type, out);
    buffer_text(out, "]}");
}

static void write_order(const export_content *content, size_t first, size_t last, buffer *out) {
    const char *name = content->options->map_name;
    if (!name) name = json_string_value(json_object_get(content->source->map_json, "name"));
    buffer map_name = {0};
    print_string(&map_name, "", name && name[0] ? name : "map");
    write_header(content, out);
    for (size_t i = first; i <= last; i++) {
        buffer_text(out, i == first ? ",\"nodes\":[" : ",");
        write_node(content, i, buffer_span(&map_name), out);
    }
    buffer_text(out, "\n],\"edges\":[");
    for (size_t i = first + 1; i <= last; i++) {
        if (i > first + 1) buffer_text(out, ",");
        write_edge(content, i, out);
    }
    buffer_text(out, "\n]}\n");
    out->failed |= map_name.failed;
    buffer_free(&map_name);
}

/* Each update starts on the node where the one before it ended. */
bool export_vda5050(const export_content *content, document *file, problem *fault) {
    const export_options *options = content->options;
    size_t edges = content->courses->point_count - 1;
    size_t edges_each = options->max_nodes ? options->max_nodes - 1 : edges + 1;
    file->part_count = edges ? (edges - 1) / edges_each + 1 : 1;
    if (!export_part_exists(options, file->part_count, fault)) return false;
    size_t first = options->part * edges_each;
    write_order(content, first, first + edges_each < edges ? first + edges_each : edges,
                &file->bytes);
    return true;
}
