/* RFC 7946: one LineString for each route, with lists that run beside its positions. */
#include <math.h>

#include "api/plan/exports/writers.h"
#include "api/plan/print.h"
#include "api/plan/stored.h"
#include "api/request/robots.h"

/* A LineString needs two positions, so a robot that stays where it is has its one twice. */
static size_t position_count(const course *route) {
    return route->point_count > 1 ? route->point_count : 2;
}

static const course_point *position(const course *route, size_t index) {
    return &route->points[index < route->point_count ? index : 0];
}

static void write_line(const course *route, bool on_earth, buffer *out) {
    buffer_text(out, "\"geometry\":{\"type\":\"LineString\",\"coordinates\":[");
    int places = on_earth ? DEGREE_PLACES : METRE_PLACES;
    for (size_t i = 0; i < position_count(route); i++) {
        const course_point *each = position(route, i);
        print_number(out, i ? "],[" : "[", on_earth ? each->place.lon : each->at.x, places);
        print_number(out, ",", on_earth ? each->place.lat : each->at.y, places);
    }
    buffer_text(out, "]]}");
}

static void write_properties(const course *route, const json_t *request, buffer *out) {
    const json_t *name = request_robot_field(request, route->robot, "name");
    print_count(out, "\"properties\":{\"route\":", route->route);
    print_count(out, ",\"robot\":", route->robot);
    print_json(out, ",\"name\":", name ? json_deep_copy(name) : json_null());
    print_count(out, ",\"trip\":", route->trip);
    print_number(out, ",\"duration\":", number_or(route->json, "duration", 0), SECOND_PLACES);
    print_number(out, ",\"length\":", number_or(route->json, "length", 0), METRE_PLACES);
    print_count(out, ",\"turns\":", stored_index(route->json, "turns"));
    size_t count = position_count(route);
    for (size_t i = 0; i < count; i++)
        print_count(out, i ? "," : ",\"waypoint\":[", position(route, i)->waypoint);
    for (size_t i = 0; i < count; i++)
        print_number(out, i ? "," : "],\"t\":[", position(route, i)->at.time, SECOND_PLACES);
    for (size_t i = 0; i < count; i++) {
        buffer_text(out, i ? "\",\"" : "],\"action\":[\"");
        buffer_text(out, action_name(position(route, i)->at.action));
    }
    buffer_text(out, "\"]");
}

static void write_gears(const course *route, buffer *out) {
    for (size_t i = 0; i < position_count(route); i++) {
        buffer_text(out, i ? "," : ",\"reverse\":[");
        buffer_text(out, position(route, i)->leg->reverse ? "true" : "false");
    }
    buffer_text(out, "]");
}

static void write_zones(const course *route, const json_t *zones, buffer *out) {
    for (size_t i = 0; i < position_count(route); i++) {
        int zone = position(route, i)->leg->zone;
        buffer_text(out, i ? "," : ",\"zone\":[");
        if (zone == NO_ZONE)
            buffer_text(out, "null");
        else
            print_number(out, "", zone, 0);
    }
    for (size_t i = 0; i < json_array_size(zones); i++) {
        const json_t *name = json_object_get(json_array_get(zones, i), "name");
        print_json(out, i ? "," : "],\"zone_names\":[", name ? json_deep_copy(name) : json_null());
    }
    buffer_text(out, "]");
}

static void write_timing(const course *route, buffer *out) {
    size_t count = position_count(route);
    for (size_t i = 0; i < count; i++)
        print_number(out, i ? "," : ",\"clock\":[", course_clock(position(route, i)),
                     SECOND_PLACES);
    for (size_t i = 0; i < count; i++) {
        const json_t *after = course_after(position(route, i));
        buffer_text(out, i ? "," : "],\"after\":[");
        if (after)
            print_json(out, "", json_deep_copy(after));
        else
            buffer_text(out, "[]");
    }
    for (size_t i = 0; i < count; i++) {
        double limit = position(route, i)->leg->limit;
        buffer_text(out, i ? "," : "],\"max_speed\":[");
        if (isfinite(limit))
            print_number(out, "", limit, METRE_PLACES);
        else
            buffer_text(out, "null");
    }
    buffer_text(out, "]");
}

static void write_feature(const export_content *content, const course *route, buffer *out) {
    write_properties(route, content->source->request, out);
    if (content->curves) write_gears(route, out);
    if (export_has_zones(content)) write_zones(route, json_object_get(content->plan, "zones"), out);
    if (export_has_clock(content)) write_timing(route, out);
    buffer_text(out, "},");
    write_line(route, content->earth != NULL, out);
    buffer_text(out, "}");
}

bool export_geojson(const export_content *content, document *file, problem *fault) {
    (void)fault;
    buffer *out = &file->bytes;
    buffer_text(out, "{\"type\":\"FeatureCollection\"");
    if (!content->earth) {
        /* Metres are outside the RFC, so a reader must be told. */
        print_json(out, ",\"frame\":", frame_json(&content->frame));
        buffer_text(out, ",\"units\":\"metres\"");
    }
    buffer_text(out, ",\"features\":[");
    for (size_t i = 0; i < content->course_count; i++) {
        buffer_text(out, i ? ",\n{\"type\":\"Feature\"," : "\n{\"type\":\"Feature\",");
        write_feature(content, &content->courses[i], out);
    }
    buffer_text(out, "\n]}\n");
    return true;
}
