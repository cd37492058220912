#include "api/request/places.h"

#include <math.h>
#include <stdio.h>

#include "api/map/geometry.h"
#include "api/request/shapes.h"
#include "core/library/field_table.h"
#include "core/library/shapes.h"

static const char *const POINT_FIELDS[] = {"x", "y", "yaw", "lon", "lat", "name", NULL};

static const char *const STOP_FIELDS[] = {"x",    "y",      "yaw",   "lon", "lat",
                                          "name", "length", "width", NULL};
static const field_range STATION_SIDE = {SHORTEST_LEG, LONGEST, " (metres)"};
enum { MAX_POINT_NAME_BYTES = 200 };

static const field_range COORDINATE = {-1e9, 1e9, " (metres)"};
static const field_range LONGITUDE = {-180, 180, " (degrees)"};
static const field_range LATITUDE = {-90, 90, " (degrees)"};
/* Twice round, so that most angles in degrees are caught. */
static const field_range YAW = {-12.6, 12.6, " (radians)"};

static const double STEPS_A_METRE = 1e4;
/* A point may have both pairs, as waypoints do, if they lie this near each other. */
static const double SAME_PLACE_METRES = 0.05;

oarp_point point_from_json(const json_t *object) {
    return (oarp_point){number_or(object, "x", 0), number_or(object, "y", 0)};
}

static bool check_pair(const fields *object, const char *first, field_range first_range,
                       const char *second, field_range second_range) {
    return field_require(object, first, "2.5") && field_require(object, second, "3") &&
           field_number(object, first, first_range, NAN) &&
           field_number(object, second, second_range, NAN);
}

static bool open_earth(map_places *where, problem *fault) {
    if (!where->earth) where->earth = projection_open(&where->frame, fault);
    return where->earth != NULL;
}

static bool project(const fields *object, map_places *where, oarp_point *projected) {
    if (!frame_on_earth(&where->frame))
        return problem_field(object->fault, object->path.text,
                             "has lon and lat, but the map has no place on Earth. Give x and y, "
                             "or upload the map with datum=LON,LAT.");
    if (!check_pair(object, "lon", LONGITUDE, "lat", LATITUDE)) return false;
    lonlat place = {number_or(object->canonical, "lon", 0), number_or(object->canonical, "lat", 0)};
    if (!open_earth(where, object->fault)) return false;
    if (projection_to_xy(where->earth, place, projected) && fabs(projected->x) <= COORDINATE.most &&
        fabs(projected->y) <= COORDINATE.most)
        return true;
    return problem_field(object->fault, object->path.text,
                         "is at lon %.9g, lat %.9g, far from the map. Are the two swapped?",
                         place.lon, place.lat);
}

static json_t *rounded(double metres) {
    return canonical_number(round(metres * STEPS_A_METRE) / STEPS_A_METRE);
}

static bool check_position(const fields *object, map_places *where) {
    bool has_xy = field_get(object, "x") || field_get(object, "y");
    bool has_lonlat = field_get(object, "lon") || field_get(object, "lat");
    if ((has_xy || !has_lonlat) && !check_pair(object, "x", COORDINATE, "y", COORDINATE))
        return false;
    if (!has_lonlat) return true;

    oarp_point projected = {0};
    if (!project(object, where, &projected)) return false;
    if (!has_xy)
        return field_put(object, "x", rounded(projected.x)) &&
               field_put(object, "y", rounded(projected.y));
    oarp_point given = point_from_json(object->canonical);
    double apart = hypot(given.x - projected.x, given.y - projected.y);
    return apart <= SAME_PLACE_METRES ||
           problem_field(object->fault, object->path.text,
                         "has x and y %.2f m from its lon and lat. Give one pair.", apart) ||
           problem_value(object->fault, "distance", apart) ||
           problem_value(object->fault, "most", SAME_PLACE_METRES);
}

bool fields_pose(const fields *object, map_places *where) {
    return check_position(object, where) &&
           (!field_get(object, "yaw") || field_number(object, "yaw", YAW, NAN));
}

static bool check_station(const fields *object) {
    return (!field_get(object, "length") && !field_get(object, "width")) ||
           (field_require(object, "yaw", "1.57") &&
            check_pair(object, "length", STATION_SIDE, "width", STATION_SIDE));
}

