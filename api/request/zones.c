#include "api/request/zones.h"

#include <math.h>
#include <stdio.h>

#include "api/json.h"
#include "api/request/robots.h"
#include "api/request/shapes.h"
#include "core/request/request.h"

/* In all the zones of a request, where a site's zone counts each time that it is named. */
enum { MAX_ZONE_CORNERS = 100000, MAX_NAME_BYTES = 200 };

static const char *const ZONE_FIELDS[] = {"name",       "area",        "pattern", "sweep_angle_deg",
                                          "guide_line", "edge_passes", "overlap", "coverage",
                                          "max_speed",  NULL};
static const char *const ORDERS[] = {"quickest", "given", NULL};
static const char *const PATTERNS[] = {"tidy", "quickest", "stripes", NULL};

static const field_range SWEEP_ANGLE = {-360, 360, " (degrees)"};
static const field_range SPEED = {0.001, 1000, " (metres a second)"};

bool field_coverage(const fields *self) {
    const json_t *given = field_get(self, "coverage");
    if (!given || is_word(given, "auto")) return field_put(self, "coverage", json_string("auto"));
    double share;
    if (json_read_number(given, &share) && share > 0 && share <= 1)
        return field_put(self, "coverage", canonical_number(share));
    return field_must_be(self, "coverage", "\"auto\" or a share above 0 and at most 1");
}

bool field_overlap(const fields *self, const json_t *request) {
    field_range range = {0, MOST_OVERLAP * request_robot_number(request, "tool_width"),
                         " (metres: 90% of the tool)"};
    return field_number(self, "overlap", range, 0);
}

bool field_sweep_angle(const fields *self) {
    return field_number(self, "sweep_angle_deg", SWEEP_ANGLE, NAN);
}

bool field_pattern(const fields *self) { return field_choice(self, "pattern", PATTERNS); }

/* The point is an object, or a GeoJSON position. */
static bool check_guide_point(const fields *self, size_t index, map_places *where) {
    json_t *given = json_array_get(field_get(self, "guide_line"), index);
    bool degrees = where->frame.lonlat_geometry;
    json_t *place = json_array_size(given) == 2
                        ? json_pack("{s:O, s:O}", degrees ? "lon" : "x", json_array_get(given, 0),
                                    degrees ? "lat" : "y", json_array_get(given, 1))
                        : json_incref(given);
    const char *name = index == 0 ? "guide_line[0]" : "guide_line[1]";
    json_t *holder = json_pack("{s:o}", name, place);
    fields item = {holder, json_object(), self->path, self->fault};
    bool checked = field_require(&item, name, "{\"x\": 2, \"y\": 3}") &&
                   field_point(&item, name, where, NULL) &&
                   (json_array_append(json_object_get(self->canonical, "guide_line"),
                                      json_object_get(item.canonical, name)) == 0 ||
                    problem_no_memory(self->fault));
    json_decref(item.canonical);
    json_decref(holder);
    return checked;
}

bool field_guide_line(const fields *self, map_places *where) {
    if (!field_get(self, "guide_line")) return field_put(self, "guide_line", json_null());
    if (!field_list(self, "guide_line", 2, 2) || !check_guide_point(self, 0, where) ||
        !check_guide_point(self, 1, where))
        return false;
    const json_t *line = json_object_get(self->canonical, "guide_line");
    oarp_point a = point_from_json(json_array_get(line, 0));
    oarp_point b = point_from_json(json_array_get(line, 1));
    return is_guide_line((segment){a, b}) ||
           problem_field(self->fault, field_path_of(self, "guide_line").text,
                         "has both points in one place, so it has no direction.");
}

static bool check_settings(const fields *zone, const json_t *request, map_places *where) {
    return (!field_get(zone, "pattern") || field_pattern(zone)) &&
           (!field_get(zone, "sweep_angle_deg") || field_sweep_angle(zone)) &&
           (!field_get(zone, "guide_line") || field_guide_line(zone, where)) &&
           (!field_get(zone, "edge_passes") ||
            field_whole(zone, "edge_passes", MOST_EDGE_PASSES)) &&
           (!field_get(zone, "overlap") || field_overlap(zone, request)) &&
           (!field_get(zone, "coverage") || field_coverage(zone)) &&
           (!field_get(zone, "max_speed") || field_number(zone, "max_speed", SPEED, NAN));
}

static bool check_zone(const fields *request, size_t index, map_places *where) {
    if (json_is_string(json_array_get(field_get(request, "zones"), index)))
        return problem_field(request->fault, zone_path(index, NULL).text,
                             "is only a name, which needs a job with a site_id. Give it as "
                             "{\"name\", \"area\"}.");
    fields zone;
    return field_enter_item(request, "zones", index, ZONE_FIELDS, &zone) &&
           field_name(&zone, "name", MAX_NAME_BYTES) &&
           field_require(&zone, "area", "{\"type\": \"Polygon\", \"coordinates\": [...]}") &&
           field_zone(&zone, "area", where) && check_settings(&zone, request->canonical, where);
}

static bool check_corners(const json_t *zones, problem *fault) {
    size_t corners = 0;
    for (size_t i = 0; i < json_array_size(zones) && corners <= MAX_ZONE_CORNERS; i++)
        corners += geojson_corner_count(json_array_get(zones, i));
    return corners <= MAX_ZONE_CORNERS ||
           problem_set(fault, 422, "too_large",
                       "The zones have too many corners; the limit is %d in all. Simplify them.",
                       MAX_ZONE_CORNERS);
}

bool check_zones(const fields *request, map_places *where) {
    const json_t *zones = field_get(request, "zones");
    if (!field_choice(request, "zone_order", ORDERS)) return false;
    if (!zones) return field_put(request, "zones", json_null());
    if (!field_list(request, "zones", 1, MAX_ZONES) || !check_corners(zones, request->fault))
        return false;
    for (size_t i = 0; i < json_array_size(zones); i++)
        if (!check_zone(request, i, where)) return false;
    return true;
}

size_t zone_named(const json_t *zones, const json_t *name) {
    size_t index = 0;
    while (index < json_array_size(zones) &&
           !json_equal(json_object_get(json_array_get(zones, index), "name"), name))
        index++;
    return index;
}

field_path zone_path(size_t index, const char *field) {
    field_path path;
    snprintf(path.text, sizeof path.text, "zones[%zu]%s%s", index, field ? "." : "",
             field ? field : "");
    return path;
}
