#include "api/request/places.h"

#include <math.h>

#include "api/map/geometry.h"

static const char *const POINT_FIELDS[] = {"x", "y", "yaw", "lon", "lat", "name", NULL};

enum { MAX_POINT_NAME_BYTES = 200 };

static const field_range COORDINATE = {-1e9, 1e9, " (metres)"};
static const field_range LONGITUDE = {-180, 180, " (degrees)"};
static const field_range LATITUDE = {-90, 90, " (degrees)"};
/* Twice round, so that most angles in degrees are caught. */
static const field_range YAW = {-12.6, 12.6, " (radians)"};

static const double STEPS_A_METRE = 1e4;
/* A point may have both pairs, as waypoints do, if they lie this near each other. */
static const double SAME_PLACE_METRES = 0.05;

oarp_point point_from_json(const json_t *point) {
    return (oarp_point){number_or(point, "x", 0), number_or(point, "y", 0)};
}

static bool check_pair(const fields *point, const char *first, field_range first_range,
                       const char *second, field_range second_range) {
    return field_require(point, first, "2.5") && field_require(point, second, "3") &&
           field_number(point, first, first_range, NAN) &&
           field_number(point, second, second_range, NAN);
}

static bool project(const fields *point, map_places *where, oarp_point *projected) {
    if (!frame_on_earth(&where->frame))
        return problem_field(point->fault, point->path.text,
                             "has lon and lat, but the map has no place on Earth. Give x and y, "
                             "or upload the map with datum=LON,LAT.");
    if (!check_pair(point, "lon", LONGITUDE, "lat", LATITUDE)) return false;
    lonlat place = {number_or(point->canonical, "lon", 0), number_or(point->canonical, "lat", 0)};
    if (!where->earth) where->earth = projection_open(&where->frame, point->fault);
    if (!where->earth) return false;
    if (projection_to_xy(where->earth, place, projected) && fabs(projected->x) <= COORDINATE.most &&
        fabs(projected->y) <= COORDINATE.most)
        return true;
    return problem_field(point->fault, point->path.text,
                         "is at lon %.9g, lat %.9g, far from the map. Are the two swapped?",
                         place.lon, place.lat);
}

static json_t *rounded(double metres) {
    return canonical_number(round(metres * STEPS_A_METRE) / STEPS_A_METRE);
}

static bool check_position(const fields *point, map_places *where) {
    bool has_xy = field_get(point, "x") || field_get(point, "y");
    bool has_lonlat = field_get(point, "lon") || field_get(point, "lat");
    if ((has_xy || !has_lonlat) && !check_pair(point, "x", COORDINATE, "y", COORDINATE))
        return false;
    if (!has_lonlat) return true;

    oarp_point projected = {0};
    if (!project(point, where, &projected)) return false;
    if (!has_xy)
        return field_put(point, "x", rounded(projected.x)) &&
               field_put(point, "y", rounded(projected.y));
    oarp_point given = point_from_json(point->canonical);
    double apart = hypot(given.x - projected.x, given.y - projected.y);
    return apart <= SAME_PLACE_METRES ||
           problem_field(point->fault, point->path.text,
                         "has x and y %.2f m from its lon and lat. Give one pair.", apart);
}

bool fields_pose(const fields *point, map_places *where) {
    return check_position(point, where) &&
           (!field_get(point, "yaw") || field_number(point, "yaw", YAW, NAN));
}

bool field_point(const fields *self, const char *name, map_places *where, const json_t *fallback) {
    const json_t *given = field_get(self, name);
    if (!given) return field_put(self, name, fallback ? json_deep_copy(fallback) : json_null());
    if (!json_is_object(given)) return field_must_be(self, name, "a point, {\"x\": 2, \"y\": 3}");
    fields point;
    return field_enter(self, name, POINT_FIELDS, &point) && fields_pose(&point, where) &&
           (!field_get(&point, "name") || field_text(&point, "name", MAX_POINT_NAME_BYTES));
}

/* A copy in which 1 and 1.0 are the same. The parser has bounded the depth. */
static json_t *canonical_copy(const json_t *value) { // NOLINT(misc-no-recursion)
    if (json_is_number(value)) return canonical_number(json_number_value(value));
    if (!json_is_array(value) && !json_is_object(value)) return json_deep_copy(value);
    json_t *copy = json_is_array(value) ? json_array() : json_object();
    int failed = 0;
    for (size_t i = 0; i < json_array_size(value); i++)
        failed |= json_array_append_new(copy, canonical_copy(json_array_get(value, i)));
    const char *name;
    json_t *member;
    json_object_foreach((json_t *)value, name, member) {
        failed |= json_object_set_new(copy, name, canonical_copy(member));
    }
    if (!failed) return copy;
    json_decref(copy);
    return NULL;
}

bool field_zone(const fields *self, const char *name, const map_places *where) {
    const json_t *given = field_get(self, name);
    if (!given) return field_put(self, name, json_null());
    if (!json_is_object(given)) return field_must_be(self, name, "a GeoJSON polygon");
    oarp_shape shape = {0};
    if (!shape_from_geojson(given, &where->frame, field_path_of(self, name).text, &shape,
                            self->fault))
        return false;
    shape_free(&shape);
    return field_put(self, name, canonical_copy(given));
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