static bool read_point(const fields *self, const char *name, const char *const *names,
                       map_places *where) {
    const json_t *given = field_get(self, name);
    if (!given) return field_put(self, name, json_null());
    if (!json_is_object(given)) return field_must_be(self, name, "a point, {\"x\": 2, \"y\": 3}");
    fields object;
    return field_enter(self, name, names, &object) && fields_pose(&object, where) &&
           check_station(&object) &&
           (!field_get(&object, "name") || field_text(&object, "name", MAX_POINT_NAME_BYTES));
}

bool field_point(const fields *self, const char *name, map_places *where) {
    return read_point(self, name, POINT_FIELDS, where);
}

bool field_stop(const fields *self, const char *name, map_places *where) {
    return read_point(self, name, STOP_FIELDS, where);
}

static bool check_line_end(const fields *self, const char *name, size_t index, map_places *where) {
    json_t *given = json_array_get(field_get(self, name), index);
    bool degrees = where->frame.lonlat_geometry;
    json_t *place = json_array_size(given) == 2
                        ? json_pack("{s:O, s:O}", degrees ? "lon" : "x", json_array_get(given, 0),
                                    degrees ? "lat" : "y", json_array_get(given, 1))
                        : json_incref(given);
    char item[FIELD_PATH_SIZE];
    snprintf(item, sizeof item, "%s[%zu]", name, index);
    json_t *holder = json_pack("{s:o}", item, place);
    fields end = {holder, json_object(), self->path, self->fault};
    bool checked = field_require(&end, item, "{\"x\": 2, \"y\": 3}") &&
                   field_point(&end, item, where) &&
                   (json_array_append(json_object_get(self->canonical, name),
                                      json_object_get(end.canonical, item)) == 0 ||
                    problem_no_memory(self->fault));
    json_decref(end.canonical);
    json_decref(holder);
    return checked;
}

bool field_line(const fields *self, const char *name, map_places *where) {
    return field_list(self, name, 2, 2) && check_line_end(self, name, 0, where) &&
           check_line_end(self, name, 1, where);
}

static bool read_bounds(map_places *where, box *bounds, problem *fault) {
    const json_t *sides = json_object_get(where->map, "bounds");
    bool in_degrees = where->frame.lonlat_geometry;
    if (in_degrees && !open_earth(where, fault)) return false;
    *bounds = empty_box();
    for (size_t i = 0; i < 4; i += 2) {
        point at = {json_number_value(json_array_get(sides, i)),
                    json_number_value(json_array_get(sides, i + 1))};
        if (in_degrees && !projection_to_xy(where->earth, (lonlat){at.x, at.y}, &at))
            return problem_set(fault, 500, "internal", "The map's bounds cannot be read.");
        *bounds = box_with(*bounds, at);
    }
    return true;
}

static bool is_near_map(const fields *self, const char *name, oarp_shape shape, map_places *where) {
    box bounds = empty_box();
    double metres;
    return read_bounds(where, &bounds, self->fault) &&
           (!polygon_lies_far(shape, bounds, &metres) ||
            problem_field(self->fault, field_path_of(self, name).text, FAR_FROM_MAP ".", metres) ||
            problem_value(self->fault, "distance", metres));
}

bool field_shape(const fields *self, const char *name, map_places *where, bool must_be_near_map) {
    const json_t *given = field_get(self, name);
    if (!json_is_object(given)) return field_must_be(self, name, "a GeoJSON polygon");
    oarp_shape shape = {0};
    bool checked =
        shape_from_geojson(given, &where->frame, field_path_of(self, name).text, &shape,
                           self->fault) &&
        field_put(self, name, canonical_copy(given)) &&
        (!must_be_near_map || shape.ring_count == 0 || is_near_map(self, name, shape, where));
    shape_free(&shape);
    return checked;
}

void places_close(map_places *where) {
    if (where->earth) projection_close(where->earth);
    where->earth = NULL;
}

bool request_zone(const json_t *request, const char *name, const map_frame *frame, oarp_shape *zone,
                  problem *fault) {
    const json_t *geojson = json_object_get(request, name);
    *zone = (oarp_shape){0};
    return !json_is_object(geojson) || shape_from_geojson(geojson, frame, name, zone, fault);
}
