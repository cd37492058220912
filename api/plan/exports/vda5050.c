/* A VDA 5050 2.1.0 order: nodes count 0, 2, 4 and edges 1, 3, 5, and all are released. */
#include <stdint.h>
#include <time.h>

#include "api/plan/exports/writers.h"
#include "api/plan/print.h"
#include "api/request/robots.h"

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

static void write_header(const export_content *content, buffer *out) {
    const export_source *source = content->source;
    const export_options *options = content->options;
    const track *route = content->tracks;
    buffer_text(out, "{\"headerId\":0");
    write_timestamp(source->finished_at, out);
    print_string(out, ",\"version\":\"2.1.0\",\"manufacturer\":",
                 options->manufacturer ? options->manufacturer : "oarp");

    const char *name =
        json_string_value(request_robot_field(source->request, route->robot, "name"));
    if (options->serial_number || name)
        print_string(out,
                     ",\"serialNumber\":", options->serial_number ? options->serial_number : name);
    else
        buffer_format(out, ",\"serialNumber\":\"%zu\"", route->robot);

    if (source->job_id)
        buffer_format(out, ",\"orderId\":\"%s", source->job_id);
    else
        buffer_format(out, ",\"orderId\":\"%016llx", (unsigned long long)fingerprint(source->plan));
    buffer_format(out, "-r%zu\",\"orderUpdateId\":0", route->route);
}

/* r0-w12 is waypoint 12 of route 0, and r0-w12.3 the third added point after it. Leaves the string
 * open. */
static void write_id(buffer *out, const char *before, const track *route, size_t index) {
    buffer_text(out, before);
    print_count(out, "\"r", route->route);
    print_count(out, "-w", route->points[index].waypoint);
    if (route->points[index].step > 0) print_count(out, ".", route->points[index].step);
}

static void write_node(const track *route, size_t index, span map_name, buffer *out) {
    const oarp_waypoint *at = &route->points[index].at;
    write_id(out, index ? ",\n{\"nodeId\":" : "\n{\"nodeId\":", route, index);
    print_count(out, "\",\"sequenceId\":", 2 * index);
    print_number(out, ",\"released\":true,\"nodePosition\":{\"x\":", at->x, METRE_PLACES);
    print_number(out, ",\"y\":", at->y, METRE_PLACES);
    print_yaw(out, ",\"theta\":", at->yaw);
    buffer_text(out, ",\"mapId\":");
    buffer_append(out, map_name.data, map_name.size);
    buffer_text(out, "},\"actions\":[]}");
}

/* An edge's action lasts just as long as the robot is on the edge, which is what the tool needs. */
static void write_edge(const track *route, size_t end, buffer *out) {
    write_id(out, end > 1 ? ",\n{\"edgeId\":" : "\n{\"edgeId\":", route, end);
    print_count(out, "-leg\",\"sequenceId\":", 2 * end - 1);
    write_id(out, ",\"released\":true,\"startNodeId\":", route, end - 1);
    write_id(out, "\",\"endNodeId\":", route, end);
    print_number(out, "\",\"maxSpeed\":", route->max_speed, METRE_PLACES);
    buffer_text(out, ",\"actions\":[");
    if (route->points[end].at.action == OARP_COVER) {
        write_id(out, "{\"actionType\":\"cover\",\"actionId\":", route, end);
        buffer_text(out, "-cover\",\"blockingType\":\"NONE\"}");
    }
    buffer_text(out, "]}");
}

bool export_vda5050(const export_content *content, buffer *out, problem *fault) {
    const track *route = content->tracks;
    const char *name = content->options->map_name;
    if (!name) name = json_string_value(json_object_get(content->source->map_json, "name"));
    buffer map_name = {0};
    print_string(&map_name, "", name && name[0] ? name : "map");

    write_header(content, out);
    buffer_text(out, ",\"nodes\":[");
    for (size_t i = 0; i < route->point_count; i++)
        write_node(route, i, buffer_span(&map_name), out);
    buffer_text(out, "\n],\"edges\":[");
    for (size_t i = 1; i < route->point_count; i++) write_edge(route, i, out);
    buffer_text(out, "\n]}\n");
    bool failed = map_name.failed;
    buffer_free(&map_name);
    return !failed || problem_no_memory(fault);
}
