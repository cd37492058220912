/* A VDA 5050 order: nodes count 0, 2, 4 and edges 1, 3, 5, and all are released. */
#include <stdint.h>
#include <string.h>

#include "api/plan/exports/formats.h"
#include "api/plan/print.h"
#include "api/request/robots.h"
#include "api/text.h"
#include "core/base/geometry.h"

const char *const VDA_VERSIONS[] = {"2.1.0", "2.0.0", "3.0.0", NULL};

/* Metres. The tolerance of the virtual vehicle in Siemens' vda-5050-lib. */
static const double START_DEVIATION = 0.5;

/* FNV-1a. It only has to tell one plan's orders from another's. */
static uint64_t fingerprint(span bytes) {
    uint64_t hash = 0xcbf29ce484222325U;
    for (size_t i = 0; i < bytes.size; i++)
        hash = (hash ^ (unsigned char)bytes.data[i]) * 0x100000001b3U;
    return hash;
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
    print_string(out, ",\"timestamp\":", source->finished_at);
    print_string(out, ",\"version\":", VDA_VERSIONS[options->version]);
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
    double metres = given ? options->start_deviation : START_DEVIATION;
    buffer_format(out, ",\"allowedDeviation%s\":", options->spells_xy_lower ? "Xy" : "XY");
    if (options->version == VDA_3_0) { /* an ellipse */
        print_float(out, "{\"a\":", metres, METRE_PLACES);
        print_float(out, ",\"b\":", metres, METRE_PLACES);
        buffer_text(out, ",\"theta\":0.0}");
    } else {
        print_float(out, "", metres, METRE_PLACES);
    }
    if (spins_anywhere(content)) print_yaw(out, ",\"allowedDeviationTheta\":", PI);
}

static void write_node(const export_content *content, size_t index, span map_name, buffer *out) {
    const oarp_leg *at = &content->courses->points[index].at;
    write_id(out, "\n{\"nodeId\":", content->courses, index);
    print_count(out, "\",\"sequenceId\":", 2 * index);
    print_float(out, ",\"released\":true,\"nodePosition\":{\"x\":", at->x, METRE_PLACES);
    print_float(out, ",\"y\":", at->y, METRE_PLACES);
    print_float(out, ",\"theta\":", printable_yaw(at->yaw), RATIO_PLACES);
    if (index == 0) write_deviation(content, out);
    buffer_text(out, ",\"mapId\":");
    buffer_append(out, map_name.data, map_name.size);
    buffer_text(out, "},\"actions\":[]}");
}

static void write_control_point(buffer *out, const char *before, point at, double weight) {
    buffer_text(out, before);
    print_float(out, "{\"x\":", at.x, METRE_PLACES);
    print_float(out, ",\"y\":", at.y, METRE_PLACES);
    print_float(out, ",\"weight\":", weight, DEGREE_PLACES);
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
    print_float(out, ",\"length\":", 2 * fabs(half_turn / leg->curvature), METRE_PLACES);
    buffer_text(out, ",\"trajectory\":{\"degree\":2,\"knotVector\":[0.0,0.0,0.0,1.0,1.0,1.0]");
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

/* Whether a vehicle must face along this edge before it sets out. Where the plan rolls into a curve
 * or out of one, that would make it stop, and one that steers would refuse the order. */
static bool turns_before(const export_content *content, size_t end) {
    const course_point *to = &content->courses->points[end], *from = to - 1;
    return request_robot_number(content->source->request, "turning_radius") == 0 &&
           (course_stops_at(from) || (from->leg->turn == 0 && to->leg->turn == 0));
}

/* An orientation is tangential by default, and some readers fail on `orientationType`. */
static void write_orientation(const export_content *content, size_t end, buffer *out) {
    bool reverse = content->courses->points[end].leg->reverse;
    print_float(out, ",\"orientation\":", printable_yaw(reverse ? PI : 0), RATIO_PLACES);
    if (!turns_before(content, end)) return;
    buffer_text(out, content->options->version == VDA_3_0
                         ? ",\"reachOrientationBeforeEntering\":true"
                         : ",\"rotationAllowed\":false");
}

static void write_edge(const export_content *content, size_t end, buffer *out) {
    const course *route = content->courses;
    const course_leg *leg = route->points[end].leg;
    write_id(out, "\n{\"edgeId\":", route, end);
    print_count(out, "-leg\",\"sequenceId\":", 2 * end - 1);
    buffer_text(out, ",\"released\":true");
    if (content->options->version == VDA_3_0) {
        buffer_text(out, ",\"maximumSpeed\":");
    } else {
        write_id(out, ",\"startNodeId\":", route, end - 1);
        write_id(out, "\",\"endNodeId\":", route, end);
        buffer_text(out, "\",\"maxSpeed\":");
    }
    print_float(out, "", leg->top_speed, METRE_PLACES);
    write_orientation(content, end, out);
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
